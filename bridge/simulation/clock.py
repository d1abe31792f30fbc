"""An event loop on virtual time, on which a week takes seconds."""

import asyncio
import math
import selectors
import time
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar, TypeVarTuple

from bridge.model import Clock

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

START = 1_768_478_400.0  # Thursday 2026-01-15 12:00:00 UTC


class DeadlockError(RuntimeError):
    """Every task waits, and no timer is left to wake one."""


class _SkippingSelector(selectors.SelectSelector):
    def __init__(self, skip: Callable[[], None]) -> None:
        super().__init__()
        self._skip = skip

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        # The loop's own wake-up pipe is always registered, and is not worth a system call.
        ready = super().select(0) if len(self.get_map()) > 1 else []
        if not ready and timeout != 0:
            self._skip()
        return ready


class VirtualLoop(asyncio.SelectorEventLoop):
    """Jumps to its next timer whenever nothing is ready. It never waits for a socket or thread."""

    _scheduled: list[asyncio.TimerHandle]

    def __init__(self, start: float = START) -> None:
        self.start = start  # the wall time at loop time zero; change it to step the wall clock
        self._now = 0.0
        super().__init__(_SkippingSelector(self._skip))

    def time(self) -> float:
        return self._now

    def wall_time(self) -> float:
        return self.start + self._now

    def run_in_executor(
        self, executor: Any, func: Callable[[*Arguments], T], *args: *Arguments
    ) -> asyncio.Future[T]:
        """Run inline, since virtual time would race ahead of a real thread."""
        future: asyncio.Future[T] = self.create_future()
        try:
            future.set_result(func(*args))
        except Exception as error:
            future.set_exception(error)
        return future

    def _skip(self) -> None:
        if not self._scheduled:
            raise DeadlockError(
                f"every task waits and no timer is set, {self._now:g} s into the run"
            )
        self._now = max(self._now, self._scheduled[0].when())
        # A timer is due before now + resolution, and after months a nanosecond is lost in rounding.
        self._clock_resolution = max(1e-9, math.ulp(self._now))


def run(coroutine: Coroutine[Any, Any, T], start: float = START) -> T:
    """Like `asyncio.run`, on virtual time whose wall clock begins at `start`."""
    with asyncio.Runner(loop_factory=lambda: VirtualLoop(start)) as runner:
        return runner.run(coroutine)


def wall_clock() -> Clock:
    """The wall clock that goes with the running loop, virtual or real."""
    loop = asyncio.get_running_loop()
    return loop.wall_time if isinstance(loop, VirtualLoop) else time.time
