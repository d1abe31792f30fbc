"""The Modbus TCP server: who may connect, and the frames of each connection."""

import asyncio
import logging
from collections.abc import Sequence
from functools import partial
from ipaddress import ip_address
from typing import cast

from bridge.devices.driver import Driver
from bridge.devices.state import State
from bridge.protocols.modbus_tcp import Message, MessageReader, NotModbusTcpError
from bridge.share.line import SharedLine
from bridge.share.relay import Relay
from bridge.share.settings import ShareSettings
from bridge.share.units import Units
from bridge.share.writes import ClientWrites

log = logging.getLogger(__name__)

MOST_CLIENTS = 16
IDLE_LIMIT = 300.0  # without a whole request
MOST_UNSENT = 64 * 1024  # bytes of replies that a client has not taken
BIND_RETRY = 5.0
MOST_WARNINGS = 100


class Server:
    def __init__(self, line: str, settings: ShareSettings, relay: Relay) -> None:
        self.relay = relay
        self._line, self._settings = line, settings
        self._clients: set[Connection] = set()
        self._warned: set[str] = set()

    async def run(self) -> None:
        server = await self._listen()
        log.info("%s: shared over Modbus TCP at %s", self._line, self._settings.bind)
        try:
            await self.relay.run()
        finally:
            server.close()
            for client in list(self._clients):
                client.drop()

    def join(self, client: "Connection") -> bool:
        address, allow = ip_address(client.peer), self._settings.allow
        if allow and not any(address in network for network in allow):
            self.warn(f"{client.peer} is refused, as `allow` does not list it")
        elif len(self._clients) >= MOST_CLIENTS:
            self.warn(f"{client.peer} is refused, as {MOST_CLIENTS} clients are connected")
        else:
            self._clients.add(client)
        return client in self._clients

    def leave(self, client: "Connection") -> None:
        self._clients.discard(client)
        self.relay.leave(client)

    def warn(self, message: str) -> None:
        """Each message once."""
        if message not in self._warned and len(self._warned) < MOST_WARNINGS:
            self._warned.add(message)
            log.warning("%s: share: %s", self._line, message)

    async def _listen(self) -> asyncio.Server:
        loop, settings = asyncio.get_running_loop(), self._settings
        while True:
            try:
                return await loop.create_server(
                    partial(Connection, self), settings.host, settings.port
                )
            except OSError as error:
                self.warn(
                    f"cannot listen at {settings.bind}, and will keep trying: {error.strerror}"
                )
                await asyncio.sleep(BIND_RETRY)


class Connection(asyncio.Protocol):
    def __init__(self, server: Server) -> None:
        self._server, self._loop = server, asyncio.get_running_loop()
        self._reader = MessageReader()
        self._last_request = self._loop.time()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._timer = self._loop.call_later(IDLE_LIMIT, self._end_if_idle)
        peer = transport.get_extra_info("peername")  # None if it has already gone
        self.peer: str = peer[0] if peer else ""
        if not (peer and self._server.join(self)):
            self.drop()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        self._server.leave(self)

    def data_received(self, data: bytes) -> None:
        self._reader.feed(data)
        try:
            while not self._transport.is_closing() and (request := self._reader.next()):
                self._last_request = self._loop.time()
                answer = partial(self._answer, request)
                self._server.relay.submit(self, self.peer, request.unit, request.data, answer)
        except NotModbusTcpError:
            self._server.warn(f"{self.peer} is cut off, as it does not speak Modbus TCP")
            self.drop()

    def drop(self) -> None:
        self._server.leave(self)
        self._transport.abort()

    def _answer(self, request: Message, reply: bytes) -> None:
        if self._transport.is_closing():
            return
        self._transport.write(request._replace(data=reply).encoded())
        if self._transport.get_write_buffer_size() > MOST_UNSENT:
            self._server.warn(f"{self.peer} is cut off, as it does not read its replies")
            self.drop()

    def _end_if_idle(self) -> None:
        if (due := self._last_request + IDLE_LIMIT) <= self._loop.time():
            self.drop()
        else:
            self._timer = self._loop.call_at(due, self._end_if_idle)


def share(
    line: SharedLine, settings: ShareSettings, drivers: Sequence[Driver], bridge: State
) -> Server:
    units = Units(drivers, settings.writes)
    return Server(line.name, settings, Relay(line, units, ClientWrites(line.name, units, bridge)))
