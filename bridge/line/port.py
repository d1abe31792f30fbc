"""What the line needs from a serial port, a gateway or a simulation."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from bridge.model import Framing, Parity


class Direction(StrEnum):
    """What turns the RS-485 driver on while the bridge sends."""

    AUTO = "auto"  # the adapter itself
    RTS = "rts"
    RTS_INVERTED = "rts_inverted"


@dataclass(frozen=True)
class PortOptions:
    direction: Direction = Direction.AUTO
    listen: Framing | None = None  # the port only receives, with this framing
    check_parity: bool = False  # when listening, a character with the wrong parity comes as a zero


PLAIN = PortOptions()


class Listener(Protocol):
    def received(self, data: bytes) -> None: ...

    def lost(self, cause: str) -> None:
        """The port has failed or was closed from the other side."""


class Port(Protocol):
    async def send(self, frame: bytes, framing: Framing) -> None:
        """Start sending, and listen with the same framing. Raises OSError."""

    def close(self) -> None:
        """Release the port at once and drop whatever is unsent. Never raises."""


Opener = Callable[[Listener], Awaitable[Port]]
"""Opens a port, or raises OSError."""

Openers = Callable[[str, PortOptions], Opener]
"""Gives the opener for the `port` of a configuration."""


def lacking_parities(opener: Opener) -> Collection[Parity]:
    """Those that its port has turned out not to have. Only a local port can tell."""
    lacking: Collection[Parity] = getattr(opener, "lacking", ())
    return lacking


class Relay(asyncio.Protocol):
    """Passes on what a transport delivers, until `listener` is cleared."""

    def __init__(self, listener: Listener) -> None:
        self.listener: Listener | None = listener

    def data_received(self, data: bytes) -> None:
        if self.listener:
            self.listener.received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        if self.listener:
            self.listener.lost(str(exc or "closed from the other side"))
