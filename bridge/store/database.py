"""The one connection, on a thread of its own so that no poll waits for the disk."""

import asyncio
import fcntl
import json
import logging
import os
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from bridge.model import StoreError
from bridge.store import recovery, schema

log = logging.getLogger(__name__)

T = TypeVar("T")
TROUBLE = (sqlite3.Error, OSError, json.JSONDecodeError, UnicodeDecodeError)


class Database:
    def __init__(self, folder: Path) -> None:
        """Takes the folder for this process. Raises StoreError."""
        self.path = folder / schema.FILE
        self.replacements = 0  # of a damaged file, since the start
        self._lock = _lock(folder)
        self._thread = ThreadPoolExecutor(1, "store")
        self._connection: sqlite3.Connection | None = None
        self._failing = False

    async def run(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """Run `work` as one transaction. Raises StoreError."""
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._run, work)

    def close(self) -> None:
        self._thread.shutdown()
        self._disconnect()
        os.close(self._lock)

    def _run(self, work: Callable[[sqlite3.Connection], T]) -> T:
        try:
            try:
                return self._transact(work)
            except TROUBLE as error:
                if not (recovery.is_damage(error) or isinstance(error, UnicodeDecodeError)):
                    raise
                self._disconnect()
                recovery.replace_damaged(self.path, error)
                self.replacements += 1
                return self._transact(work)
        except TROUBLE as error:
            if not self._failing:
                log.error(
                    "cannot use %s (%s); live values go on, and history waits", self.path, error
                )
            self._failing = True
            raise StoreError(f"cannot use {self.path}: {error}") from error

    def _transact(self, work: Callable[[sqlite3.Connection], T]) -> T:
        if self._connection is None:
            if self.path.exists() and not self.path.stat().st_size:
                recovery.replace_damaged(self.path, "it is empty")
            self._connection = schema.connect(self.path)
        changes = self._connection.total_changes
        with self._connection:
            result = work(self._connection)
        if self._failing and self._connection.total_changes != changes:
            log.info("%s can be written again", self.path)
            self._failing = False
        return result

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None


def _lock(folder: Path) -> int:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise StoreError(f"cannot use {folder} as `data_dir`: {error.strerror}") from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise StoreError(
            f"another process is using {folder}; stop it, or give this one its own `data_dir`"
        ) from None
    return descriptor
