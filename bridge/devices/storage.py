"""What drivers need of the store, without knowing how it is kept."""

import math
from collections.abc import Sequence
from typing import Any, Protocol

from bridge.model import Json, Sample

ABSENT = "absent"  # the key that marks an id which has left the configuration


class Memory(Protocol):
    """One device's remembered values: anything that JSON can hold."""

    @property
    def epoch(self) -> str:
        """Empty for a store that has always been whole; new after damage or a lost vital value."""

    def get(self, key: str, default: Any = None) -> Any: ...

    def put(self, key: str, value: Any) -> None:
        """Reaches the disk within minutes. None forgets the key."""

    async def keep(self, key: str, value: Any, *, vital: bool = False) -> None:
        """On the disk when it returns. Raises StoreError, and has then acted like `put`.

        If the bridge ends before a `vital` value is stored, the next start has a new epoch.
        """

    def keys(self, prefix: str) -> list[str]: ...

    def others(self) -> Sequence["Memory"]:
        """What every other id remembers, be it in the configuration or not."""


class History(Protocol):
    """One device's archives and journal. Every method raises StoreError."""

    async def add_samples(self, archive: str, samples: Sequence[Sample], bookmark: Json) -> None:
        """Store samples, and in the same transaction the bookmark of the copy."""

    async def bookmark(self, archive: str) -> Json | None: ...

    async def samples(
        self, archive: str, start: float | None, end: float | None, limit: int
    ) -> list[Sample]: ...

    async def reach(self, archive: str, before: float = math.inf) -> tuple[int, int] | None: ...

    async def events(self, arguments: Json) -> Json:
        """One page of the journal, for the arguments of `read_events`."""

    async def settle(self) -> None:
        """Wait until the events given so far are stored."""
