"""The master's receiver: when, and in what pieces, bytes on the wire reach the program."""

import asyncio
from collections.abc import Callable

from bridge.simulation.wiring.wire import Burst, garbled

FRAGMENT_PAUSE = 0.035

Receiver = Callable[[bytes], None]


class Adapter:
    def __init__(self) -> None:
        self.baudrate = 9600  # that of the last request
        self._receivers: list[Receiver] = []
        self._held: Burst | None = None

    def attach(self, receiver: Receiver) -> None:
        self._receivers.append(receiver)

    def detach(self, receiver: Receiver) -> None:
        self._receivers.remove(receiver)

    def take(self, burst: Burst, size: int | None = None) -> None:
        """Hand over the burst's first `size` bytes, or all, less those handed over before."""
        data = burst.data[burst.delivered : size]
        if not data:
            return
        if self._held and self._held is not burst:  # later bytes never overtake a held fragment
            held, self._held = self._held, None
            self.take(held)
        burst.delivered += len(data)
        # The wrong parity leaves the data bits readable. The wrong baud rate does not.
        if burst.framing.baudrate != self.baudrate:
            data = garbled(data)
        for receiver in self._receivers.copy():
            receiver(data)

    def trickle(self, burst: Burst, chunk: int) -> None:
        """Hand over all but the last chunk as each arrives."""
        loop = asyncio.get_running_loop()
        for size in range(chunk, len(burst.data), chunk):
            loop.call_at(burst.start + burst.framing.seconds(size), self.take, burst, size)

    def fragment(self, burst: Burst, held: int) -> None:
        """Hand over what has arrived every 35 ms, and the last `held` bytes a tick late."""
        loop = asyncio.get_running_loop()
        tick = burst.end - FRAGMENT_PAUSE
        while tick > burst.start:
            loop.call_at(tick, self.take, burst, int(burst.size_at(tick)))
            tick -= FRAGMENT_PAUSE
        loop.call_at(burst.end, self._hold, burst, held)
        loop.call_at(burst.end + FRAGMENT_PAUSE, self.take, burst)

    def _hold(self, burst: Burst, held: int) -> None:
        self.take(burst, len(burst.data) - held)
        self._held = burst
