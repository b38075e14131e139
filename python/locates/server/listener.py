"""Accepts FIX connections, and bounds those that have not logged on."""

import asyncio
import errno
import resource
import socket
import ssl
from collections import Counter

from locates.config import Address, Config
from locates.logs import log
from locates.server.connection import Connection
from locates.server.passwords import Passwords
from locates.server.proxy import HeaderError, peer_at, read_client
from locates.server.tls import why_handshake_failed
from locates.session import Acceptor
from locates.session.logon import Refusal

_BACKLOG = 1024
_RETRY_ACCEPT_SECONDS = 0.1
# For the journal, resends, reloads and HTTP. A journal that cannot open a file stops the service.
_RESERVED_FILES = 128


def bind(config: Config, table: str, address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        listener = socket.create_server(
            (address.host, address.port), family=family, backlog=_BACKLOG
        )
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise config.origin.error(
            (table, "listen"), f"cannot listen on {address}: {cause}"
        ) from None
    listener.setblocking(False)
    return listener


def address_of(listener: socket.socket) -> Address:
    return Address(*listener.getsockname()[:2])


class Listener:
    def __init__(
        self, acceptor: Acceptor, passwords: Passwords, tls: ssl.SSLContext | None
    ) -> None:
        self._acceptor, self._passwords = acceptor, passwords
        self._loop = asyncio.get_running_loop()
        self._handshakes: dict[Connection, asyncio.Task[None]] = {}
        self._waiting: dict[Connection, None] = {}
        """Oldest first. Those that have logged on since are weeded out when room is short."""
        self.tls = tls
        """For the connections to come."""

    async def run(self, listener: socket.socket) -> None:
        try:
            while True:
                try:
                    client, (host, port, *_) = await self._loop.sock_accept(listener)
                except OSError as error:
                    log.error("accept_failed", reason=str(error))
                    if error.errno in (errno.EMFILE, errno.ENFILE):
                        self._drop_one("the server is out of file descriptors")
                    await asyncio.sleep(_RETRY_ACCEPT_SECONDS)
                    continue
                self._make_room()
                peer = peer_at(host.partition("%")[0], port)
                connection = Connection(self._acceptor, self._passwords, peer, self._forget)
                self._waiting[connection] = None
                self._handshakes[connection] = asyncio.create_task(self._open(client, connection))
                # Under a flood of connections, accepting alone would never yield.
                await asyncio.sleep(0)
        finally:
            for handshake in self._handshakes.values():
                handshake.cancel()

    async def _open(self, client: socket.socket, connection: Connection) -> None:
        config, tls = self._acceptor.setup.config, self.tls
        seconds, awaited = config.limits.logon_seconds, "PROXY header"
        try:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            # With 108=0 nothing else would notice that the peer's machine is gone.
            client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            async with asyncio.timeout(seconds):
                proxied = any(connection.peer.address in it for it in config.fix.trusted_proxies)
                if proxied and not await self._learn_client(client, connection):
                    return
                awaited = "TLS handshake"
                await self._loop.connect_accepted_socket(
                    lambda: connection,
                    client,
                    ssl=tls,
                    # Past our own limit, which the loop's default might cut short.
                    ssl_handshake_timeout=seconds + 1 if tls else None,
                )
        except TimeoutError:
            text = f"no {awaited} within {seconds:g} s (limits.logon_seconds)"
            connection.refuse(Refusal("logon_timeout", text))
        except OSError as error:
            client.close()
            if tls:
                text = f"TLS handshake failed: {why_handshake_failed(error)}"
                connection.refuse(Refusal("tls", text))
            else:
                self._forget(connection)
        finally:
            del self._handshakes[connection]

    async def _learn_client(self, client: socket.socket, connection: Connection) -> bool:
        """Returns whether the proxy named one. If not, the socket is closed."""
        named = None
        try:
            if named := await read_client(client):
                connection.peer = named
        except HeaderError as error:
            connection.refuse(Refusal("proxy_header", str(error)))
        finally:
            if not named:
                client.close()
                self._forget(connection)
        return named is not None

    def _forget(self, connection: Connection) -> None:
        self._waiting.pop(connection, None)

    def _make_room(self) -> None:
        limit = self._acceptor.setup.config.limits.logon_connections
        name = "limits.logon_connections"
        files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
        spare = max(files - min(_RESERVED_FILES, files * 3 // 4) - len(self._acceptor.live), 1)
        if files != resource.RLIM_INFINITY and spare < limit:
            limit, name = spare, "what ulimit -n leaves"
        if len(self._waiting) >= limit:
            self._drop_one(f"over the limit of {limit} connections before logon ({name})", limit)

    def _drop_one(self, why: str, at_least: int = 1) -> None:
        """Drops the oldest connection of the busiest address, so a flood mostly harms itself."""
        self._waiting = {it: None for it in self._waiting if not it.logged_on}
        if len(self._waiting) < at_least:
            return
        ((busiest, _),) = Counter(it.place for it in self._waiting).most_common(1)
        connection = next(it for it in self._waiting if it.place == busiest)
        connection.refuse(Refusal("too_many_connections", why))
        if handshake := self._handshakes.get(connection):
            handshake.cancel()
