"""The event loop on Windows. It is the selector kind, as the broker's socket needs that."""

import asyncio
import ctypes
import signal
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

assert sys.platform == "win32"


class WindowsLoop(asyncio.SelectorEventLoop):
    """Adds signals, and a clock and waits that are finer than the system's tick of 16 ms."""

    def __init__(self) -> None:
        super().__init__()
        self._clock_resolution = time.get_clock_info("perf_counter").resolution
        ctypes.windll.winmm.timeBeginPeriod(1)
        self._former_handlers: dict[int, Any] = {}
        # Only a byte on a socket ends the loop's wait, so that a signal's handler can run.
        self._woken, self._waker = socket.socketpair()
        self._waker.setblocking(False)
        self.add_reader(self._woken, self._woken.recv, 64)

    def time(self) -> float:
        return time.perf_counter()

    def on_signal(self, number: int, callback: Callable[[], object]) -> None:
        signal.set_wakeup_fd(self._waker.fileno())
        former = signal.signal(number, lambda *_: self.call_soon_threadsafe(callback))
        self._former_handlers.setdefault(number, former)

    def close(self) -> None:
        if self._former_handlers:
            signal.set_wakeup_fd(-1)
        while self._former_handlers:
            signal.signal(*self._former_handlers.popitem())
        super().close()
        self._woken.close()
        self._waker.close()
