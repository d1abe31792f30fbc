"""The event loop: timers finer than a millisecond, name lookups that never delay an exit, and
signals. What differs on Windows is in `loop_windows`."""

import asyncio
import select
import selectors
import signal
import socket
import sys
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar, cast

T = TypeVar("T")


class _Selector(selectors.DefaultSelector):
    """epoll rounds each wait up to a millisecond, a quarter of the gap between two frames.

    select() does not, but takes few descriptors. So it waits on epoll's own.
    """

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout:
            select.select([self.fileno()], [], [], timeout)
        return super().select(None if timeout is None else 0)


class _PosixLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        super().__init__(_Selector())

    def on_signal(self, number: int, callback: Callable[[], object]) -> None:
        self.add_signal_handler(number, callback)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])  # `run` starts with SIGHUP blocked


if sys.platform == "win32":
    from bridge.loop_windows import WindowsLoop as _SystemLoop

    STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
    HANGUP_SIGNALS = ()
else:
    _SystemLoop = _PosixLoop
    STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
    HANGUP_SIGNALS = (signal.SIGHUP,)


class _Loop(_SystemLoop):
    async def getaddrinfo(self, host: Any, port: Any, **hints: int) -> Any:
        return await abandonable(partial(socket.getaddrinfo, host, port, **hints))


def run(work: Coroutine[Any, Any, T]) -> T:
    """Like `asyncio.run`."""
    with asyncio.Runner(loop_factory=_Loop) as runner:
        return runner.run(work)


def on_signals(*numbers: int) -> asyncio.Event:
    """An event that each of these signals sets. Only under `run`."""
    event, loop = asyncio.Event(), cast(_Loop, asyncio.get_running_loop())
    for number in numbers:
        loop.on_signal(number, event.set)
    return event


async def abandonable(work: Callable[[], T]) -> T:
    """Like `asyncio.to_thread`, but an exit does not wait for it."""
    outcome: Future[T] = Future()
    outcome.set_running_or_notify_cancel()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return await asyncio.wrap_future(outcome)
