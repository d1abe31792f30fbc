"""Names the likely cause when a line misbehaves."""

import errno
import re
from collections import deque
from collections.abc import Collection
from enum import StrEnum

from bridge.line.station import Station
from bridge.protocols.request import crc16

MEMORY = 120.0  # seconds for which a symptom counts
REPEATS = 3  # a symptom seen fewer times is noise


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
    """Something that matters once it repeats."""

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=REPEATS)

    def note(self, now: float) -> None:
        self._times.append(now)

    def persists(self, now: float) -> bool:
        return len(self._times) == REPEATS and now - self._times[0] < MEMORY


def holds_request(traffic: bytes) -> bool:
    """Whether a Modbus read, a loader's request or an archiver's is among these bytes."""
    if re.search(rb"[$#@][0-9A-F]{2}[0-9A-Z]{0,6}\r|%.[A-V]\x00", traffic, re.DOTALL):
        return True
    reads = re.finditer(rb"(?=(.[\x01-\x04]..\x00.)(..))", traffic, re.DOTALL)
    return any(crc16(read[1]) == read[2] for read in reads)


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
        if station.wrong_model:
            return Diagnosis.WRONG_MODEL, f"{station.name}: {station.wrong_model}"
    failing = [station for station in stations if station.failures >= REPEATS]
    if failing and len(failing) == len(stations):
        if any(station.garbled for station in failing):
            return (
                Diagnosis.GARBAGE,
                "only garbage comes back; check the baud rate and the parity, try swapping"
                " A and B, and see that no two devices share an address",
            )
        return (
            Diagnosis.SILENCE,
            "no device answers; check their power, the wiring, the addresses and the baud rate",
        )
    for station in stations:
        if station.doubled >= REPEATS or station.garbled >= REPEATS:
            return (
                Diagnosis.ADDRESS_CLASH,
                f"{station.name}: its replies come twice or garbled, while the line works;"
                f" two devices may have address {station.link.address}, or its parity is wrong",
            )
    return None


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
