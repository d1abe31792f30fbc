"""What the unit's numbers mean. They are the same in both of its protocols."""

from functools import lru_cache
from typing import NamedTuple

from bridge.protocols.modbus import signed

DEVICE_TYPE = 16
LARGEST_SERIAL = 0xFFFF
INPUTS = range(1, 13)
MOST_SENSORS = 30  # on one cable
CYCLE = 60.0  # seconds in which the unit measures every sensor anew

SENSOR_ERROR = 0xAAAA
ALL_ONES = 0xFFFF
UNHEARD = -1  # in place of the word of a sensor that the line's master does not read

# The steps of configuration (7.2 of appendix Е, 2.8 of Д).
ENTER, AUTO_CONFIGURE, LEAVE = 10, 20, 50
SWITCH_TO = {"kontakt1": 60, "modbus": 70}


class Error(NamedTuple):
    name: str  # as the key `error` gives it
    text: str | None  # as `faults` words it


ERRORS = {
    0: Error("none", None),
    1: Error("data_line_short", "a data line is shorted"),
    2: Error("no_cables", "no cable is connected"),
    3: Error("inputs_changed", "the cables have changed"),
    4: Error("passport_checksum", "a passport has a wrong checksum"),
    5: Error("passports_changed", "the passports have changed"),
    6: Error("cable_not_connected", "the cable is not connected"),
    7: Error("sensor_count_changed", "the number of sensors has changed"),
    8: Error("sensor_memory", "a sensor's memory is damaged"),
    9: Error("power_line_short", "a power line is shorted"),
}
UNLISTED_ERROR = Error("other", "an error that the manual does not list")
NO_ERROR, DATA_SHORT, NOT_CONNECTED, POWER_SHORT = 0, 1, 6, 9

Degrees = tuple[float | None, ...]  # one for each sensor of a cable


def error(code: int) -> Error:
    return ERRORS.get(code, UNLISTED_ERROR)


@lru_cache(maxsize=4096)  # all sensors at one temperature then share one float
def temperature(word: int) -> float | None:
    """Degrees Celsius, or None where the unit marks the sensor as failed."""
    if word in (SENSOR_ERROR, UNHEARD):
        return None
    degrees = signed(word) / 16
    return degrees if -55 <= degrees <= 125 else None


def word_for(degrees: float | None) -> int:
    return SENSOR_ERROR if degrees is None else round(degrees * 16) & 0xFFFF


def inputs_in(mask: int) -> list[int]:
    """The inputs whose bits are set. Bit 0 is input 1."""
    return [n for n in INPUTS if mask >> (n - 1) & 1]
