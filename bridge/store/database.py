"""The one connection, on a thread of its own so that no poll waits for the disk."""

import asyncio
import json
import logging
import os
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from bridge.model import StoreError
from bridge.store import recovery, schema
from bridge.store.lock import lock_folder

log = logging.getLogger(__name__)

T = TypeVar("T")
TROUBLE = (sqlite3.Error, OSError, json.JSONDecodeError, UnicodeDecodeError)


class Database:
    def __init__(self, folder: Path, changed: Callable[[], None]) -> None:
        """Takes the folder, and calls `changed` for each new `fault`. Raises StoreError."""
        self.path = folder / schema.FILE
        self.replacements = 0  # of a damaged file, since the start
        self._closed = False
        self._lock = lock_folder(folder)
        self._thread = ThreadPoolExecutor(1, "store")
        self._connection: sqlite3.Connection | None = None
        self._failure = ""  # why the last transaction failed, until one has written again
        self._changed = changed

    @property
    def fault(self) -> str:
        """What the user should know of; empty if nothing."""
        if self._failure:
            return f"history is not being stored: {self._failure}"
        if self.replacements:
            return "the database was damaged, and some history may be lost; see the log"
        return ""

    async def run(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """Run `work` as one transaction. Raises StoreError."""
        before = self.fault
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, self._run, work)
        finally:
            if self.fault != before:
                self._changed()

    async def peek(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """Read without the index file that `run` needs, for which a full disk has no room."""
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._peek, work)

    async def inspect(self) -> None:
        """Look for damage in the pages that daily work never reads, without holding that up."""
        loop, before = asyncio.get_running_loop(), self.replacements
        if damage := await loop.run_in_executor(None, self._find_damage):

            def complain(_: sqlite3.Connection) -> None:
                if self.replacements == before:
                    raise damage

            with suppress(StoreError):
                await self.run(complain)

    def close(self) -> None:
        self._closed = True
        self._thread.shutdown()
        self._disconnect()
        os.close(self._lock)

    def _run(self, work: Callable[[sqlite3.Connection], T]) -> T:
        try:
            try:
                return self._transact(work)
            except TROUBLE as error:
                if not recovery.is_damage(error):
                    raise
                self._disconnect()
                recovery.replace_damaged(self.path, error)
                self.replacements += 1
                return self._transact(work)
        except TROUBLE as error:
            if not self._failure:
                log.error(
                    "cannot use %s (%s); live values go on, and history waits", self.path, error
                )
            self._failure = str(error)
            raise StoreError(f"cannot use {self.path}: {error}") from error

    def _transact(self, work: Callable[[sqlite3.Connection], T]) -> T:
        if self._connection is None:
            if not self.path.exists():
                with schema.creating(self.path):
                    pass
            elif not self.path.stat().st_size:
                raise recovery.DamageError("it is empty")
            self._connection = schema.connect(self.path)
        changes = self._connection.total_changes
        with self._connection:
            result = work(self._connection)
        if self._failure and self._connection.total_changes != changes:
            log.info("%s can be written again", self.path)
            self._failure = ""
        return result

    def _peek(self, work: Callable[[sqlite3.Connection], T]) -> T:
        try:
            uri = f"{self.path.absolute().as_uri()}?mode=rw"
            with closing(sqlite3.connect(uri, uri=True)) as connection:
                connection.execute("PRAGMA locking_mode = EXCLUSIVE")
                schema.version(connection, self.path)
                return work(connection)
        except TROUBLE as error:
            raise StoreError(f"cannot use {self.path}: {error}") from error

    def _find_damage(self) -> Exception | None:
        try:
            with closing(schema.read_only(self.path)) as connection:
                connection.set_progress_handler(lambda: self._closed, 10_000)
                (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
        except TROUBLE as error:
            return error if recovery.is_damage(error) else None
        return None if verdict == "ok" else recovery.DamageError(verdict.splitlines()[-1])

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None
