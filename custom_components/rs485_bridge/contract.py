"""The bridge's messages, as docs/topics.md defines them. Each parser raises MalformedError."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Final, Self

from homeassistant.util.json import json_loads

type Json = dict[str, Any]
type Value = bool | int | float | str | None

CONTRACT: Final = 1
BRIDGE_ID: Final = "bridge"  # the bridge describes itself as a device with this id

MAX_PAYLOAD: Final = 2 * 1024 * 1024  # several times the description of 32 tanks
MAX_PIECES: Final = 2000
MAX_TEXT: Final = 255  # the longest state that Home Assistant takes
WORD: Final = re.compile(r"[\w-]{1,200}", re.ASCII)
NUMBER: Final = (int, float)
PART_INDEX: Final[tuple[type[int | str], ...]] = (int, str)  # a line goes by its id


class MalformedError(ValueError):
    """A message does not keep to the contract."""


class OtherContractError(MalformedError):
    """The bridge speaks another version of the contract."""

    def __init__(self, contract: int) -> None:
        super().__init__(f"it follows contract {contract}, not {CONTRACT}")
        self.contract = contract


def decode(payload: str | bytes | bytearray) -> Json:
    if len(payload) > MAX_PAYLOAD:
        raise MalformedError(f"it is over {MAX_PAYLOAD} bytes long")
    try:
        message = json_loads(payload)
    except ValueError as error:
        raise MalformedError("it is not JSON") from error
    if not isinstance(message, dict):
        raise MalformedError("it is not a JSON object")
    return message


def optional[T](message: Json, key: str, *kinds: type[T]) -> T | None:
    value = message.get(key)
    if value is not None and type(value) not in kinds:
        raise MalformedError(f"`{key}` has the wrong type")
    return value


def required[T](message: Json, key: str, *kinds: type[T]) -> T:
    if (value := optional(message, key, *kinds)) is None:
        raise MalformedError(f"`{key}` is missing")
    return value


def word(message: Json, key: str) -> str:
    """A member that goes into topics and ids."""
    if not WORD.fullmatch(value := required(message, key, str)):
        raise MalformedError(f"`{key}` is not a plain word")
    return value


def items[T](message: Json, key: str, kind: type[T]) -> list[T]:
    values = optional(message, key, list) or []
    if any(type(value) is not kind for value in values):
        raise MalformedError(f"`{key}` holds an item of the wrong type")
    return values


def instant(message: Json, key: str) -> datetime:
    text = required(message, key, str)
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise MalformedError(f"`{key}` is not a time") from error


@dataclass(frozen=True, slots=True)
class Point:
    key: str
    name: str
    label: str
    index: int | None
    type: str
    platform: str | None
    unit: str | None
    precision: int | None
    device_class: str | None
    state_class: str | None
    category: str | None
    minimum: float | None
    maximum: float | None
    step: float | None
    options: tuple[str, ...]
    access: str | None  # None unless it can be written
    local: bool
    enabled: bool
    risky: bool
    lock: bool

    @classmethod
    def parse(cls, message: Json) -> Self:
        key = word(message, "key")
        return cls(
            key=key,
            name=optional(message, "name", str) or key,
            label=optional(message, "label", str) or key,
            index=optional(message, "index", int),
            type=required(message, "type", str),
            platform=optional(message, "platform", str),
            unit=optional(message, "unit", str),
            precision=optional(message, "precision", int),
            device_class=optional(message, "device_class", str),
            state_class=optional(message, "state_class", str),
            category=optional(message, "category", str),
            minimum=optional(message, "min", *NUMBER),
            maximum=optional(message, "max", *NUMBER),
            step=optional(message, "step", *NUMBER),
            options=tuple(items(message, "options", str)),
            access=optional(message, "access", str) if message.get("writable") else None,
            local=message.get("local") is True,
            enabled=message.get("enabled") is not False,
            risky=message.get("risky") is True,
            lock=message.get("lock") is True,
        )

    def is_engaged_by(self, value: Value) -> bool:
        return self.lock and value is True

    def read(self, state: Json) -> Value:
        """This point's value in a state."""
        if state.get(self.key) is None:
            return None
        match self.type:
            case "number" | "integer":
                return required(state, self.key, *NUMBER)
            case "boolean":
                return required(state, self.key, bool)
            case "timestamp":
                return instant(state, self.key).isoformat()
            case "text":
                return required(state, self.key, str)[:MAX_TEXT]
            case "enum" if state[self.key] in self.options:
                return required(state, self.key, str)
            case "enum":
                raise MalformedError(f"`{self.key}` is none of its options")
        return None


