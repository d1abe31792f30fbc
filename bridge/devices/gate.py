"""Lets a driver stop its own polls for a while, or have them begin again."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Any


class Gate:
    def __init__(self) -> None:
        self._open = asyncio.Event()
        self._open.set()
        self._closers = 0
        self._polls: asyncio.Task[None] | None = None

    async def run(self, polls: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Wait until the gate is open, and run the polls until they end or it closes."""
        while self._closers:
            await self._open.wait()
        self._polls = asyncio.create_task(polls())
        try:
            await asyncio.wait([self._polls])
        finally:
            self._polls.cancel()
            await asyncio.wait([self._polls])

    def restart(self) -> None:
        if self._polls:
            self._polls.cancel()

    @contextmanager
    def closed(self) -> Iterator[None]:
        self._closers += 1
        self._open.clear()
        self.restart()
        try:
            yield
        finally:
            self._closers -= 1
            if not self._closers:
                self._open.set()
