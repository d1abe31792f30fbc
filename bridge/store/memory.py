"""One device's remembered values, held in memory and written in batches."""

import json
from collections.abc import Awaitable, Callable, Sequence
from sqlite3 import Connection
from typing import Any


def read(db: Connection, device: str, key: str) -> Any:
    """One remembered value as it is on the disk, or None."""
    row = db.execute(
        "SELECT value FROM memory WHERE device = ? AND key = ?", (device, key)
    ).fetchone()
    return json.loads(row[0]) if row else None


class StoredMemory:
    def __init__(
        self,
        values: dict[str, Any],
        epoch: str,
        commit: Callable[[bool], Awaitable[None]],  # is told whether a vital value waits
        whole: bool,
        others: Callable[[], Sequence["StoredMemory"]],
    ) -> None:
        self.epoch = epoch
        self._others = others
        self._values = values
        self._commit = commit
        # If the disk could not be read, what is counted from nothing must not overwrite it.
        self._whole = whole
        self._unsaved: set[str] = set()
        self._kept: set[str] = set()

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key, default)

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self._values if key.startswith(prefix)]

    def others(self) -> Sequence["StoredMemory"]:
        return self._others()

    def put(self, key: str, value: Any) -> None:
        old = self._values.get(key)
        edited_in_place = old is value and isinstance(value, dict | list)
        if old == value and not edited_in_place:
            if value is not None:
                self._values[key] = value  # unlike the copy from the disk, it may be shared
            return
        if value is None:
            del self._values[key]
        else:
            self._values[key] = value
        if self._whole or key in self._kept:
            self._unsaved.add(key)

    async def keep(self, key: str, value: Any, *, vital: bool = False) -> None:
        if not self._whole:
            self._kept.add(key)
        self.put(key, value)
        await self._commit(vital)

    def take_unsaved(self) -> dict[str, str | None]:
        """Each changed key with its JSON, or with None if it is forgotten."""
        keys, self._unsaved = self._unsaved, set()
        return {
            key: json.dumps(self._values[key], separators=(",", ":"))
            if key in self._values
            else None
            for key in keys
        }

    def mark_unsaved(self, keys: list[str]) -> None:
        self._unsaved.update(keys)
