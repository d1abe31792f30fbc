"""What a БАР offers."""

from dataclasses import replace

from bridge.devices.points import (
    EVENTS,
    PAGE_FROM,
    PAGE_TO,
    READ_EVENTS,
    address,
    alarm,
    baudrate,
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
from bridge.model import Access, Category, Command, Description, Identity, Kind, Point

ADDRESSES = range(1, 256)
BAUDRATES = (2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 76800, 115200)
ARCHIVES = ("hourly", "monthly", "minute")

OPTIONS = (
    replace(choice("checksum", "Modulus of the checksum", ("auto", 255, 256)), default="auto"),
    replace(flag("auto_sync_clock", "Set the clock when it drifts past the limit"), default=False),
)


def flow(key: str, name: str) -> Point:
    return reading(key, name, "m³/h", 2, "volume_flow_rate")


def water(key: str, name: str) -> Point:
    return Point(key, name, Kind.INTEGER, "m³", "water", precision=0)


def seconds(key: str, name: str) -> Point:
    return Point(key, name, Kind.INTEGER, "s", "duration", precision=0)


def parameter(point: Point) -> Point:
    return seldom(diagnostic(replace(point, state_class=None)))


POINTS = (
    flow("flow", "Flow"),
    replace(water("volume", "Volume"), state_class="total_increasing"),
    water("consumption_today", "Consumption today"),
    water("consumption_yesterday", "Consumption yesterday"),
    flow("night_flow", "Minimum night flow"),
    alarm("leak_alarm", "Leak"),
    risky(remembered(flag("leak_detection", "Leak detection"), True)),
    seldom(
        remembered(
            Point("leak_flow", "Leak threshold", unit="m³/h", minimum=0, maximum=10000, step=0.01),
            0.0,
        )
    ),
    diagnostic(seconds("clock_drift", "Clock drift")),
    diagnostic(alarm("clock_alarm", "Clock drift alarm")),
    seldom(
        remembered(replace(seconds("drift_limit", "Drift limit"), minimum=5, maximum=86400), 120)
    ),
    diagnostic(Point("archive_progress", "Archive copy", Kind.INTEGER, "%")),
    *(
        replace(
            diagnostic(
                Point(f"{archive}_{end}", f"{archive.title()} archive {end}", Kind.TIMESTAMP)
            ),
            enabled=archive == "hourly",
        )
        for archive in ARCHIVES
        for end in ("from", "to")
    ),
    seldom(setting(text("description", "Description", 80))),
    service(text("modem_init", "Modem string", 40)),
    address(ADDRESSES),
    baudrate(BAUDRATES),
)

# The manual gives no units for the four lengths.
IRKA = (
    parameter(text("meter_name", "Meter name", 12)),
    parameter(Point("diameter", "Pipe diameter")),
    parameter(Point("base_length", "Base length")),
    parameter(Point("roughness", "Roughness")),
    parameter(Point("initial_length", "Initial length")),
    parameter(flow("minimum_flow", "Minimum flow")),
    parameter(flow("maximum_flow", "Maximum flow")),
)

COMMANDS = (
    Command("sync_clock", "Set the clock", category=Category.CONFIG),
    Command(
        "reset_archive",
        "Reset an archive",
        Access.SERVICE,
        (required(choice("archive", "Archive", (*ARCHIVES, "events"))),),
        destructive=True,
    ),
    Command(
        "read_archive",
        "Read an archive",
        Access.READ,
        (
            required(choice("archive", "Archive", ARCHIVES)),
            PAGE_FROM,
            PAGE_TO,
            replace(whole("limit", "Limit", 1, 2000), default=500),
        ),
        local=True,
    ),
    Command(
        "read_page", "Read a flash page", Access.READ, (required(whole("page", "Page", 0, 65535)),)
    ),
    READ_EVENTS,
)


def describe(irka: bool = False, serial_number: str | None = None) -> Description:
    return Description(
        Identity("Водомер", "БАР", serial_number),
        POINTS + IRKA if irka else POINTS,
        commands=COMMANDS,
        events=(*EVENTS, "meter_event", "meter_event_ended", "archive_gap", "meter_replaced"),
    )


EVERYTHING = describe(irka=True)
