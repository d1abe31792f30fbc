"""The keys of each kind of entry."""

import re

import voluptuous as vol

from bridge.config import fields
from bridge.config.fields import Validator
from bridge.config.modbus import classes
from bridge.config.schema import Keys
from bridge.devices.modbus.formats import DATA_TYPES, NUMBER_TYPES, SWAPS
from bridge.devices.modbus.spans import ADDRESSES, TABLES
from bridge.devices.points import flag
from bridge.protocols.modbus import LARGEST_READ
from bridge.values import quoted

MOST_ENTRIES = 1000  # of one device
LONGEST_NAME = 200
MOST_DECIMALS = 15
LONGEST_DELAY = 10  # further commands to the device wait meanwhile
KEY = re.compile(r"(?=.{1,48}$)[a-z0-9]+(_[a-z0-9]+)*")
WRITE_TYPES = ("holding", "holdings", "coil", "coils")


def _words(*words: str) -> Validator:
    return fields.one_of({word: word for word in words})


def _key(value: object) -> str:
    word = fields.text(value).strip().lower()
    if not KEY.fullmatch(word):
        raise vol.Invalid(
            "goes into topics and entity ids, so it takes up to 48 Latin letters and digits,"
            f" with single _ between words, not {quoted(word)}"
        )
    return word


def _name(value: object) -> str:
    name = fields.text(value).strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise vol.Invalid(f"takes from 1 to {LONGEST_NAME} characters")
    return name


def _number(value: object) -> float:
    """Whole if it can be, so that a 64-bit count keeps all its digits."""
    try:
        number: float = fields.number(-1e17, 1e17)(value)
    except vol.Invalid:
        raise vol.Invalid(f"takes a number, not {quoted(fields.text(value))}") from None
    return int(number) if number == int(number) else number


def _nonzero(value: object) -> float:
    if not (number := _number(value)):
        raise vol.Invalid("cannot be zero")
    return number


def _positive(value: object) -> float:
    if (number := _number(value)) <= 0:
        raise vol.Invalid("takes a number above zero")
    return number


def _marker(value: object) -> int:
    word = fields.text(value).strip()
    if re.fullmatch(r"[-+]?[0-9]{1,20}", word):
        return int(word)
    if re.fullmatch(r"[-+]?(0[xX])?[0-9a-fA-F]{1,16}", word):
        return int(word, 16)
    raise vol.Invalid(f"takes a whole number such as 0x8000 or -1, not {quoted(word)}")


def _states(value: object) -> list[int]:
    if not (states := list(fields.each(WORD)(value))):
        raise vol.Invalid("takes a number, or a list of at least one")
    return states


ADDRESS, WORD = fields.whole(0, ADDRESSES - 1), fields.whole(0, 0xFFFF)

_COMMON: Keys = {
    "key": _key,
    "name": _name,
    "address": ADDRESS,
    "scan_interval": fields.seconds(0, 86400),
    "alarm": fields.of_point(flag("alarm", "Alarm")),
    # These let an entry be pasted from Home Assistant as it is.
    "slave": fields.whole(0, 255),
    "device_address": fields.whole(0, 255),
    "unique_id": fields.text,
}

_COPIES: Keys = dict.fromkeys(("virtual_count", "slave_count"), fields.whole(0, MOST_ENTRIES - 1))

_NUMERIC: Keys = {
    "swap": _words(*SWAPS, "none"),
    "scale": _nonzero,
    "offset": _number,
    "precision": fields.whole(0, MOST_DECIMALS),
    "nan_value": _marker,
    "min_value": _number,
    "max_value": _number,
    "unit_of_measurement": fields.text,
    "device_class": _words(*classes.NUMERIC),
}

VERIFY: Keys = {
    "address": ADDRESS,
    "input_type": fields.one_of(
        {name: name for name in TABLES}, {"holdings": "holding", "coils": "coil"}
    ),
    "state_on": _states,
    "state_off": _states,
    "delay": fields.seconds(0, LONGEST_DELAY),
}

KINDS: dict[str, Keys] = {
    "sensors": {
        **_COMMON,
        "input_type": _words("holding", "input"),
        "data_type": _words(*DATA_TYPES),
        "count": fields.whole(1, LARGEST_READ),
        **_NUMERIC,
        "zero_suppress": fields.number(0, 1e17),
        "state_class": _words(*classes.STATE),
        **_COPIES,
    },
    "binary_sensors": {
        **_COMMON,
        "input_type": _words(*TABLES),
        "bit": fields.whole(0, 15),
        "device_class": _words(*classes.BINARY),
        **_COPIES,
    },
    "switches": {
        **_COMMON,
        "write_type": _words(*WRITE_TYPES),
        "command_on": WORD,
        "command_off": WORD,
        "verify": fields.section,
        "device_class": _words(*classes.SWITCH),
    },
    "numbers": {
        **_COMMON,
        "write_type": _words(*WRITE_TYPES[:2]),
        "data_type": _words(*NUMBER_TYPES),
        **_NUMERIC,
        "step": _positive,
    },
}

REQUIRED = dict.fromkeys(KINDS, ("name", "address")) | {
    "numbers": ("name", "address", "min_value", "max_value")
}
