"""What the line needs from a serial port, a gateway or a simulation."""

from collections.abc import Awaitable, Callable
from typing import Protocol

from bridge.model import Framing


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
