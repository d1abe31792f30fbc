"""Conversions between points and what devices hold, shared by the drivers."""

import math
import struct
from typing import Any

from bridge.model import Code, CommandError, Kind, Point, Value


def confirm(key: str, wanted: Value, found: Value) -> None:
    if found != wanted:
        raise CommandError(Code.NOT_APPLIED, f"{key} reads back as {found!r}, not {wanted!r}")


def from_word(point: Point, word: int) -> Value:
    """A setting's register as its value, or None if it holds none of the allowed ones."""
    if point.kind is Kind.INTEGER:
        fits = point.maximum is None or (point.minimum or 0) <= word <= point.maximum
        return word if fits else None
    values = point.options or (False, True)
    return values[word] if word < len(values) else None


def to_word(point: Point, value: Any) -> int:
    return point.options.index(value) if point.options else int(value)


def single(data: bytes, order: str) -> float | None:
    """A four-byte float, without the digits that it cannot hold."""
    (value,) = struct.unpack(f"{order}f", data)
    return float(f"{value:.7g}") if math.isfinite(value) else None


def encoded(key: str, text: str, encoding: str) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        raise CommandError(
            Code.INVALID,
            f"{key} takes Latin and Russian letters, digits and signs ({encoding}),"
            f" not {text[error.start]!r}",
        ) from None


def decoded(data: bytes, encoding: str) -> str:
    """A device's text, up to its terminator and without what cannot be shown."""
    erased = not data.strip(b"\xff")
    text = "" if erased else data.partition(b"\0")[0].decode(encoding, "ignore")
    return "".join(filter(str.isprintable, text)).strip()
