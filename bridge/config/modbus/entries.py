"""Turns a checked draft into the entry that the driver works with."""

import math
from typing import Any

from bridge.config.modbus.drafts import Draft, format_of
from bridge.config.modbus.schema import KINDS
from bridge.devices.modbus.entries import ONCE, BinarySensor, Entry, Number, Sensor, Switch
from bridge.devices.modbus.spans import TABLES, Span
from bridge.model import Json

NOT_SHOWN = ("slave", "device_address", "unique_id", "scan_interval")


def entry(draft: Draft, key: str, interval: float) -> Entry:
    """`interval` is the device's, for an entry without a `scan_interval`."""
    values: Json = draft.values | {"key": key}
    written = {k: values[k] for k in KINDS[draft.kind] if k in values and k not in NOT_SHOWN}
    common: dict[str, Any] = {
        "key": key,
        "name": values["name"],
        "interval": values["scan_interval"] or ONCE if "scan_interval" in values else interval,
        "alarm": values.get("alarm", False),
        "device_class": values.get("device_class"),
        "written": written,
    }
    table = TABLES[values.get("input_type") or values["write_type"].removesuffix("s")]
    span = Span(table, values["address"], draft.length)
    many = values.get("write_type", "").endswith("s") or span.length > 1
    match draft.kind:
        case "sensors":
            return Sensor(
                **common | _numeric(values),
                source=span,
                state_class=values.get("state_class"),
                zero_suppress=values.get("zero_suppress", 0),
            )
        case "binary_sensors":
            return BinarySensor(**common, source=span, bit=values.get("bit", 0))
        case "numbers":
            return Number(**common | _numeric(values), source=span, many=many, step=values["step"])
    verify = values["verify"]
    return Switch(
        **common,
        source=Span(TABLES[verify["input_type"]], verify["address"]),
        target=span,
        many=many,
        command_on=values["command_on"],
        command_off=values["command_off"],
        state_on=tuple(verify["state_on"]),
        state_off=tuple(verify["state_off"]),
        delay=verify.get("delay", 0),
    )


def _numeric(values: Json) -> dict[str, Any]:
    return {
        "format": format_of(values),
        "unit": values.get("unit_of_measurement"),
        "minimum": values.get("min_value", -math.inf),
        "maximum": values.get("max_value", math.inf),
    }
