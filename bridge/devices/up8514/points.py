"""What a УП8514 offers."""

from dataclasses import replace

from bridge.devices.points import (
    EVENTS,
    READ_EVENTS,
    SENSOR_EVENTS,
    address,
    alarm,
    baudrate,
    choice,
    counter,
    diagnostic,
    reading,
    remembered,
    required,
    seldom,
    service,
    setting,
    text,
    whole,
)
from bridge.model import Command, Description, Identity, Kind, Point

ADDRESSES = {"modbus": range(1, 247), "elektropribor": range(0x8000)}
BAUDRATES = (600, 1200, 2400, 4800, 9600)
PARITIES = ("none", "odd", "even")
IDENTITY = Identity("Электроприбор", "УП8514")

OPTIONS = (
    choice("variant", "The digit after УП8514/, for calibration", (2, 4, 6)),
    replace(
        choice("crc_order", "Byte order of the Elektropribor CRC", ("low_first", "high_first")),
        default="low_first",
    ),
)

LOW_LIMIT = whole("low_limit", "Low limit", 1, 99)
HIGH_LIMIT = whole("high_limit", "High limit", 1, 99)
POSITIONS = whole("positions", "Positions", 1, 99)
BRIGHTNESS = whole("brightness", "Brightness", 0, 2)

POINTS = (
    replace(reading("position", "Position", None, 0), kind=Kind.INTEGER),
    alarm("below_limit", "Below the limit"),
    alarm("above_limit", "Above the limit"),
    counter("tap_changes", "Tap changes"),
    replace(whole("tap_changes_hour", "Tap changes in the last hour"), state_class="measurement"),
    replace(whole("tap_changes_day", "Tap changes in the last 24 h"), state_class="measurement"),
    alarm("hunting_alarm", "Hunting"),
    remembered(whole("hunting_limit", "Reversals an hour for hunting", 2, 1000), 6),
    seldom(setting(text("note", "Note", 64))),
    baudrate(BAUDRATES),
    seldom(diagnostic(choice("protocol", "Protocol", ADDRESSES))),
)

BY_PROTOCOL = {
    "modbus": (
        setting(LOW_LIMIT),
        setting(HIGH_LIMIT),
        setting(replace(BRIGHTNESS, maximum=4)),
        service(whole("serial_number", "Serial number", 1, 65535)),
        service(whole("year", "Year of manufacture", 0, 65535)),
        service(choice("parity", "Parity", PARITIES)),
    ),
    "elektropribor": (
        remembered(LOW_LIMIT, 1),
        remembered(HIGH_LIMIT, 99),
        setting(BRIGHTNESS),
        seldom(diagnostic(whole("serial_number", "Serial number"))),
        seldom(diagnostic(whole("year", "Year of manufacture"))),
    ),
}

RESISTIVE = (
    service(replace(whole("r0", "R₀", 1, 99), unit="Ω")),
    service(replace(whole("delta_r", "ΔR", 1, 99), unit="Ω")),
    service(replace(whole("delta_x", "ΔX", 1, 99), unit="Ω")),
)
CURRENT = (
    service(replace(whole("i0", "I₀", 0, 20), unit="mA")),
    service(replace(whole("i_max", "I max", 0, 20), unit="mA")),
)

GROUP_BRIGHTNESS = Command(
    "set_group_brightness",
    "Set the brightness of every indicator on the line",
    arguments=(required(BRIGHTNESS),),
)
PRESET_TAP_CHANGES = Command(
    "preset_tap_changes",
    "Preset the count of tap changes",
    arguments=(required(whole("count", "Count", 0, 99_999_999)),),
    local=True,
)
COMMANDS = (PRESET_TAP_CHANGES, READ_EVENTS)


def calibration(protocol: str, variant: str | None) -> tuple[Point, ...]:
    if variant is None:
        return (diagnostic(POSITIONS),) if protocol == "modbus" else ()
    if variant != "2":
        return (*CURRENT, service(POSITIONS))
    # On variant 2, Elektropribor has no command for the number of positions.
    return (*RESISTIVE, service(POSITIONS)) if protocol == "modbus" else RESISTIVE


def visits(position: int) -> Point:
    return Point(f"visits_{position}", f"Visits to {position}", Kind.INTEGER, entity=False)


def describe(identity: Identity, protocol: str, variant: str | None, highest: int) -> Description:
    points = (
        *POINTS,
        *BY_PROTOCOL[protocol],
        address(ADDRESSES[protocol]),
        *calibration(protocol, variant),
        *map(visits, range(1, highest + 1)),
    )
    return Description(
        identity,
        points,
        commands=COMMANDS if protocol == "modbus" else (GROUP_BRIGHTNESS, *COMMANDS),
        events=(*EVENTS, *SENSOR_EVENTS, "tap_changed"),
    )


_MODBUS = describe(IDENTITY, "modbus", "2", 1)
EVERYTHING = replace(
    _MODBUS, points=_MODBUS.points + CURRENT, commands=(GROUP_BRIGHTNESS, *COMMANDS)
)
