"""Remembers a device's parts, so that a lost one stays until it returns or is accepted as gone."""

from collections.abc import Mapping
from typing import Any

from bridge.devices.faults import PRESENCE, Faults
from bridge.devices.storage import Memory


class KnownParts:
    def __init__(self, memory: Memory, faults: Faults) -> None:
        self._memory, self._faults = memory, faults

    @property
    def known(self) -> dict[str, Any]:
        """Each part, present or lost, with the facts that the driver last gave for it."""
        return dict(self._memory.get("parts", {}))

    @property
    def lost(self) -> list[str]:
        return [part for part in self._memory.get("parts", ()) if self.is_lost(part)]

    def is_lost(self, part: str) -> bool:
        return self._faults.stands(part, PRESENCE)

    def found(self, present: Mapping[str, Any], drop_others: bool = False) -> dict[str, Any]:
        """Take in the parts that are there now, and return all that must be described.

        Each comes with the facts that are needed to describe it: anything that JSON can hold.
        """
        before = self.known
        known = dict(present) if drop_others else before | dict(present)
        self._memory.put("parts", known or None)
        for part in before:
            missing = part in known and part not in present
            self._faults.report(part, PRESENCE, "missing" if missing else None)
        return dict(known)

    def drop_lost(self) -> list[str]:
        lost = self.lost
        present = {part: facts for part, facts in self.known.items() if part not in lost}
        self.found(present, drop_others=True)
        return lost
