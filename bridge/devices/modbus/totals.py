"""Withholds the counts that would make Home Assistant book a meter's whole life as consumption."""

from collections import defaultdict
from collections.abc import Collection

from bridge.devices.confirmation import Confirmation
from bridge.devices.storage import Memory

PERSISTENCE = 180.0  # seconds after which a count that has jumped is believed
RESET = 0.9  # Home Assistant takes a count below this share of the last one for a new meter
LEAP = 10_000  # beyond twice the last count
PREFIX = "total/"


class Totals:
    def __init__(self, memory: Memory, keys: Collection[str]) -> None:
        self._memory = memory
        self._jumps: dict[str, Confirmation[float]] = defaultdict(
            lambda: Confirmation(PERSISTENCE, lambda before, count: not _jumps(before, count))
        )
        self._zero_since: dict[str, float] = {}
        self.forget(keep=keys)

    def accept(self, key: str, count: float, now: float) -> float | None:
        last, restarts = self._memory.get(PREFIX + key, (count, False))
        # An inverter may give 0 all night. Only a counter such as today's yield means it.
        if last and not count and not restarts:
            self._zero_since.setdefault(key, now)
            self._jumps.pop(key, None)
            return None
        self._zero_since.pop(key, None)
        if _jumps(last, count):
            if not self._jumps[key].confirms(count, now):
                return None
            restarts = restarts or count < last
        self._jumps.pop(key, None)
        if [count, restarts] != self._memory.get(PREFIX + key):
            self._memory.put(PREFIX + key, [count, restarts])
        return count

    def stays_at_zero(self, key: str, now: float) -> bool:
        """Whether a zero that is not believed has lasted too long to be a glitch."""
        return now - self._zero_since.get(key, now) >= PERSISTENCE

    def forget(self, keep: Collection[str] = ()) -> None:
        for name in self._memory.keys(PREFIX):
            if name.removeprefix(PREFIX) not in keep:
                self._memory.put(name, None)


def _jumps(last: float, count: float) -> bool:
    # A count that starts from zero each day grows many times over in its first readings.
    return count < last - (1 - RESET) * abs(last) or count > 2 * abs(last) + LEAP
