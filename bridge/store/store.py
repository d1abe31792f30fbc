"""Gathers what must be written, and commits it in as few transactions as it safely can."""

import asyncio
import json
import logging
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from bridge.devices.storage import ABSENT
from bridge.model import Clock, Event, StoreError
from bridge.store import archives, journal, lost_writes, recovery, renaming
from bridge.store.database import Database
from bridge.store.history import StoredHistory
from bridge.store.memory import StoredMemory
from bridge.store.retention_clock import RetentionClock
from bridge.store.schema import NewerFormatError

log = logging.getLogger(__name__)

DAY = 86400
MEMORY_EVERY = 300.0
PRUNE_EVERY = 6 * 3600.0
RETRY = 5.0
MOST_WAITING = 10_000  # events of one device, while the disk takes none
OWN = ""  # the id of the store's own memory


class Loaded(NamedTuple):
    memories: dict[str, dict[str, Any]]
    last_seqs: dict[str, int]
    newest_event: float | None
    epoch: str


@dataclass(frozen=True)
class Retention:
    event_days: int = 3650
    event_count: int = 100_000  # for each device
    minute_days: int = 3650


class Store:
    def __init__(
        self,
        folder: Path,
        retention: Retention,
        clock: Clock,
        troubled: Callable[[], None] = lambda: None,
    ) -> None:
        """`troubled` is called for each new `fault`."""
        self.retention = retention
        self.stored: Callable[[str], None] = lambda _: None  # told of each device with new events
        self.sent: dict[str, int] = {}  # up to which seq a device's events may have gone out
        self._database, self._folder, self._clock = Database(folder, troubled), folder, clock
        self._lost_write = lost_writes.LostWriteMarker(folder)
        self._memories: dict[str, StoredMemory] = {}
        self._whole = False  # whether the disk could be read
        self._epoch = ""
        self._waiting: dict[str, list[Event]] = {}
        self._unsaved: set[str] = set()  # memories that cannot wait for their regular write
        self._last_seq: dict[str, int] = {}
        self._replacements = 0  # of a damaged file, that the memories have been written after
        self._committing = asyncio.Lock()
        self._wake = asyncio.Event()

    @property
    def fault(self) -> str:
        return self._database.fault

    async def open(self) -> None:
        """Raises StoreError only for a format that it must not touch."""
        try:
            loaded, self._whole = await self._read_memories(), True
        except NewerFormatError:
            self._database.close()
            raise
        except StoreError:
            loaded = Loaded({}, {}, None, "unreadable")
        self._epoch = loaded.epoch
        self.sent, self._last_seq = loaded.last_seqs, dict(loaded.last_seqs)
        self._memories = {name: self._new_memory(name, v) for name, v in loaded.memories.items()}
        self._retention_clock = RetentionClock(self._clock, self.memory(OWN), loaded.newest_event)

    async def flush(self) -> None:
        with suppress(StoreError):
            await self._commit(self._memories)

    async def close(self) -> None:
        await self.flush()
        self._database.close()

    def memory(self, device: str) -> StoredMemory:
        if device not in self._memories:
            self._memories[device] = self._new_memory(device, {})
        return self._memories[device]

    def mark_absent(self, configured: Collection[str]) -> None:
        """Every other id has left the configuration. What it has stored stays."""
        for device, memory in self._memories.items():
            if device not in (*configured, OWN) and memory.keys("") and not memory.get(ABSENT):
                memory.put(ABSENT, True)
                self._unsaved.add(device)
                self._wake.set()

    async def rename(self, former: str, device: str) -> bool:
        """Give `device` all that `former` has stored, if anything. Neither may be running.

        Where both remember something under one key, what `device` remembers stays.
        """
        old, new = self.memory(former), self.memory(device)
        if set(old.keys("")) <= {"acknowledged", ABSENT}:  # these can be written after a move
            return False
        for key in set(old.keys("")) - {"acknowledged", *new.keys("")}:
            new.put(key, old.get(key))
        try:
            await self._commit([former, device])
            await self._move_rows(former, device)
        except StoreError as error:
            log.error("%s: the history of %s follows at the next start: %s", device, former, error)
        return True

    def history(self, device: str) -> StoredHistory:
        return StoredHistory(self._database, device, partial(self._commit, [device]))

    def record(self, device: str, event: Event) -> None:
        waiting = self._waiting.setdefault(device, [])
        if len(waiting) < MOST_WAITING:
            waiting.append(event)
            if len(waiting) == MOST_WAITING:
                log.error(
                    "%s: %d events wait for the disk; later ones are lost", device, len(waiting)
                )
        self._wake.set()

    async def undelivered(self, device: str, limit: int) -> list[journal.Entry]:
        after = self.memory(device).get("acknowledged", 0)
        return await self._database.run(
            lambda db: list(islice(journal.read(db, device, after=after), limit))
        )

    def acknowledge(self, device: str, seq: int) -> None:
        """Written with the device's next commit, so a kill repeats only its last few events."""
        self.memory(device).put("acknowledged", seq)

    async def run(self) -> None:
        await asyncio.gather(self._write_regularly(), self._inspect_daily())

    def _new_memory(self, device: str, values: dict[str, Any]) -> StoredMemory:
        def others() -> list[StoredMemory]:
            return [memory for name, memory in self._memories.items() if name != device]

        return StoredMemory(values, self._epoch, partial(self._keep, device), self._whole, others)

    async def _keep(self, device: str, vital: bool) -> None:
        try:
            await self._commit([device])
        except StoreError:
            if vital:
                await self._lost_write.refused(device)
            raise

    async def _move_rows(self, former: str, device: str) -> None:
        async with self._committing:
            last, own = self._last_seq.get(former, 0), self._last_seq.get(device, 0)
            old, new = (self.memory(name).get("acknowledged", 0) for name in (former, device))
            acknowledged = last + new if own else old

            def move(db: Connection) -> None:
                renaming.move(db, former, device, last)
                _write({device: {"acknowledged": str(acknowledged)}}, {}, {}, db)

            await self._database.run(move)
            self.memory(device).put("acknowledged", acknowledged)
            self.sent[device] = self._last_seq[device] = last + own
            self._last_seq.pop(former, None)
            del self._memories[former]

    async def _inspect_daily(self) -> None:
        while True:
            await self._database.inspect()
            self._wake.set()
            await asyncio.sleep(DAY)

    async def _write_regularly(self) -> None:
        now = asyncio.get_running_loop().time
        memory_due = prune_due = now() + MEMORY_EVERY
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(memory_due):
                    await self._wake.wait()
            self._wake.clear()
            # An event takes its device's memory with it, so that a count and its event agree.
            devices = {*self._waiting, *self._unsaved}
            if self._replacements != self._database.replacements:
                self._replacements, memory_due = self._database.replacements, now()
                for memory in self._memories.values():
                    memory.mark_unsaved(memory.keys(""))
            if now() >= memory_due - 0.001:
                devices, memory_due = {*devices, *self._memories}, now() + MEMORY_EVERY
            try:
                await self._commit(devices)
                self._unsaved -= devices
                if now() >= prune_due:
                    prune_due = now() + PRUNE_EVERY
                    await self._prune()
            except StoreError:
                await asyncio.sleep(RETRY)
                self._wake.set()

    async def _read_memories(self) -> Loaded:
        try:
            return await self._database.run(self._load)
        except NewerFormatError:
            raise
        except StoreError:
            return await self._database.peek(self._load)

    def _load(self, db: Connection) -> Loaded:
        memories: dict[str, dict[str, Any]] = {}
        for device, key, value in db.execute("SELECT device, key, value FROM memory"):
            memories.setdefault(device, {})[key] = json.loads(value)
        last = {device: journal.last_seq(db, device) for device in memories}
        newest = max((journal.last_time(db, device) for device in memories), default=None)
        epoch = recovery.epoch(self._folder) + lost_writes.markers(self._folder)
        return Loaded(memories, last, newest, epoch)

    async def _commit(self, devices: Iterable[str]) -> None:
        """Goes on to its end even if the caller is cancelled, so nothing is lost or doubled."""
        task = asyncio.ensure_future(self._write(list(devices)))
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        await asyncio.shield(task)

    async def _write(self, devices: list[str]) -> None:
        async with self._committing:
            values = {device: self.memory(device).take_unsaved() for device in devices}
            events = {d: self._waiting.pop(d) for d in devices if d in self._waiting}
            if not events and not any(values.values()):
                return
            floors = {
                d: max(self._last_seq.get(d, 0), self.memory(d).get("acknowledged", 0))
                for d in events
            }
            try:
                self._last_seq |= await self._database.run(partial(_write, values, events, floors))
            except StoreError:
                for device in devices:
                    self.memory(device).mark_unsaved(list(values[device]))
                for device in events:
                    self._waiting[device] = events[device] + self._waiting.get(device, [])
                raise
            await self._lost_write.written(devices)
        if self._replacements != self._database.replacements:
            self._wake.set()
        for device in events:
            self.stored(device)

    async def _prune(self) -> None:
        now, retention = self._retention_clock.now(), self.retention
        acknowledged = {
            device: memory.get("acknowledged", 0)
            for device, memory in self._memories.items()
            if not memory.get(ABSENT)
        }

        def prune(db: Connection) -> None:
            archives.prune(db, "minute", now, retention.minute_days * DAY)
            before = now - retention.event_days * DAY
            for device, seq in acknowledged.items():
                journal.prune(db, device, before, retention.event_count, seq)

        await self._database.run(prune)


def _write(
    values: dict[str, dict[str, str | None]],
    events: dict[str, list[Event]],
    floors: dict[str, int],
    db: Connection,
) -> dict[str, int]:
    for device, changes in values.items():
        for key, value in changes.items():
            if value is None:
                db.execute("DELETE FROM memory WHERE device = ? AND key = ?", (device, key))
            else:
                db.execute(
                    "INSERT INTO memory VALUES (?, ?, ?)"
                    " ON CONFLICT (device, key) DO UPDATE SET value = excluded.value",
                    (device, key, value),
                )
    return {device: journal.append(db, device, events[device], floors[device]) for device in events}
