"""Serves a virtual line as a TCP gateway does."""

import asyncio
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import cast
from weakref import WeakSet

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve.gateway import Gateway
from bridge.simulation.serve.rfc2217 import ComPort, escaped

LOOPBACK = "127.0.0.1"
LONGEST_UNREAD = 65536  # for a client that has stopped reading


@asynccontextmanager
async def serve_tcp(
    line: VirtualLine,
    port: int = 0,
    *,
    idle_timeout: float | None = None,
    hang_after: float | None = None,
) -> AsyncIterator[str]:
    """A raw gateway, through which framing is not visible and so not checked.

    It closes a connection that has sent nothing for `idle_timeout` seconds. Each connection goes
    dead without closing `hang_after` seconds after it was made, or at once on `line.hang()`.
    """
    async with _listen(port, lambda: _Connection(line, idle_timeout, hang_after)) as where:
        yield f"socket://{where}"


@asynccontextmanager
async def serve_rfc2217(
    line: VirtualLine,
    port: int = 0,
    *,
    idle_timeout: float | None = None,
    hang_after: float | None = None,
) -> AsyncIterator[str]:
    """Like `serve_tcp`, but the devices see the framing of every byte."""
    async with _listen(port, lambda: _TelnetConnection(line, idle_timeout, hang_after)) as where:
        yield f"rfc2217://{where}"


class _Connection(asyncio.Protocol):
    def __init__(
        self, line: VirtualLine, idle_timeout: float | None, hang_after: float | None
    ) -> None:
        self._line = line
        self._idle_timeout = idle_timeout
        self._hang_after = hang_after
        self._idle_timer: asyncio.TimerHandle | None = None
        self._transport: asyncio.Transport | None = None
        self._gateway: Gateway | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if not self._line.present:
            self.close()
            return
        self._gateway = Gateway(self._line, self._from_line, hang_up=self.close)
        if self._hang_after is not None:
            asyncio.get_running_loop().call_later(self._hang_after, self._gateway.port.hang)
        self._restart_idle_timer()

    def data_received(self, data: bytes) -> None:
        if self._gateway and not self._gateway.port.hung:
            self._restart_idle_timer()
            self._to_line(self._gateway, data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.close()

    def close(self) -> None:
        if self._gateway:
            self._gateway.close()
        if self._transport:
            self._transport.abort()
        self._gateway = self._transport = None

    def _to_line(self, gateway: Gateway, data: bytes) -> None:
        gateway.feed(data)

    def _from_line(self, data: bytes) -> None:
        self._write(data)

    def _write(self, data: bytes) -> None:
        if self._transport and self._transport.get_write_buffer_size() < LONGEST_UNREAD:
            self._transport.write(data)

    def _restart_idle_timer(self) -> None:
        if self._idle_timer:
            self._idle_timer.cancel()
        if self._idle_timeout is not None:
            self._idle_timer = asyncio.get_running_loop().call_later(self._idle_timeout, self._idle)

    def _idle(self) -> None:
        if self._gateway and not self._gateway.port.hung:
            self.close()


class _TelnetConnection(_Connection):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        if self._gateway:
            self._com_port = ComPort(self._gateway.feed, self._write)
            self._com_port.greet()

    def _to_line(self, gateway: Gateway, data: bytes) -> None:
        self._com_port.feed(data)

    def _from_line(self, data: bytes) -> None:
        self._write(escaped(data))


@asynccontextmanager
async def _listen(port: int, connect: Callable[[], _Connection]) -> AsyncIterator[str]:
    connections: WeakSet[_Connection] = WeakSet()

    def accept() -> _Connection:
        connections.add(connection := connect())
        return connection

    server = await asyncio.get_running_loop().create_server(accept, LOOPBACK, port)
    try:
        yield f"{LOOPBACK}:{server.sockets[0].getsockname()[1]}"
    finally:
        server.close()
        for connection in list(connections):
            connection.close()
        await asyncio.sleep(0)  # the transports close their sockets on the next turn