@dataclass(frozen=True, slots=True)
class Command:
    key: str
    name: str
    access: str
    platform: str | None
    category: str | None
    motion: bool
    stop: bool
    local: bool
    enabled: bool

    @classmethod
    def parse(cls, message: Json) -> Self:
        key = word(message, "key")
        return cls(
            key=key,
            name=optional(message, "name", str) or key,
            access=required(message, "access", str),
            platform=optional(message, "platform", str),
            category=optional(message, "category", str),
            motion=message.get("motion") is True,
            stop=message.get("stop") is True,
            local=message.get("local") is True,
            enabled=message.get("enabled") is not False,
        )


@dataclass(frozen=True, slots=True)
class Part:
    """The points of one state topic: a tank's, a cable's or, with no `id`, the device's own."""

    id: str | None
    uid: str
    slug: str
    name: str
    index: int | str | None
    own_device: bool
    points: Mapping[str, Point] = field(compare=False)

    @classmethod
    def parse(cls, message: Json, *, whole: bool = False) -> Self:
        return cls(
            id=None if whole else word(message, "id"),
            uid=word(message, "uid"),
            slug=word(message, "slug"),
            name=required(message, "name", str),
            index=optional(message, "index", *PART_INDEX),
            own_device=whole or message.get("own_device") is True,
            points={point.key: point for point in map(Point.parse, items(message, "points", dict))},
        )

    @property
    def kind(self) -> str | None:
        """`tank` for any tank."""
        return self.id and self.id.partition("_")[0]


@dataclass(frozen=True, slots=True, eq=False)
class Description:
    model: str
    expire_after: float
    identity: Mapping[str, str | None]
    parts: Mapping[str | None, Part]  # the device's own points come first, under None
    commands: Mapping[str, Command]
    events: tuple[str, ...]
    layout: Json
    original_slug: str  # its slug before any `former_id`
    risky: tuple[tuple[str, Point], ...]  # each with the uid of its part
    raw: Json  # as it came, for the cards and diagnostics

    @classmethod
    def parse(cls, message: Json) -> Self:
        identity = optional(message, "identity", dict) or {}
        parts = [Part.parse(message, whole=True), *map(Part.parse, items(message, "parts", dict))]
        commands = map(Command.parse, items(message, "commands", dict))
        expire_after: float = required(message, "expire_after", *NUMBER)
        if not 0 < expire_after < 1e9:
            raise MalformedError("`expire_after` is out of range")
        if len({part.uid for part in parts}) < len(parts):
            raise MalformedError("two parts have one `uid`")
        return cls(
            model=word(message, "model"),
            expire_after=expire_after,
            identity={
                key: optional(identity, key, str)
                for key in ("manufacturer", "model", "serial_number", "firmware", "hardware")
            },
            parts={part.id: part for part in parts},
            commands={command.key: command for command in commands},
            events=tuple(items(message, "events", str)),
            layout=optional(message, "layout", dict) or {},
            original_slug=word(message, "original_slug" if "original_slug" in message else "slug"),
            risky=tuple((part.uid, p) for part in parts for p in part.points.values() if p.risky),
            raw=message,
        )

    @property
    def whole(self) -> Part:
        return self.parts[None]


@dataclass(frozen=True, slots=True)
class Listing:
    """A device of the bridge's configuration, which may not have answered yet."""

    id: str
    uid: str | None
    model: str
    name: str
    enabled: bool = True
    listening: bool = False

    @classmethod
    def parse(cls, message: Json) -> Self:
        return cls(
            word(message, "id"),
            word(message, "uid"),
            word(message, "model"),
            required(message, "name", str),
            enabled=message.get("enabled") is not False,
            listening=message.get("listening") is True,
        )


@dataclass(frozen=True, slots=True)
class Info:
    version: str
    discovery: str
    discovery_prefix: str
    discovery_pieces: Mapping[str, int]  # by uid, for the configs that have been cut up
    devices: tuple[Listing, ...]

    @classmethod
    def parse(cls, message: Json) -> Self:
        if (contract := required(message, "contract", int)) != CONTRACT:
            raise OtherContractError(contract)
        required(message, "devices", list)
        prefix = optional(message, "discovery_prefix", str) or "homeassistant"
        if {"+", "#", "\0"} & set(prefix):
            raise MalformedError("`discovery_prefix` is not a topic")
        pieces = optional(message, "discovery_pieces", dict) or {}
        if any(not 0 < required(pieces, uid, int) <= MAX_PIECES for uid in pieces):
            raise MalformedError("`discovery_pieces` is out of range")
        return cls(
            version=required(message, "version", str),
            discovery=optional(message, "discovery", str) or "auto",
            discovery_prefix=prefix,
            discovery_pieces=pieces,
            devices=tuple(map(Listing.parse, items(message, "devices", dict))),
        )
