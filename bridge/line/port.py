"""What the line needs from a serial port, a gateway or a simulation."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from bridge.model import Framing, Parity

GATEWAY_TIME = 3.0  # for a Modbus TCP gateway's own timeout and retries


class PortKind(StrEnum):
    """By the scheme of a configuration's `port`."""

    LOCAL = ""
    RAW = "socket"
    RFC_2217 = "rfc2217"
    MODBUS_TCP = "modbus-tcp"

    @classmethod
    def of(cls, port: str) -> "PortKind":
        return next((kind for kind in cls if port.lower().startswith(f"{kind}://")), cls.LOCAL)

    @property
    def sets_framing(self) -> bool:
        """Whether the bridge chooses the baud rate and parity, and not a gateway."""
        return self in (PortKind.LOCAL, PortKind.RFC_2217)

    @property
    def transparent(self) -> bool:
        """Whether it passes on whatever is on the wire, such as echoes and strangers' replies."""
        return self is not PortKind.MODBUS_TCP

    @property
    def own_time(self) -> float:
        """Seconds that it may take over a request, beyond what the device takes."""
        return GATEWAY_TIME if self is PortKind.MODBUS_TCP else 0.0

    def carries(self, protocol: str) -> bool:
        return self is not PortKind.MODBUS_TCP or protocol == "modbus"


class Direction(StrEnum):
    """What turns the RS-485 driver on while the bridge sends."""

    AUTO = "auto"  # the adapter itself
    RTS = "rts"
    RTS_INVERTED = "rts_inverted"


@dataclass(frozen=True)
class PortOptions:
    direction: Direction = Direction.AUTO
    listen: Framing | None = None  # the port only receives, with this framing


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


class Batching(ABC):
    """A port that can keep the pieces of a reply until the last, as each wake-up is dear."""

    @abstractmethod
    def hold(self, size: int, earliest: float) -> None:
        """Nothing is wanted before `size` more bytes, which cannot come before `earliest`."""

    @abstractmethod
    def release(self) -> None:
        """Deliver bytes as they come again, and those that have been kept."""


Opener = Callable[[Listener], Awaitable[Port]]
"""Opens a port, or raises OSError."""

Openers = Callable[[str, PortOptions], Opener]
"""Gives the opener for the `port` of a configuration."""


def lacking_parities(opener: Opener) -> Collection[Parity]:
    """Those that its port has turned out not to have. Only a local port can tell."""
    lacking: Collection[Parity] = getattr(opener, "lacking", ())
    return lacking


def objection_of(opener: Opener) -> str:
    """What shows that its gateway is in another mode than the `port` says, if anything does."""
    objection: str = getattr(opener, "objection", "")
    return objection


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
