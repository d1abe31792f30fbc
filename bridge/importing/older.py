"""Rewrites what older versions of Home Assistant took into today's keys."""

from bridge.config.tree import Section
from bridge.importing.scalars import Scalar
from bridge.importing.source import Fields

RENAMED = {"register": "address", "coil": "address", "register_type": "input_type"}
INTO_VERIFY = {
    "verify_register": "address",
    "input_type": "input_type",
    "state_on": "state_on",
    "state_off": "state_off",
}
SIZELESS_TYPES = ("int", "uint", "float")  # `count` gave their size
BITS = {"1": 16, "2": 32, "4": 64}


def modernise(kind: str, fields: Fields) -> None:
    if kind == "switches" and "coil" in fields:
        _put(fields, "write_type", "coil", fields["coil"][0])
    for old, new in RENAMED.items():
        if old in fields and new not in fields:
            fields[new] = fields.pop(old)
    if kind == "sensors":
        _data_type(fields)
    elif kind == "switches" and "verify" not in fields and fields.keys() & INTO_VERIFY:
        moved = {new: fields.pop(old) for old, new in INTO_VERIFY.items() if old in fields}
        verify = Section({key.with_text(name): value for name, (key, value) in moved.items()})
        fields["verify"] = next(iter(moved.values()))[0], verify


def word(fields: Fields, name: str, default: str = "") -> str:
    value = fields.get(name, (None, None))[1]
    return value.strip().lower() if isinstance(value, str) else default


def _data_type(fields: Fields) -> None:
    data_type, count = word(fields, "data_type", "int"), word(fields, "count", "1")
    if data_type in SIZELESS_TYPES and (where := fields.get("data_type") or fields.get("count")):
        if data_type == "float" and "count" not in fields:
            count = "2"
        if count in BITS:
            _put(fields, "data_type", data_type := f"{data_type}{BITS[count]}", where[0])
        else:
            _put(fields, "data_type", "custom", where[0])
    if word(fields, "reverse_order") in ("true", "yes", "on") and "swap" not in fields:
        _put(fields, "swap", "word", fields.pop("reverse_order")[0])
    if data_type in ("int", "int16", "uint16", "float16") and "word" in word(fields, "swap"):
        swap = "byte" if "byte" in word(fields, "swap") else "none"
        _put(fields, "swap", swap, fields["swap"][0])


def _put(fields: Fields, name: str, value: str, where: Scalar) -> None:
    fields[name] = where, where.with_text(value)
