"""The kinds of point that the models have in common."""

from collections.abc import Iterable
from dataclasses import replace

from bridge.model import Access, Category, Command, Kind, Point, Value

PAGE_FROM = Point("from", "From", Kind.TIMESTAMP)
PAGE_TO = Point("to", "To", Kind.TIMESTAMP)

EVENTS = (
    "online",
    "offline",
    "command",
    "alarm_on",
    "alarm_off",
    "unit_changed",
    "renamed",
    "overheard_write",
    "shared_write",
)
SENSOR_EVENTS = ("sensor_fault", "sensor_restored")


def reading(
    key: str, name: str, unit: str | None, precision: int, device_class: str | None = None
) -> Point:
    return Point(key, name, Kind.NUMBER, unit, device_class, "measurement", precision)


def celsius(key: str, name: str) -> Point:
    return reading(key, name, "°C", 1, "temperature")


def whole(key: str, name: str, minimum: int | None = None, maximum: int | None = None) -> Point:
    return Point(key, name, Kind.INTEGER, minimum=minimum, maximum=maximum)


def counter(key: str, name: str) -> Point:
    return Point(key, name, Kind.INTEGER, state_class="total_increasing")


def flag(key: str, name: str) -> Point:
    return Point(key, name, Kind.BOOLEAN)


def choice(key: str, name: str, options: Iterable[object]) -> Point:
    return Point(key, name, Kind.ENUM, options=tuple(map(str, options)))


def text(key: str, name: str, length: int) -> Point:
    return Point(key, name, Kind.TEXT, minimum=0, maximum=length)


def alarm(key: str, name: str) -> Point:
    return Point(key, name, Kind.BOOLEAN, device_class="problem", alarm=True)


def diagnostic(point: Point) -> Point:
    return replace(point, category=Category.DIAGNOSTIC)


def seldom(point: Point) -> Point:
    return replace(point, enabled=False)


def setting(point: Point) -> Point:
    """Part of the daily work, and kept in the device."""
    return replace(point, category=Category.CONFIG, write=Access.CONTROL)


def service(point: Point) -> Point:
    """A setting that can cut a device off or spoil its readings."""
    return replace(point, category=Category.CONFIG, write=Access.SERVICE, enabled=False)


def risky(point: Point) -> Point:
    """A setting that a broad action, such as "turn off all switches", must not reach."""
    return replace(point, risky=True, enabled=False)


def remembered(point: Point, default: Value) -> Point:
    """A setting that the bridge keeps."""
    return replace(setting(point), local=True, default=default)


def required(point: Point) -> Point:
    return replace(point, required=True)


def address(addresses: range) -> Point:
    return service(whole("address", "Address", addresses[0], addresses[-1]))


def baudrate(baudrates: Iterable[int]) -> Point:
    return service(choice("baudrate", "Baud rate", baudrates))


READ_EVENTS = Command(
    "read_events",
    "Read the journal",
    Access.READ,
    (
        PAGE_FROM,
        PAGE_TO,
        whole("after", "After this seq", 0, 2**53),
        text("type", "Type", 64),
        replace(whole("limit", "Limit", 1, 500), default=100),
        replace(flag("newest", "The last ones"), default=False),
    ),
    local=True,
)
