"""How a client reaches a configured server: the session, the address and TLS."""

import ssl
from pathlib import Path

from locates.config import Address, Config, SessionConfig
from locates.errors import UserError

_END_OF_CERTIFICATE = "-----END CERTIFICATE-----"
_WILDCARDS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def find_session(config: Config, comp_id: str) -> SessionConfig:
    for session in config.sessions:
        if comp_id == session.comp_id:
            return session
    if not config.sessions:
        raise UserError(f"{config.path} has no [[sessions]]")
    names = [session.comp_id for session in config.sessions]
    known = ", ".join(names[:10]) + (", ..." if len(names) > 10 else "")
    raise UserError(f"{config.path} has no session {comp_id!r}; it has {known}")


def find_trial_session(config: Config, comp_id: str | None) -> SessionConfig:
    """The one named, or else the first, of those that our own client can speak on."""
    why = "this command declines or accepts an offer, which only FIX.4.2 has"
    if comp_id is not None:
        session = find_session(config, comp_id)
        if session.version != "FIX.4.2":
            raise UserError(f"session {comp_id} is {session.version}: {why}")
        return session
    for session in config.sessions:
        if session.version == "FIX.4.2":
            return session
    if not config.sessions:
        raise UserError(f"{config.path} has no [[sessions]]")
    raise UserError(f"{config.path} has no FIX.4.2 session: {why}")


def find_address(config: Config, connect: str | None, *, own_name: str | None = None) -> Address:
    """A server that listens on every interface is reached at `own_name`, or else on loopback."""
    if connect is not None:
        return parse_address(connect)
    listen = config.fix.listen
    if listen.port == 0:
        raise UserError(f"{config.path} leaves the port to the system: give --connect HOST:PORT")
    if listen.host in _WILDCARDS:
        return Address(own_name or _WILDCARDS[listen.host], listen.port)
    return listen


def parse_address(text: str) -> Address:
    """Unlike a listener's address, this may have a host name."""
    host, _, port = text.rpartition(":")
    host = host.removeprefix("[").removesuffix("]")
    try:
        if host.isprintable() and host.encode("idna") and 0 < int(port) < 65536:
            return Address(host, int(port))
    except ValueError:
        pass
    raise UserError(f"--connect takes HOST:PORT, such as 127.0.0.1:31234, not {text!r}")


def make_tls(
    config: Config, session: SessionConfig, certificate: Path | None, key: Path | None
) -> ssl.SSLContext | None:
    trusted = config.fix.tls_certificate
    if key and not certificate:
        raise UserError("--key needs --certificate")
    if trusted is None:
        if certificate:
            raise UserError(f"--certificate needs TLS, and {config.path} has no tls_certificate")
        return None
    if session.client_certificates and not certificate:
        raise UserError(f"session {session.comp_id} needs --certificate and --key")

    context = trust_server(config, "fix", trusted)
    if certificate:
        try:
            context.load_cert_chain(certificate, key)
        except OSError as error:
            files = f"{certificate} and {key}" if key else certificate
            raise UserError(
                f"{files}: {_cause(error, 'not a PEM certificate and its key')}"
            ) from None
    return context


def trust_server(config: Config, table: str, trusted: Path) -> ssl.SSLContext:
    """`trusted` is the `tls_certificate` of that table."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # Only the server's own certificate is trusted, not its issuers, so its name need not match.
    context.check_hostname = False
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    try:
        own, end, _ = trusted.read_text("ascii", "ignore").partition(_END_OF_CERTIFICATE)
        context.load_verify_locations(cadata=own + end)
    except (OSError, ValueError) as error:
        cause = _cause(error, "not a PEM certificate")
        raise config.origin.error((table, "tls_certificate"), f"{trusted}: {cause}") from None
    return context


def _cause(error: Exception, bad_content: str) -> str:
    if isinstance(error, OSError) and not isinstance(error, ssl.SSLError):
        return error.strerror or str(error)
    return bad_content
