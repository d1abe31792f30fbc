"""Checks a value from outside against its point, and writes times."""

import math
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any

from bridge.model import Kind, Point, Sample

BOOLEANS = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
DECIMAL = re.compile(r"[-+]?([0-9]{1,20}(\.[0-9]{0,20})?|\.[0-9]{1,20})([eE][-+]?[0-9]{1,2})?")
HEXADECIMAL = re.compile("0[xX][0-9a-fA-F]{1,8}")
LONGEST_QUOTE = 40


def iso(time: float, timespec: str = "milliseconds") -> str:
    if timespec != "milliseconds":
        return datetime.fromtimestamp(time, UTC).isoformat(timespec=timespec).replace("+00:00", "Z")
    second, microsecond = divmod(round(time * 1e6), 1_000_000)
    return f"{_iso_second(second)}.{microsecond // 1000:03}Z"


@lru_cache(maxsize=4)  # every state has a time, and many share their second
def _iso_second(second: int) -> str:
    return iso(second, "seconds").removesuffix("Z")


def sample_time(sample: Sample) -> datetime:
    """As the device's clock showed it, with its offset."""
    return datetime.fromtimestamp(sample.time, timezone(timedelta(seconds=sample.offset)))


def quoted(value: object) -> str:
    """A stranger's value, short and on one line, for a message."""
    text = repr(value)
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"


def allowed(point: Point) -> str:
    """What a point takes, in words."""
    bounds = "" if point.maximum is None else f" from {point.minimum:.16g} to {point.maximum:.16g}"
    return {
        Kind.NUMBER: f"a number{bounds}",
        Kind.INTEGER: f"a whole number{bounds}",
        Kind.BOOLEAN: "true or false",
        Kind.ENUM: "one of " + ", ".join(point.options),
        Kind.TEXT: f"text of up to {point.maximum} printable characters",
        Kind.TIMESTAMP: "an ISO 8601 time, such as 2026-03-01T08:00:00+02:00",
        Kind.ROWS: f"a list of{bounds.removeprefix(' from')} pairs of numbers",
    }[point.kind]


def parsed(point: Point, text: str, zone: tzinfo = UTC) -> Any:
    """The value that a person typed. Raises ValueError."""
    word = text.strip()
    value: object = text
    if point.kind is Kind.BOOLEAN:
        value = BOOLEANS.get(word.lower(), text)
    elif point.kind is Kind.ENUM:
        value = word.lower()
    elif point.kind in (Kind.NUMBER, Kind.INTEGER) and DECIMAL.fullmatch(word):
        value = int(word) if word.lstrip("+-").isdigit() else float(word)
    return checked(point, value, zone)


def checked(point: Point, value: object, zone: tzinfo = UTC) -> Any:
    """A JSON value as the point's own type; a time becomes seconds. Raises ValueError."""
    result = _converted(point, value, zone)
    if result is not None and point.maximum is not None:
        size = len(result) if isinstance(result, str | list) else result
        if not (point.minimum or 0) <= size <= point.maximum:
            result = None
    if result is None:
        raise ValueError(f"{point.key} takes {allowed(point)}, not {quoted(value)}")
    return result


def _is_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e18 and math.isfinite(value)


def _converted(point: Point, value: Any, zone: tzinfo) -> Any:
    match point.kind:
        case Kind.NUMBER if _is_number(value):
            return float(value)
        case Kind.INTEGER if _is_number(value) and value == int(value):
            return int(value)
        case Kind.BOOLEAN if isinstance(value, bool):
            return value
        case Kind.ENUM if (isinstance(value, str) or _is_number(value)) and (
            str(value) in point.options
        ):
            return str(value)
        case Kind.TEXT if isinstance(value, str) and value.isprintable():
            return value
        case Kind.TIMESTAMP if isinstance(value, str):
            return _seconds(value, zone)
        case Kind.ROWS if isinstance(value, list) and all(map(_is_pair, value)):
            return value
    return None


def _is_pair(row: object) -> bool:
    return isinstance(row, list) and len(row) == 2 and all(map(_is_number, row))


def _seconds(text: str, zone: tzinfo) -> float | None:
    try:
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()
    except (ValueError, OverflowError):
        return None
