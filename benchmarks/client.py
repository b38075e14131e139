"""A FIX session for the few messages that a benchmark sends itself."""

import socket
import time

from benchmarks import desk
from benchmarks.errors import BenchmarkError

SILENCE_SECONDS = 30.0
READ_BYTES = 1 << 18


class Client:
    version = "FIX.4.2"
    logon = "98=0|108=0|"

    def __init__(self, port: int, comp_id: str, number: int = 1) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), SILENCE_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.comp_id, self.number = comp_id, number
        self._buffer = memoryview(bytearray(READ_BYTES))
        self.socket.sendall(self.encode("A", self.logon))
        self.read_until(b"\x0135=A\x01")

    def close(self) -> None:
        self.socket.close()

    def encode(self, kind: str, fields: str) -> bytes:
        header = f"35={kind}|49={self.comp_id}|56={desk.COMP_ID}|34={self.number}|52={now()}|"
        text = f"8={self.version}|9={len(header) + len(fields)}|{header}{fields}"
        data = text.replace("|", "\x01").encode()
        self.number += 1
        return b"%b10=%03d\x01" % (data, sum(data) % 256)

    def request(self) -> bytes:
        who = f"109=FIRM|76={desk.USER},{desk.PASSWORD}|1={desk.ACCOUNT}|"
        return self.encode("D", f"11={self.number}|60={now()}|{who}55=S0|38=1|")

    def read(self) -> memoryview:
        """Valid until the next read. `recv` would map a fresh buffer each time."""
        if not (size := self.socket.recv_into(self._buffer)):
            raise BenchmarkError(f"{self.comp_id} was disconnected")
        return self._buffer[:size]

    def read_until(self, mark: bytes) -> int:
        """Returns the number of bytes read."""
        recent, total = b"", 0
        while mark not in recent:
            data = self.read()
            recent, total = recent[-len(mark) :] + data, total + len(data)
        return total

    def time_request(self) -> float:
        request, started = self.request(), time.perf_counter()
        self.socket.sendall(request)
        self.read_until(b"\x0139=B\x01")
        return time.perf_counter() - started


def now() -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())
