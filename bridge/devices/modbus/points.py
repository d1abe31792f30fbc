"""What a described device offers."""

from collections.abc import Iterator
from dataclasses import replace

from bridge.devices.modbus.bare import BARE
from bridge.devices.modbus.entries import BinarySensor, Entry, Number, Sensor, Switch
from bridge.devices.modbus.formats import LONGEST_TEXT, STRING, Format
from bridge.devices.points import alarm, setting
from bridge.devices.settings import RegisterMap
from bridge.model import Access, Description, Identity, Kind, Point


def describe(register_map: RegisterMap, access: Access = Access.CONTROL) -> Description:
    usual = BARE.identity
    return replace(
        BARE,
        identity=Identity(
            register_map.manufacturer or usual.manufacturer, register_map.product or usual.model
        ),
        points=tuple(point for entry in register_map.entries for point in _points(entry, access)),
    )


def _points(entry: Entry, access: Access) -> Iterator[Point]:
    point = Point(entry.key, entry.name, Kind.BOOLEAN, device_class=entry.device_class, custom=True)
    match entry:
        case BinarySensor(alarm=True):
            yield replace(point, device_class=entry.device_class or "problem", alarm=True)
        case BinarySensor():
            yield point
        case Sensor(format=Format(data_type=data_type)) if data_type == STRING:
            yield replace(point, kind=Kind.TEXT, minimum=0, maximum=LONGEST_TEXT)
        case Sensor():
            yield replace(_numeric(point, entry), state_class=entry.state_class)
        case Switch():
            # Under `access: read` it is shown as a binary sensor, which has other classes.
            device_class = entry.device_class if access > Access.READ else None
            yield replace(setting(point), device_class=device_class, risky=True)
        case Number():
            limited = replace(point, minimum=entry.minimum, maximum=entry.maximum, step=entry.step)
            yield replace(setting(_numeric(limited, entry)), risky=True)
    if entry.alarm and entry.alarm_key != entry.key:
        yield replace(alarm(entry.alarm_key, f"{entry.name} alarm"), custom=True)


def _numeric(point: Point, entry: Sensor | Number) -> Point:
    precision = entry.format.precision
    kind = Kind.INTEGER if precision == 0 else Kind.NUMBER
    return replace(point, kind=kind, unit=entry.unit, precision=precision)
