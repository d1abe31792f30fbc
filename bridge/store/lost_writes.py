"""Tells a later start that the bridge ended before a vital value had reached the database."""

import asyncio
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

PREFIX = "lost-write-"


def markers(folder: Path) -> str:
    """The names of those that earlier runs have left, joined."""
    return "".join(sorted(path.name for path in folder.glob(f"{PREFIX}*")))


class LostWriteMarker:
    """An empty file, which even a full disk takes. It exists while such a value waits."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{PREFIX}{uuid.uuid4().hex[:8]}"
        self._waiting: set[str] = set()
        self._lock = asyncio.Lock()

    async def refused(self, device: str) -> None:
        async with self._lock:
            self._waiting.add(device)
            with suppress(OSError):
                await asyncio.to_thread(self._path.touch)

    async def written(self, devices: Iterable[str]) -> None:
        if self._waiting:
            async with self._lock:
                self._waiting.difference_update(devices)
                if not self._waiting:
                    with suppress(OSError):
                        await asyncio.to_thread(self._path.unlink)
