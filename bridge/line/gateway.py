"""A serial port behind a TCP gateway that passes bytes through as they are."""

import asyncio
import logging
import re
import socket
import struct
import sys
from contextlib import suppress

from bridge.line.port import PLAIN, Batching, Listener, Port, PortOptions, Relay
from bridge.model import Framing, Parity

log = logging.getLogger(__name__)

# Unacknowledged data is dropped after 5 s, so that a command cannot arrive minutes later.
TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_USER_TIMEOUT": 5000,
    "TCP_MAXRT": 5,  # the same on Windows, in seconds
    "TCP_KEEPIDLE": 10,
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 3,
}
UNNAMED_OPTIONS = {"TCP_MAXRT": 5} if sys.platform == "win32" else {}  # which Python lacks
NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)  # closing drops it too
TELNET_GREETING = re.compile(rb"(?:\xff[\xfb-\xfe].){2}", re.DOTALL)
SPEAKS_TELNET = "the gateway speaks telnet; use rfc2217://, or set the gateway to raw TCP"


class Gateway(Batching):
    """An opener, and the port that it opens. The gateway's own settings fix the framing."""

    def __init__(self, host: str, port: int, options: PortOptions = PLAIN) -> None:
        self.objection = ""  # a sign that the gateway is in another mode
        self._host, self._port, self._options = host, port, options
        self._where = f"{host}:{port}"
        self._warned = False

    async def __call__(self, listener: Listener) -> Port:
        self._listener, self._greeted = listener, False
        self._transport, self._relay = await self._connect()
        connection = self._socket = self._transport.get_extra_info("socket")
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, NO_LINGER)
        for option, value in TCP_OPTIONS.items():
            with suppress(AttributeError, OSError):  # not every system has them all
                number = UNNAMED_OPTIONS.get(option) or getattr(socket, option)
                connection.setsockopt(socket.IPPROTO_TCP, number, value)
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        self._require_sending()
        if framing.parity is Parity.NINTH_BIT and not self._warned:
            self._warned = True
            log.warning(
                "%s: socket:// cannot carry the ninth bit of Kontakt-1, so the gateway must"
                " add it; rfc2217:// can",
                self._where,
            )
        self._write(frame)

    def close(self) -> None:
        self._relay.listener = None
        self._transport.abort()

    def hold(self, size: int, earliest: float) -> None:
        # Not by the clock, as the gateway's baud rate may be higher than the configuration's.
        with suppress(OSError):  # Windows has no such option
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVLOWAT, size)

    def release(self) -> None:
        self.hold(1, 0)

    def received(self, data: bytes) -> None:
        if not self._greeted:
            self._greeted = True
            self._object(SPEAKS_TELNET if TELNET_GREETING.match(data) else "")
        self._listener.received(data)

    def lost(self, cause: str) -> None:
        self._listener.lost(cause)

    async def _connect(self) -> tuple[asyncio.Transport, Relay]:
        """Raises one address's own error, where asyncio would merge them all into a text."""
        loop, errors = asyncio.get_running_loop(), list[OSError]()
        for *_, address in await loop.getaddrinfo(self._host, self._port, type=socket.SOCK_STREAM):
            try:
                return await loop.create_connection(
                    lambda: Relay(self), str(address[0]), self._port
                )
            except OSError as error:
                errors.append(error)
        raise next((e for e in errors if isinstance(e, ConnectionRefusedError)), errors[0])

    def _object(self, objection: str) -> None:
        if objection and objection != self.objection:
            log.warning("%s: %s", self._where, objection)
        self.objection = objection

    def _require_sending(self) -> None:
        if self._options.listen:
            raise OSError("the port only listens")

    def _write(self, data: bytes) -> None:
        if self._transport.is_closing():
            raise ConnectionResetError("the gateway has closed the connection")
        self._transport.write(data)
