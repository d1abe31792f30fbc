"""What a УКТ-12 offers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from bridge.devices.points import (
    EVENTS,
    READ_EVENTS,
    SENSOR_EVENTS,
    address,
    alarm,
    celsius,
    choice,
    diagnostic,
    flag,
    reading,
    remembered,
    seldom,
    service,
    text,
    whole,
)
from bridge.devices.settings import SiloSettings
from bridge.devices.ukt12 import codes
from bridge.model import Access, Command, Description, Identity, Kind, Parity, Part, Point, Values

ADDRESSES = {"modbus": range(1, 248), "kontakt1": range(1, 255)}
PARITIES = {"modbus": Parity.EVEN, "kontakt1": Parity.NINTH_BIT}
IDENTITY = Identity("Контакт-1", "УКТ-12")

CABLE_PARTS = {n: f"cable_{n}" for n in codes.INPUTS}
ERRORS = [error.name for error in (*codes.ERRORS.values(), codes.UNLISTED_ERROR)]

OPTIONS = (
    replace(
        choice("sensors", "Entities for single sensors", ("disabled", "enabled", "none")),
        default="disabled",
    ),
    replace(flag("pacing", "Keep the manual's spacing between requests"), default=True),
    Point("sensor_spacing", "Metres between sensors", minimum=0.01, maximum=100, default=1),
    replace(choice("first_sensor", "Where sensor 1 hangs", ("top", "bottom")), default="top"),
    replace(whole("configure_time", "Seconds left to auto-configuration", 1, 600), default=180),
)


def rise(key: str, name: str) -> Point:
    return reading(key, name, "°C", 1, "temperature_delta")


def threshold(point: Point, minimum: float, maximum: float, default: float) -> Point:
    bounded = replace(point, state_class=None, minimum=minimum, maximum=maximum, step=0.5)
    return remembered(bounded, default)


LIMIT = (
    alarm("limit_alarm", "Over the temperature limit"),
    threshold(celsius("temperature_limit", "Temperature limit"), -55, 125, 35.0),
)
RISE = (
    rise("rise", "Fastest rise in 24 h"),
    whole("rise_cable", "Fastest-rising cable"),
    whole("rise_sensor", "Fastest-rising sensor"),
    alarm("rise_alarm", "Temperature rise"),
    threshold(rise("rise_limit", "Rise limit"), 0.5, 50, 3.0),
)
SPREAD = (celsius("minimum", "Minimum"), celsius("mean", "Mean"), celsius("maximum", "Maximum"))

SILO = (
    *SPREAD,
    whole("hottest_cable", "Hottest cable"),
    whole("hottest_sensor", "Hottest sensor"),
    *LIMIT,
    *RISE,
)

POINTS = (
    celsius("maximum", "Maximum"),
    whole("maximum_cable", "Hottest cable"),
    whole("maximum_sensor", "Hottest sensor"),
    *LIMIT,
    *RISE,
    diagnostic(choice("error", "Error", ERRORS)),
    diagnostic(whole("cables", "Cables")),
    diagnostic(whole("failed_sensors", "Failed sensors")),
    seldom(diagnostic(text("data_short_inputs", "Inputs with a shorted data line", 64))),
    seldom(diagnostic(text("power_short_inputs", "Inputs with a shorted power line", 64))),
    seldom(diagnostic(text("changed_passport_inputs", "Inputs with changed passports", 64))),
    seldom(diagnostic(Point("configuration_progress", "Auto-configuration", Kind.INTEGER, "%"))),
    service(choice("protocol", "Protocol", ADDRESSES)),
)

ADDRESS_POINTS = {protocol: address(allowed) for protocol, allowed in ADDRESSES.items()}

COMMANDS = (
    Command("auto_configure", "Auto-configure", Access.SERVICE, destructive=True),
    Command("read_inputs", "Read the state of the inputs", Access.READ),
    READ_EVENTS,
)


@cache
def cable(n: int, sensors: int, entities: str) -> Part:
    numbers = range(1, sensors + 1)
    points = (
        *SPREAD,
        seldom(diagnostic(choice("error", "Error", ERRORS))),
        *(
            replace(
                celsius(f"temperature_{k}", f"Temperature {k}"),
                enabled=entities == "enabled",
                entity=entities != "none",
            )
            for k in numbers
        ),
        *(replace(rise(f"rise_{k}", f"Rise {k}"), entity=False) for k in numbers),
    )
    return Part(CABLE_PARTS[n], f"Cable {n}", points)


def describe(
    identity: Identity,
    protocol: str,
    cables: Mapping[int, int],
    options: Values,
    silos: Sequence[SiloSettings] = (),
) -> Description:
    """`cables` maps each input in use to its number of sensors."""
    layout = {key: options[key] for key in ("sensor_spacing", "first_sensor")}
    layout |= {f"silo_{silo.id}_cables": ",".join(map(str, silo.cables)) for silo in silos}
    return Description(
        identity,
        (*POINTS, ADDRESS_POINTS[protocol]),
        (
            *(cable(n, sensors, str(options["sensors"])) for n, sensors in cables.items()),
            *(Part(f"silo_{silo.id}", silo.name, SILO, own_device=True) for silo in silos),
        ),
        COMMANDS,
        EVENTS + SENSOR_EVENTS,
        layout,
    )


EVERYTHING = describe(
    IDENTITY,
    "modbus",
    {1: 30},
    {option.key: option.default for option in OPTIONS},
    [SiloSettings("1", "Silo", (1,))],
)
