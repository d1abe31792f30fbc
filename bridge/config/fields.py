"""Validators that turn typed text into values. Each raises voluptuous's Invalid."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import Any, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, available_timezones

import voluptuous as vol

from bridge.config.tree import Section
from bridge.line.openers import opener_for
from bridge.model import Kind, Point
from bridge.values import HEXADECIMAL, allowed, parsed, quoted

T = TypeVar("T")
Validator = Callable[[Any], Any]

LONGEST_TEXT = 1000
LOOKALIKES = str.maketrans("aeopcyxk", "аеорсухк")


def nearest(word: str, known: Iterable[str]) -> str:
    names = list(known)
    if close := difflib.get_close_matches(word[:100].lower(), names, 1, 0.5):
        return f"did you mean `{close[0]}`?"
    return "it takes " + ", ".join(names[:20])


@lru_cache(maxsize=256)
def squeezed(word: str) -> str:
    """Without case, separators, or the difference between Latin and Cyrillic look-alikes."""
    return re.sub(r"[\s_\-‐–—]", "", word.casefold()).translate(LOOKALIKES)


def text(value: object) -> str:
    if not isinstance(value, str):
        raise vol.Invalid("takes one value; put text that starts with { or [ in quotes")
    if len(value) > LONGEST_TEXT or re.search(
        r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", value
    ):
        raise vol.Invalid(f"takes one line of up to {LONGEST_TEXT} characters")
    return str(value)


def section(value: object) -> Section:
    if not isinstance(value, Section):
        raise vol.Invalid("takes keys and values, each on an indented line as `key: value`")
    return value


def sections(value: object) -> list[Section]:
    items: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(item, Section) for item in items):
        raise vol.Invalid("takes a list of entries, each of which starts like `- name: Energy`")
    return items


def one_of(
    choices: Mapping[str, T], aliases: Mapping[str, str] | None = None
) -> Callable[[Any], T]:
    spellings = {squeezed(name): name for name in choices}
    spellings |= {
        squeezed(alias): name for alias, name in (aliases or {}).items() if name in choices
    }

    def validate(value: object) -> T:
        word = text(value)
        if squeezed(word) not in spellings:
            raise vol.Invalid(f"cannot be {quoted(word)}; {nearest(word, choices)}")
        return choices[spellings[squeezed(word)]]

    return validate


def of_point(point: Point) -> Validator:
    if point.kind is Kind.ENUM:
        return one_of({option: option for option in point.options})

    def validate(value: object) -> Any:
        word = text(value).strip()
        if HEXADECIMAL.fullmatch(word):
            word = str(int(word, 16))
        elif point.key == "firmware":
            word = word.lstrip("vV")
        try:
            return parsed(point, word.replace(",", ".") if point.kind is Kind.NUMBER else word)
        except ValueError:
            raise vol.Invalid(f"takes {allowed(point)}, not {quoted(str(value))}") from None

    return validate


def whole(minimum: int, maximum: int) -> Validator:
    return of_point(Point("", "", Kind.INTEGER, minimum=minimum, maximum=maximum))


def number(minimum: float, maximum: float) -> Validator:
    return of_point(Point("", "", minimum=minimum, maximum=maximum))


seconds = number


def each(validator: Callable[[Any], T]) -> Callable[[Any], tuple[T, ...]]:
    """A list, or a single value that stands for a list of one."""

    def validate(value: object) -> tuple[T, ...]:
        return tuple(map(validator, value if isinstance(value, list) else [value]))

    return validate


def topic(value: object) -> str:
    word = text(value).strip().strip("/")
    levels = word.split("/")
    if re.search(r"[+#]|^\$", word) or not word.isprintable() or not all(levels) or len(word) > 200:
        raise vol.Invalid("takes a topic such as rs485 or plant/rs485, without + or #")
    return word


def port(value: object) -> str:
    word = text(value).strip()
    try:
        opener_for(word)
    except ValueError as error:
        raise vol.Invalid(f"is not a port; {error}") from None
    return word


def server(value: object) -> dict[str, Any]:
    """The value is never quoted, as it may hold a password."""
    word = text(value).strip()
    if "@" in word:
        raise vol.Invalid("takes no login; give it as `username` and `password`")
    try:
        url = urlsplit(word if "://" in word else f"mqtt://{word}")
        tls = {"mqtt": False, "tcp": False, "mqtts": True, "ssl": True}[url.scheme]
        if url.hostname and url.hostname.encode("idna") and url.path in ("", "/"):
            return {"host": url.hostname, "port": url.port or (8883 if tls else 1883), "tls": tls}
    except (ValueError, KeyError):
        pass
    raise vol.Invalid("takes mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS")


def zone(value: object) -> tzinfo:
    word = text(value).strip()
    if offset := re.fullmatch(r"(?i)(?:UTC|GMT)? ?([-+])([01]?[0-9])(?::?([0-5][0-9]))?", word):
        delta = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-delta if offset[1] == "-" else delta)
    if re.fullmatch(r"UTC|[A-Z]\w+(/[\w+-]+)+", word, re.ASCII):  # listing all takes 40 ms
        with suppress(LookupError, OSError, ValueError):
            return ZoneInfo(word)
    names = _zones()
    if word.lower() in names:
        return ZoneInfo(names[word.lower()])
    close = difflib.get_close_matches(word[:100].lower(), names, 1)
    hint = f"; did you mean `{names[close[0]]}`?" if close else ""
    raise vol.Invalid(f"takes a zone such as Europe/Kyiv, or an offset such as +02:00{hint}")


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
