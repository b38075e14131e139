"""An initiator's settings, in one file for QuickFIX/J, quickfixgo and QuickFIX C++.

Each engine ignores the others' keys. Nearly all go in [DEFAULT], the only place where QuickFIX C++
looks for some of them.
"""

from collections.abc import Iterator

from locates.config import Address, Config, ScheduleConfig, SessionConfig


def initiator_settings(config: Config, session: SessionConfig, address: Address) -> str:
    sections = [
        _connection(address),
        _schedule(config.schedule),
        _dictionary(session),
        _tls(session) if config.fix.tls_certificate else (),
        _credentials(session) if session.logon_users else (),
        _identity(config, session),
    ]
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


def _connection(address: Address) -> Iterator[str]:
    yield "# For QuickFIX/J, quickfixgo and QuickFIX C++. Paths start at the working directory."
    yield "[DEFAULT]"
    yield "ConnectionType=initiator"
    yield f"SocketConnectHost={address.host}"
    yield f"SocketConnectPort={address.port}"
    yield "HeartBtInt=30"
    yield "ReconnectInterval=5"
    yield "FileStorePath=store"


def _schedule(schedule: ScheduleConfig) -> Iterator[str]:
    yield "# Sequence numbers last for the trading date, and start at 1 on the next."
    if schedule.always_open:
        yield "StartTime=00:00:00"
        yield "EndTime=00:00:00"
    else:
        yield f"StartTime={schedule.open:%H:%M:%S}"
        yield f"EndTime={schedule.close:%H:%M:%S}"
        yield f"Weekdays={','.join(day.title() for day in schedule.weekdays)}"
    yield f"TimeZone={schedule.time_zone}"
    yield f"# QuickFIX C++ ignores TimeZone: run it with TZ={schedule.time_zone}"
    yield "UseLocalTime=Y"


def _dictionary(session: SessionConfig) -> Iterator[str]:
    yield f"# Made by: locates dictionary --version {session.version} --output locates.xml"
    yield "UseDataDictionary=Y"
    yield "DataDictionary=locates.xml"


def _tls(session: SessionConfig) -> Iterator[str]:
    mutual = bool(session.client_certificates)
    yield "# server.pem is the server's certificate."
    if mutual:
        yield "# client.pem is this session's certificate, and client.key its key."
    yield "SocketUseSSL=Y"
    yield "# quickfixgo"
    yield "SocketCAFile=server.pem"
    if mutual:
        yield "SocketCertificateFile=client.pem"
        yield "SocketPrivateKeyFile=client.key"
    yield "# QuickFIX C++, with SSLSocketInitiator. root.pem is the root of server.pem's chain."
    yield "CertificationAuthoritiesFile=root.pem"
    yield "CertificateVerifyLevel=1"
    if mutual:
        yield "ClientCertificateFile=client.pem"
        yield "ClientCertificateKeyFile=client.key"
    yield "# QuickFIX/J takes the stores' password from the system property named here."
    yield "# Made by: keytool -importcert -noprompt -file server.pem -keystore server.p12"
    yield "SocketTrustStore=server.p12"
    yield "TrustStoreType=PKCS12"
    yield "SocketTrustStorePassword=${locates.storepass}"
    if mutual:
        yield "# Made by: openssl pkcs12 -export -in client.pem -inkey client.key -out client.p12"
        yield "SocketKeyStore=client.p12"
        yield "KeyStoreType=PKCS12"
        yield "SocketKeyStorePassword=${locates.storepass}"


def _credentials(session: SessionConfig) -> Iterator[str]:
    yield "# The Logon needs 553 and 554. In quickfixgo and QuickFIX C++, set them in toAdmin."
    yield "# QuickFIX/J takes the password from the system property named here."
    yield f"LogonTag=553={session.logon_users[0]}"
    yield "LogonTag1=554=${locates.password}"


def _identity(config: Config, session: SessionConfig) -> Iterator[str]:
    yield "[SESSION]"
    yield f"BeginString={session.version}"
    yield f"SenderCompID={session.comp_id}"
    yield f"TargetCompID={config.fix.comp_id}"
