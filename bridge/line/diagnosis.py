"""Names the likely cause when a line misbehaves."""

import errno
import math
from collections import deque
from collections.abc import Collection
from enum import StrEnum

from bridge.line.station import Station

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
HEALTHY: Finding = Diagnosis.OK, ""


class Symptom:
    """Something that matters once it repeats, and then until it has stopped for a while."""

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=REPEATS)
        self._until = -math.inf

    def note(self, now: float) -> None:
        self._times.append(now)
        if self.persists(now) or (len(self._times) == REPEATS and now - self._times[0] < MEMORY):
            self._until = now + MEMORY

    def persists(self, now: float) -> bool:
        return now < self._until


def of_port(error: OSError) -> Finding:
    cause = error.strerror or str(error) or "no answer"
    if error.errno in (errno.EACCES, errno.EPERM):
        return (
            Diagnosis.NO_PERMISSION,
            "no permission to open the port; add this user to the port's group, usually dialout",
        )
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return (
            Diagnosis.PORT_MISSING,
            "there is no such port; plug the adapter in, or list the ports: rs485-bridge scan",
        )
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return Diagnosis.PORT_BUSY, "another process holds the port; stop it, or use another port"
    return Diagnosis.PORT_FAILED, f"cannot open the port ({cause}); check its address and power"


def of_stations(stations: Collection[Station]) -> Finding | None:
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
        return GARBAGE if any(station.garbled.on for station in failing) else SILENCE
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


GARBAGE: Finding = (
    Diagnosis.GARBAGE,
    "only garbage comes back; check the baud rate and the parity, try swapping A and B,"
    " and see that no two devices share an address",
)
SILENCE: Finding = (
    Diagnosis.SILENCE,
    "no device answers; check their power, the wiring, and each `model`, `address` and"
    " `baudrate`, or look for them with rs485-bridge scan",
)
BABBLE: Finding = (
    Diagnosis.BABBLE,
    "something sends without a pause; unplug the devices one by one to find it",
)
OTHER_MASTER: Finding = (
    Diagnosis.OTHER_MASTER,
    "the line carries frames that the bridge did not ask for; a line can have only one master",
)
OVERLOADED: Finding = (
    Diagnosis.OVERLOADED,
    "the line cannot meet its intervals; lengthen them, or move devices to another line",
)
