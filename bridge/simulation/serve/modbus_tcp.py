"""Serves a virtual line as a gateway in Modbus TCP mode does."""

import asyncio
import struct
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress

from bridge.simulation.line import VirtualLine
from bridge.simulation.modbus import MODBUS
from bridge.simulation.serve.tcp import LOOPBACK

GAP = 0.005  # of silence before each request
NO_REPLY = 0x0B


@asynccontextmanager
async def serve_modbus_tcp(
    line: VirtualLine, port: int = 0, *, timeout: float = 0.5
) -> AsyncIterator[str]:
    """A unit that has not answered within `timeout` seconds gives exception 0x0B."""
    with closing(_Master(line, timeout)) as master:
        server = await asyncio.start_server(master.serve, LOOPBACK, port)
        with closing(server):
            yield f"modbus-tcp://{LOOPBACK}:{server.sockets[0].getsockname()[1]}"
    await asyncio.sleep(0)  # the transports close their sockets on the next turn


class _Master:
    """The gateway's end of the wire, which its clients take turns at."""

    def __init__(self, line: VirtualLine, timeout: float) -> None:
        self._line, self._timeout = line, timeout
        self._port = line.connect(self)
        self._turn, self._news = asyncio.Lock(), asyncio.Event()
        self._heard = b""
        self._clients: set[asyncio.StreamWriter] = set()

    def received(self, data: bytes) -> None:
        self._heard = (self._heard + data)[-1024:]
        self._news.set()

    def lost(self, cause: str) -> None:
        for client in self._clients:
            client.transport.abort()

    def close(self) -> None:
        self._port.close()
        self.lost("closed")

    async def serve(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self._clients.add(client)
        with closing(client), suppress(EOFError, ConnectionError, asyncio.CancelledError):
            while True:
                transaction, protocol, size = struct.unpack(">3H", await reader.readexactly(6))
                if protocol or not 2 <= size <= 254:
                    break
                if reply := await self._ask(await reader.readexactly(size)):
                    client.write(struct.pack(">3H", transaction, 0, len(reply)) + reply)
        self._clients.remove(client)

    async def _ask(self, request: bytes) -> bytes | None:
        """Both are without a CRC."""
        frame = MODBUS.seal(request)
        async with self._turn:
            await asyncio.sleep(GAP)
            self._heard = b""
            self._line.transmit(frame, None)
            if request[0] == MODBUS.BROADCAST:
                return None
            with suppress(TimeoutError):
                async with asyncio.timeout(self._timeout):
                    while not (MODBUS.intact(self._heard) and self._heard[0] == request[0]):
                        self._news.clear()
                        await self._news.wait()
                return self._heard[:-2]
        return bytes([request[0], request[1] | 0x80, NO_REPLY])
