"""What a БУК-01 offers."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from bridge.devices.points import (
    EVENTS,
    READ_EVENTS,
    SENSOR_EVENTS,
    alarm,
    celsius,
    choice,
    diagnostic,
    flag,
    reading,
    remembered,
    required,
    risky,
    seldom,
    service,
    setting,
    text,
    whole,
)
from bridge.model import Access, Command, Description, Identity, Kind, Part, Point

INPUTS = range(1, 33)
SETPOINTS = range(1, 5)
UNITS = range(1, 11)
STATUSES = ("ok", "off", "no_data", "error")
DIRECTIONS = ("falling", "rising")
GAUGE_TYPES = ("bars_33x", "bars_34x", "bars_35x")  # the third is in the menu, not in table 1
OUTPUT_TYPES = ("none", "adam")
PROBE_TYPES = ("none", "temp")


def millimetres(key: str, name: str) -> Point:
    return replace(whole(key, name, 0, 65535), unit="mm", device_class="distance")


OPTIONS = (
    Point(
        "temperature_interval",
        "Seconds between reads of the temperatures",
        minimum=1,
        maximum=3600,
        default=60,
    ),
    Point(
        "level_deadband",
        "A smaller change of level waits for the next minute's state",
        unit="mm",
        minimum=0,
        maximum=1000,
        default=1,
    ),
    *(millimetres(f"tank_{n}_height", f"Height of tank {n}") for n in INPUTS),
)

TABLE = required(whole("table", "Table", 1, 32))
COMMANDS = (
    Command("read_table", "Read a tank table", Access.READ, (TABLE,)),
    Command(
        "write_table",
        "Write a tank table",
        Access.SERVICE,
        (TABLE, required(Point("rows", "Levels and volumes", Kind.ROWS, minimum=2, maximum=32))),
        destructive=True,
    ),
    READ_EVENTS,
)

POINTS = (
    diagnostic(whole("tanks", "Tanks in use")),
    *(service(flag(f"input_{n}_enabled", f"Input {n} in use")) for n in INPUTS),
    *(service(text(f"unit_{n}_name", f"Name of unit {n}", 2)) for n in UNITS),
)

SET_UP = (
    seldom(setting(text("name", "Name", 6))),
    service(choice("gauge_type", "Gauge type", GAUGE_TYPES)),
    service(whole("gauge_serial", "Gauge serial number", 0, 65535)),
    service(whole("gauge_address", "Gauge address", 0, 255)),
    service(whole("table", "Tank table", 1, 32)),
    service(whole("unit_number", "Volume unit number", 1, 10)),
    service(flag("probe_enabled", "Probe in use")),
    service(choice("probe_type", "Probe type", PROBE_TYPES)),
    service(whole("probe_serial", "Probe serial number", 0, 65535)),
    service(whole("probe_address", "Probe address", 0, 255)),
    service(whole("probe_sensors", "Probe sensors", 1, 32)),
)


def setpoint(k: int) -> tuple[Point, ...]:
    key, name = f"setpoint_{k}", f"Setpoint {k}"
    return (
        alarm(f"alarm_{k}", f"Alarm {k}"),
        setting(millimetres(key, name)),
        risky(setting(flag(f"{key}_enabled", f"{name} in use"))),
        seldom(setting(choice(f"{key}_direction", f"{name} direction", DIRECTIONS))),
        seldom(setting(millimetres(f"{key}_differential", f"{name} differential"))),
        risky(setting(flag(f"{key}_output", f"{name} drives its output"))),
        service(choice(f"{key}_output_type", f"{name} output type", OUTPUT_TYPES)),
        service(whole(f"{key}_output_address", f"{name} output module", 0, 255)),
        service(whole(f"{key}_output_number", f"{name} output number", 1, 8)),
    )


@lru_cache(maxsize=256)
def tank(n: int, name: str, unit: str | None, sensors: int, height: int | None = None) -> Part:
    stored = "volume_storage" if unit in ("m³", "L") else None
    points = (
        reading("level", "Level", "mm", 0, "distance"),
        reading("volume", "Volume", unit, 1, stored),
        reading("percent", "Full", "%", 0),
        choice("status", "Status", STATUSES),
        replace(celsius("temperature", "Temperature"), enabled=sensors > 0),
        *(seldom(celsius(f"temperature_{k}", f"Temperature {k}")) for k in range(1, sensors + 1)),
        replace(diagnostic(choice("probe_status", "Probe status", STATUSES)), enabled=sensors > 0),
        reading("rate", "Rate of fill", "mm/h", 0),
        replace(reading("time_to_full", "Time to full", "h", 1, "duration"), state_class=None),
        replace(reading("time_to_empty", "Time to empty", "h", 1, "duration"), state_class=None),
        seldom(diagnostic(millimetres("full_level", "Level when full"))),
        remembered(millimetres("height", "Height"), height or 0),
        *(point for k in SETPOINTS for point in setpoint(k)),
        *SET_UP,
    )
    return Part(f"tank_{n}", name or f"Tank {n}", points, own_device=True)


def describe(tanks: Iterable[Part] = ()) -> Description:
    identity = Identity("Контакт-1", "БУК-01")
    return Description(identity, POINTS, tuple(tanks), COMMANDS, EVENTS + SENSOR_EVENTS)


EVERYTHING = describe([tank(1, "", "m³", 32)])
