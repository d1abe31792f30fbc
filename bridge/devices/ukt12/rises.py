"""Each sensor's temperature of 24 hours ago, from snapshots taken once an hour."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence

from bridge.devices.storage import Memory
from bridge.devices.ukt12.codes import Degrees, temperature, word_for
from bridge.protocols.modbus import to_bytes, to_words

DAY = 86400
HOUR = 3600
TOLERANCE = HOUR  # a snapshot further than this from 24 hours old says nothing
PREFIX = "snapshot/"  # in the memory, where each is a list of its time and its packed words
SLOTS = [f"{PREFIX}{hour}" for hour in range(26)]
UNPACKED_PREFIX = "temperatures/"  # of those that release 0.1.0 stored


class Snapshots:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._baseline_time: float | None = None
        self._baseline: dict[int, Degrees] = {}
        for key in memory.keys(UNPACKED_PREFIX):
            old = memory.get(key)
            words = {int(n): to_words(bytes.fromhex(text)) for n, text in old["cables"].items()}
            memory.put(_slot(old["time"]), [old["time"], _packed(words)])
            memory.put(key, None)

    def is_due(self, now: float) -> bool:
        taken = self._memory.get(_slot(now))
        return taken is None or bool(taken[0] // HOUR != now // HOUR)

    def take(self, now: float, cables: Mapping[int, Degrees]) -> None:
        """Unless no sensor has a reading."""
        if any(value is not None for degrees in cables.values() for value in degrees):
            words = {n: list(map(word_for, degrees)) for n, degrees in cables.items()}
            self._memory.put(_slot(now), [int(now), _packed(words)])

    def clear(self) -> None:
        for key in SLOTS:
            self._memory.put(key, None)
        self._baseline_time = None

    def day_before(self, now: float) -> Mapping[int, Degrees]:
        """The temperatures of each cable; none at all after a gap, or on the first day."""
        then = now - DAY
        around = [self._memory.get(_slot(then + shift)) for shift in (-HOUR, 0, HOUR)]
        near = [taken for taken in around if taken and abs(taken[0] - then) <= TOLERANCE]
        if not near:
            return {}
        time, packed = min(near, key=lambda taken: abs(taken[0] - then))
        if time != self._baseline_time:
            self._baseline_time, self._baseline = time, _unpacked(packed)
        return self._baseline


def _slot(time: float) -> str:
    return SLOTS[int(time // HOUR) % len(SLOTS)]


def _packed(cables: Mapping[int, Sequence[int]]) -> str:
    """Each cable's number, size and words. A day of them is most of what a unit keeps in memory."""
    words = [word for n, own in cables.items() for word in (n, len(own), *own)]
    return b64encode(zlib.compress(to_bytes(words))).decode()


def _unpacked(text: str) -> dict[int, Degrees]:
    words, cables = to_words(zlib.decompress(b64decode(text))), {}
    while words:
        n, size, *words = words
        cables[n], words = tuple(map(temperature, words[:size])), words[size:]
    return cables
