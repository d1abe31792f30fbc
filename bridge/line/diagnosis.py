"""Names the likely cause when a line misbehaves."""

import math
from collections import deque
from collections.abc import Callable, Collection, Iterable
from enum import StrEnum

from bridge.line.station import Station
from bridge.model import Framing

MEMORY = 120.0  # seconds for which a symptom counts
REPEATS = 3  # a symptom seen fewer times is noise
SETTLED = 5.0  # seconds of failures before they get a name; a БУК-01 saving its settings needs 2


class Diagnosis(StrEnum):
    OK = "ok"
    NO_PERMISSION = "no_permission"
    PORT_MISSING = "port_missing"
    PORT_BUSY = "port_busy"
    PORT_FAILED = "port_failed"
    SILENCE = "silence"
    GARBAGE = "garbage"
    BABBLE = "babble"
    ADDRESS_CLASH = "address_clash"
    OTHER_MASTER = "other_master"
    WRONG_MODEL = "wrong_model"
    OVERLOADED = "overloaded"


Finding = tuple[Diagnosis, str]
OfSilence = Callable[[Iterable[Framing], bool], Finding]
HEALTHY: Finding = Diagnosis.OK, ""


class Symptom:
    """Something that matters once it repeats, and then until it has stopped for a while."""

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=REPEATS)
        self._until = -math.inf

    def note(self, now: float, certain: bool = False) -> None:
        self._times.append(now)
        repeated = len(self._times) == REPEATS and now - self._times[0] < MEMORY
        if certain or repeated or self.persists(now):
            self._until = now + MEMORY

    def persists(self, now: float) -> bool:
        return now < self._until


def of_stations(stations: Collection[Station], of_silence: OfSilence) -> Finding | None:
    for station in stations:
        if station.doubled.on:
            return (
                Diagnosis.ADDRESS_CLASH,
                f"{station.name}: its replies come twice;"
                f" two devices have address {station.link.address}",
            )
    for station in stations:
        if station.wrong_model:
            return Diagnosis.WRONG_MODEL, f"{station.name}: {station.wrong_model}"
    failing = [s for s in stations if s.dead and s.last_miss - s.first_miss >= SETTLED]
    if failing and len(failing) == len(stations):
        garbled = any(station.garbled.on for station in failing)
        return of_silence([station.link.framing for station in failing], garbled)
    for station in failing:
        if station.garbled.on and any(_worked_beside(station, other) for other in stations):
            return (
                Diagnosis.ADDRESS_CLASH,
                f"{station.name}: its replies come garbled, while the line works; two devices"
                f" may have address {station.link.address}, or its parity is wrong",
            )
    return None


def _worked_beside(failing: Station, other: Station) -> bool:
    """A line that is breaking down, or coming back, also has some devices that answer."""
    return (
        other.first_answer < failing.last_miss and other.last_answer > failing.first_miss + SETTLED
    )


BABBLE: Finding = (
    Diagnosis.BABBLE,
    "something sends without a pause; unplug the devices one by one to find it",
)
OTHER_MASTER: Finding = (
    Diagnosis.OTHER_MASTER,
    "another master polls this line, and a line can have only one master; disconnect it, or"
    " leave the polling to it with `mode: listen` (rs485-bridge scan --listen)",
)
STRANGER: Finding = (
    Diagnosis.OTHER_MASTER,
    "replies come that the bridge did not ask for, so the gateway has a second client; readings"
    " are cross-checked or withheld. Let that client go through the bridge with `share`, or put"
    " an adapter on the wire and use `mode: listen`",
)
OVERLOADED: Finding = (
    Diagnosis.OVERLOADED,
    "the line cannot meet its intervals; lengthen them, or move devices to another line",
)
