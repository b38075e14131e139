"""The FIX port of a server that does not lead."""

import asyncio
import socket

from locates.logs import log
from locates.session import Troubles

_RETRY_ACCEPT_SECONDS = 0.1


async def turn_clients_away(listener: socket.socket, troubles: Troubles) -> None:
    """With no Logout, since only the leader knows what number it should have."""
    while True:
        try:
            client, (host, *_) = await asyncio.get_running_loop().sock_accept(listener)
        except OSError:
            await asyncio.sleep(_RETRY_ACCEPT_SECONDS)
            continue
        client.close()
        troubles.refusals["standby"] += 1
        log.info("refused", peer=host, reason="standby", detail="this server does not lead")
        await asyncio.sleep(0)
