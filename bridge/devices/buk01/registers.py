"""Table 1 of the manual: where each value lies, and what its words mean. Inputs count from 1."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from bridge.devices.buk01.points import EVERYTHING, INPUTS, SETPOINTS, STATUSES, UNITS
from bridge.devices.codec import decoded, encoded, from_word, single, to_word
from bridge.model import Access, Kind, Point, Value
from bridge.protocols.modbus import Registers, signed, to_bytes, to_words

Image = Mapping[int, int]

GAUGE_STATUSES = Registers(0, count=4)  # two bits for each input
LEVELS = 4  # a float for each
VOLUMES = 68
ALARMS = 100  # four bits for each
UNIT_NAMES = Registers(3500, count=10)
PROBE_STATUSES = Registers(3510, count=4)
ASSUMED = 0x10000  # marks a word of statuses that the plant's master never reads
SENSOR_ERROR = 0x1234
LARGEST_VOLUME = 9999
POSSIBLE_LEVELS = (-1000.0, 65535.0)  # mm; a gauge may put an empty tank a little below zero
POSSIBLE_TEMPERATURES = (-100.0, 300.0)
ENCODING = "cp866"

GAUGE_SETTINGS = {
    "gauge_type": 1,
    "gauge_serial": 2,
    "gauge_address": 3,
    "table": 5,
    "unit_number": 6,
}
SETPOINT_SETTINGS = (
    "_enabled",
    "",
    "_direction",
    "_differential",
    "_output",
    "_output_type",
    "_output_address",
    "_output_number",
)
PROBE_SETTINGS = ("enabled", "type", "serial", "address", "sensors")

# Names typed on the panel mix Cyrillic and Latin letters that look alike.
STANDARD_UNITS = {"м3": "m³", "m3": "m³", "л": "L", "l": "L", "%": "%"}


def gauge(n: int) -> Registers:
    return Registers(108 + 10 * (n - 1), count=10)


def setpoints(n: int) -> Registers:
    return Registers(428 + 32 * (n - 1), count=32)


def table(number: int) -> Registers:
    return Registers(1452 + 64 * (number - 1), count=64)


def sensors(n: int, count: int) -> Registers:
    """How many sensors the probe reports, and then their temperatures."""
    return Registers(3514 + 33 * (n - 1), count + 1)


def probe(n: int) -> Registers:
    return Registers(4570 + 5 * (n - 1), count=5)


def mean(n: int) -> Registers:
    return Registers(4730 + n - 1)


def live(last: int) -> Registers:
    """Every status, and the levels, volumes and alarms up to this input, in one read."""
    return Registers(0, ALARMS + (last + 3) // 4)


def whole_values(block: Registers) -> list[Registers]:
    """A block cut into pieces that each mean something alone: only a level takes two words."""
    return [
        Registers(number, 2 if LEVELS <= number < VOLUMES else 1)
        for number in block.numbers
        if not (LEVELS <= number < VOLUMES and number % 2)
    ]


@cache
def settings(n: int | None) -> dict[str, Registers]:
    """The settings of a tank, or of the controller itself."""
    if n is None:
        return {f"input_{i}_enabled": Registers(gauge(i).start) for i in INPUTS} | {
            f"unit_{i}_name": Registers(UNIT_NAMES.start + i - 1) for i in UNITS
        }
    return {
        "name": Registers(gauge(n).start + 7, count=3),
        **{key: Registers(gauge(n).start + i) for key, i in GAUGE_SETTINGS.items()},
        **{f"probe_{key}": Registers(probe(n).start + i) for i, key in enumerate(PROBE_SETTINGS)},
        **{
            f"setpoint_{k}{suffix}": Registers(setpoints(n).start + 8 * (k - 1) + i)
            for k in SETPOINTS
            for i, suffix in enumerate(SETPOINT_SETTINGS)
        },
    }


@cache
def daily() -> frozenset[int]:
    """The registers of the settings that `access: control` may write."""
    described = EVERYTHING.parts[0].by_key
    return frozenset(
        number
        for n in INPUTS
        for key, place in settings(n).items()
        if described[key].write is Access.CONTROL
        for number in place.numbers
    )


def words(image: Image, registers: Registers) -> list[int] | None:
    """None until all of them have been read."""
    found = [image[number] for number in registers.numbers if number in image]
    return found if len(found) == registers.count else None


def text(image: Image, registers: Registers) -> str:
    return decoded(to_bytes(words(image, registers) or ()), ENCODING)


def setting(image: Image, point: Point, registers: Registers) -> Value:
    if words(image, registers) is None:
        return None
    if point.kind is Kind.TEXT:
        return text(image, registers)
    return from_word(point, image[registers.start])


def setting_words(point: Point, registers: Registers, value: Any) -> list[int]:
    if point.kind is Kind.TEXT:
        return to_words(encoded(point.key, value, ENCODING).ljust(2 * registers.count))
    return [to_word(point, value)]


def word(image: Image, n: int, key: str) -> int | None:
    """One of a tank's settings, as it is held."""
    return image.get(settings(n)[key].start)


def status(image: Image, statuses: Registers, n: int) -> str | None:
    bits = image.get(statuses.start + (n - 1) // 8)
    return None if bits is None else STATUSES[bits >> 2 * ((n - 1) % 8) & 3]


def shown_status(image: Image, statuses: Registers, n: int) -> str | None:
    """None where it is only assumed."""
    assumed = image.get(statuses.start + (n - 1) // 8, 0) & ASSUMED
    return None if assumed else status(image, statuses, n)


def unit(image: Image, n: int) -> str | None:
    """Empty if the tank has no unit, and None until it has been read."""
    number = word(image, n, "unit_number")
    if number not in UNITS:
        return None if number is None else ""
    place = settings(None)[f"unit_{number}_name"]
    name = text(image, place)
    return STANDARD_UNITS.get(name.lower().rstrip("."), name) if place.start in image else None


def level_words(image: Image, n: int) -> list[int] | None:
    return words(image, Registers(LEVELS + 2 * (n - 1), count=2))


def level(image: Image, n: int) -> float | None:
    found = level_words(image, n)
    if found is None or status(image, GAUGE_STATUSES, n) != "ok":
        return None
    return _within(single(to_bytes(found), ">"), POSSIBLE_LEVELS)


def volume_word(image: Image, n: int) -> int | None:
    return image.get(VOLUMES + n - 1)


def alarms(image: Image, n: int) -> list[bool | None]:
    bits = image.get(ALARMS + (n - 1) // 4)
    first = 4 * ((n - 1) % 4)
    return [None if bits is None else bool(bits >> first + k - 1 & 1) for k in SETPOINTS]


def temperature(word: int | None) -> float | None:
    if word is None or word == SENSOR_ERROR:
        return None
    return _within(signed(word) / 10, POSSIBLE_TEMPERATURES)


def _within(value: float | None, bounds: tuple[float, float]) -> float | None:
    return value if value is not None and bounds[0] <= value <= bounds[1] else None
