"""For a master that reads levels or temperatures, but never the statuses that overrule them.

Its readings are then shown as that master sees them, with a status of null.
"""

import asyncio
import logging
from collections.abc import Mapping

from bridge.devices.buk01 import registers
from bridge.devices.buk01.layout import MOST_SENSORS, Layout
from bridge.devices.buk01.points import INPUTS, STATUSES
from bridge.devices.overheard import heard_words
from bridge.devices.state import State
from bridge.line.wire import Wire
from bridge.protocols.modbus import Registers

log = logging.getLogger(__name__)

INPUTS_PER_WORD = 8
WAIT = 15.0  # seconds for a master that reads the statuses in a block of their own
WAIT_FOR_KNOWN = 600.0  # the same, if it did so before the bridge was last started
MEMORY = "statuses heard"


class UnheardStatuses:
    """Puts assumed statuses among the `words`. One that was heard and is lost stays unknown."""

    def __init__(self, state: State, words: dict[int, int]) -> None:
        self._state, self._words = state, words
        self._now = asyncio.get_running_loop().time
        self._heard: set[int] = set()  # since the start
        self._missing_since: dict[int, float] = {}
        self._assumed: set[int] = set()

    def assume_gauges(self, known: Mapping[int, Layout]) -> None:
        """An input with a level other than zero has a gauge."""
        if self._state.settings.listening:
            inputs = {n for n in INPUTS if any(registers.level_words(self._words, n) or ())}
            inputs |= {n for n, layout in known.items() if layout.gauge}
            self._assume(registers.GAUGE_STATUSES, "levels", inputs)

    async def assume_probes(self, wire: Wire, known: Mapping[int, Layout]) -> None:
        """An input that counts some sensors has a probe."""
        if self._state.settings.listening:
            counts = {n: registers.sensors(n, 0) for n in self._without_probe_status()}
            heard = await heard_words(wire, counts.values())
            found = {n: heard.get(place.start, 0) for n, place in counts.items()}
            inputs = {n for n, count in found.items() if 0 < count <= MOST_SENSORS}
            self._words.update({counts[n].start: found[n] for n in inputs})
            inputs |= {n for n, layout in known.items() if layout.sensors}
            self._assume(registers.PROBE_STATUSES, "temperatures", inputs)

    def _without_probe_status(self) -> list[int]:
        first = registers.PROBE_STATUSES.start
        return [n for n in INPUTS if first + (n - 1) // INPUTS_PER_WORD not in self._heard]

    def _assume(self, statuses: Registers, readings: str, inputs: set[int]) -> None:
        for index, number in enumerate(statuses.numbers):
            own = INPUTS[INPUTS_PER_WORD * index :][:INPUTS_PER_WORD]
            if self._words.get(number, registers.ASSUMED) < registers.ASSUMED:
                self._note_heard(number)
            elif not inputs.isdisjoint(own) and self._is_never_read(number):
                codes = (STATUSES.index("ok" if n in inputs else "off") for n in own)
                bits = sum(code << 2 * place for place, code in enumerate(codes))
                self._words[number] = registers.ASSUMED | bits
                self._note_assumed(number, statuses, readings)

    def _is_never_read(self, number: int) -> bool:
        waited = self._now() - self._missing_since.setdefault(number, self._now())
        wait = WAIT_FOR_KNOWN if number in self._remembered else WAIT
        return number not in self._heard and waited >= wait

    @property
    def _remembered(self) -> set[int]:
        return set(self._state.memory.get(MEMORY, ()))

    def _note_heard(self, number: int) -> None:
        if number not in self._heard:
            self._heard.add(number)
            self._state.memory.put(MEMORY, sorted(self._remembered | {number}))

    def _note_assumed(self, number: int, statuses: Registers, readings: str) -> None:
        if self._assumed.isdisjoint(statuses.numbers):
            log.warning(
                "%s: the master reads %s without their statuses, so a failed sensor can pass for"
                " a good one; have it read registers %d…%d too",
                self._state.settings.id,
                readings,
                statuses.start,
                statuses.numbers[-1],
            )
        if number not in self._assumed:
            self._assumed.add(number)
            self._state.memory.put(MEMORY, sorted(self._remembered - {number}))
