"""One device's archives and journal, as its driver sees them."""

import math
from collections.abc import Awaitable, Callable, Sequence
from itertools import islice
from sqlite3 import Connection

from bridge.model import Json, Sample, StoreError
from bridge.store import archives, journal
from bridge.store.database import Database

LARGEST_PAGE = 200_000  # bytes of events, roughly


class StoredHistory:
    def __init__(self, database: Database, device: str, commit: Callable[[], Awaitable[None]]):
        self._database, self._device, self._commit = database, device, commit
        self._run = database.run
        self._read_from: dict[str, int] = {}  # the file that each bookmark came from

    async def add_samples(self, archive: str, samples: Sequence[Sample], bookmark: Json) -> None:
        def add(db: Connection) -> None:
            file = self._database.replacements
            if self._read_from.get(archive, file) != file:  # the bookmark would hide the holes
                raise StoreError("the database was replaced during the copy")
            archives.add(db, self._device, archive, samples, bookmark)

        await self._run(add)

    async def bookmark(self, archive: str) -> Json | None:
        def read(db: Connection) -> Json | None:
            self._read_from[archive] = self._database.replacements
            return archives.bookmark(db, self._device, archive)

        return await self._run(read)

    async def samples(
        self, archive: str, start: float | None, end: float | None, limit: int
    ) -> list[Sample]:
        return await self._run(
            lambda db: list(islice(archives.read(db, self._device, archive, start, end), limit))
        )

    async def reach(self, archive: str, before: float = math.inf) -> tuple[int, int] | None:
        return await self._run(lambda db: archives.reach(db, self._device, archive, before))

    async def events(self, arguments: Json) -> Json:
        return await self._run(lambda db: self._page(db, arguments))

    async def settle(self) -> None:
        await self._commit()

    def _page(self, db: Connection, arguments: Json) -> Json:
        selection = (arguments[key] for key in ("from", "to", "after", "type", "newest"))
        events, size, more = list[Json](), 0, False
        for entry in journal.read(db, self._device, *selection):
            if more := len(events) == arguments["limit"] or size > LARGEST_PAGE:
                break
            events.append(entry.as_json())
            size += len(str(events[-1]))
        if arguments["newest"]:
            return {"events": events[::-1], "next": None}
        return {"events": events, "next": events[-1]["seq"] if more else None}
