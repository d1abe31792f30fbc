"""A serial port behind a TCP gateway that passes bytes through as they are."""

import asyncio
import logging
import socket
import struct
import sys
from contextlib import suppress

from bridge.line.port import PLAIN, Listener, Port, PortOptions, Relay
from bridge.model import Framing, Parity

log = logging.getLogger(__name__)

# Unacknowledged data is dropped after 5 s, so that a command cannot arrive minutes later.
TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_USER_TIMEOUT": 5000,
    "TCP_KEEPIDLE": 10,
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 3,
}
NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)  # closing drops it too


class Gateway:
    """An opener, and the port that it opens. The gateway's own settings fix the framing."""

    def __init__(self, host: str, port: int, options: PortOptions = PLAIN) -> None:
        self._host, self._port, self._options = host, port, options
        self._warned = False

    async def __call__(self, listener: Listener) -> Port:
        self._transport, self._relay = await asyncio.get_running_loop().create_connection(
            lambda: Relay(listener), self._host, self._port
        )
        connection = self._transport.get_extra_info("socket")
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, NO_LINGER)
        for option, value in TCP_OPTIONS.items():
            with suppress(AttributeError, OSError):  # not every system has them all
                connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        self._require_sending()
        if framing.parity is Parity.NINTH_BIT and not self._warned:
            self._warned = True
            log.warning(
                "%s:%d: socket:// cannot carry the ninth bit of Kontakt-1, so the gateway must"
                " add it; rfc2217:// can",
                self._host,
                self._port,
            )
        self._write(frame)

    def close(self) -> None:
        self._relay.listener = None
        self._transport.abort()

    def _require_sending(self) -> None:
        if self._options.listen:
            raise OSError("the port only listens")

    def _write(self, data: bytes) -> None:
        if self._transport.is_closing():
            raise OSError("the gateway has closed the connection")
        self._transport.write(data)
