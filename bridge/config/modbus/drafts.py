"""One entry as it is written: checked, and completed with its defaults."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from bridge.config.modbus import classes, schema
from bridge.config.reader import Reader, line_of
from bridge.config.tree import Section
from bridge.devices.modbus.formats import STRING, Format, width
from bridge.devices.modbus.spans import ADDRESSES
from bridge.model import Json
from bridge.values import quoted

FLOAT_PRECISION = 2  # Home Assistant's default
ONLY_FOR_NUMBERS = (
    *("scale", "offset", "precision", "nan_value", "min_value", "max_value", "zero_suppress"),
    *("unit_of_measurement", "device_class", "state_class", "virtual_count", "slave_count"),
)

Objection = tuple[str, str]  # a key, and what is wrong with it


@dataclass(frozen=True)
class Draft:
    kind: str
    values: Json
    reader: Reader  # of the file that it is in
    section: Section

    def complain(self, key: str, message: str) -> None:
        self.reader.complain(line_of(self.section, key), message)

    @property
    def length(self) -> int:
        """Of its value, in registers or bits."""
        if self.values.get("data_type") == STRING:
            return int(self.values["count"])
        return width(self.values.get("data_type", "int16"))

    @property
    def copies(self) -> int:
        return int(self.values.get("virtual_count") or self.values.get("slave_count") or 0)

    def expanded(self) -> Iterator["Draft"]:
        """Itself, and the numbered neighbours that `virtual_count` asks for."""
        first = {key: value for key, value in self.values.items() if not key.endswith("_count")}
        yield replace(self, values=first)
        for n in range(1, self.copies + 1):
            own = {"name": f"{first['name']} {n}", "address": first["address"] + n * self.length}
            own |= {"key": f"{first['key']}_{n}"} if "key" in first else {}
            yield replace(self, values=first | own)


def read_draft(reader: Reader, kind: str, section: Section) -> Draft | None:
    """None if anything is wrong with it, which the reader then knows."""
    before = reader.problems.count
    values = reader.read(section, schema.KINDS[kind], schema.REQUIRED[kind], section.line)
    if "verify" in values:
        values["verify"] = reader.read(values["verify"], schema.VERIFY)
    if reader.problems.count > before:
        return None
    draft = Draft(kind, values, reader, section)
    for key, message in COMPLETERS[kind](values):
        draft.complain(key, message)
    if reader.problems.count > before:
        return None
    if values["address"] + draft.length * (draft.copies + 1) > ADDRESSES:
        draft.complain("address", f"this entry runs past the last address, {ADDRESSES - 1}")
        return None
    return draft


def format_of(values: Json) -> Format:
    keys = ("data_type", "swap", "scale", "offset", "precision", "nan_value")
    return Format(**{key: values[key] for key in keys if key in values})


def _sensor(values: Json) -> Iterator[Objection]:
    values.setdefault("input_type", "holding")
    if values.get("data_type") != STRING:
        yield from _numeric(values)
        return
    if "count" not in values:
        yield "data_type", "a string needs `count`: its length in registers, two characters each"
    yield from ((key, f"a string has no `{key}`") for key in ONLY_FOR_NUMBERS if key in values)
    yield from _swap(values, words_too=False)


def _numeric(values: Json) -> Iterator[Objection]:
    data_type = values.setdefault("data_type", "int16")
    registers = width(data_type)
    if values.pop("count", registers) != registers:
        yield "count", f"{data_type} takes {registers}; correct `data_type`, or remove `count`"
    yield from _swap(values, words_too=registers > 1)
    if values.get("min_value", -1e18) >= values.get("max_value", 1e18):
        yield "max_value", "`max_value` must be above `min_value`"
    # As many decimals as the scale gives, so that a scale of 0.1 does not lose its tenths.
    digits = [_decimals(float(f"{values.get(key, 0):.4g}")) for key in ("scale", "step")]
    digits.append(_decimals(round(values.get("offset", 0), 4)))
    least = FLOAT_PRECISION if data_type.startswith("float") else 0
    values.setdefault("precision", min(max(least, *digits), schema.MOST_DECIMALS))
    yield from _unit(values)


def _decimals(number: float) -> int:
    return max(0, -int(Decimal(repr(number)).normalize().as_tuple().exponent))


def _swap(values: Json, words_too: bool) -> Iterator[Objection]:
    if values.get("swap") == "none":
        del values["swap"]
    if values.get("swap", "byte") != "byte" and not words_too:
        yield "swap", f"{values['data_type']} has no words to swap; it takes only `swap: byte`"


def _unit(values: Json) -> Iterator[Objection]:
    unit, device_class = values.pop("unit_of_measurement", "").strip(), values.get("device_class")
    if unit and device_class:
        if (spelt := classes.unit_of(device_class, unit)) is None:
            known = ", ".join(classes.UNITS[device_class]) or "no unit"
            yield "device_class", f"the class {device_class} takes {known}, not {quoted(unit)}"
        unit = spelt or unit
    if unit:
        values["unit_of_measurement"] = unit
    if values.get("state_class") == "measurement_angle" and unit != "°":
        yield "state_class", "measurement_angle needs `unit_of_measurement: °`"


def _binary_sensor(values: Json) -> Iterator[Objection]:
    if values.setdefault("input_type", "coil") not in ("holding", "input") and "bit" in values:
        yield "bit", "`bit` is for a register; add `input_type: holding` or `input_type: input`"


def _switch(values: Json) -> Iterator[Objection]:
    table = values.setdefault("write_type", "holding").removesuffix("s")
    on, off = values.setdefault("command_on", 1), values.setdefault("command_off", 0)
    if table == "coil":
        on, off = int(on > 0), int(off > 0)
    if on == off:
        yield "command_on", "`command_on` and `command_off` write the same; they must differ"
        return
    usual: Json = {"address": values["address"], "input_type": table}
    verify = values["verify"] = (
        usual | {"state_on": [on], "state_off": [off]} | values.get("verify", {})
    )
    states = {*verify["state_on"]}, {*verify["state_off"]}
    if both := states[0] & states[1]:
        yield "verify", f"{min(both)} is both on and off; correct `state_on` or `state_off`"
    elif verify["input_type"] in ("coil", "discrete_input") and max(map(min, states)) > 1:
        yield "verify", "a bit reads as 0 or 1; give `verify` a `state_on` and a `state_off`"


def _number(values: Json) -> Iterator[Objection]:
    values.setdefault("write_type", "holding")
    yield from _numeric(values)
    layout, finest = format_of(values), 10 ** -values["precision"]
    values.setdefault("step", finest if layout.floating else max(finest, abs(layout.scale)))
    for key in ("min_value", "max_value"):
        try:
            layout.words(values[key])
        except ValueError as error:
            yield key, f"`{key}`: {error}; check `data_type`, `scale` and `offset`"


COMPLETERS: dict[str, Callable[[dict[str, Any]], Iterator[Objection]]] = {
    "sensors": _sensor,
    "binary_sensors": _binary_sensor,
    "switches": _switch,
    "numbers": _number,
}
