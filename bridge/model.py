"""The vocabulary that every layer shares."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from functools import cached_property
from typing import Any

Value = bool | int | float | str | None
Values = Mapping[str, Value]
Json = dict[str, Any]

Clock = Callable[[], float]
"""Wall time in seconds since the epoch. Intervals use the event loop's own clock."""


class Parity(StrEnum):
    NONE = "none"
    EVEN = "even"
    ODD = "odd"
    NINTH_BIT = "ninth_bit"  # mark on a request's first byte, space on the rest


@dataclass(frozen=True)
class Framing:
    """Serial settings. There are always eight data bits."""

    baudrate: int = 9600
    parity: Parity = Parity.NONE
    stopbits: int = 1

    def seconds(self, size: float) -> float:
        """How long `size` bytes occupy the wire."""
        bits = (9 if self.parity is Parity.NONE else 10) + self.stopbits
        return size * bits / self.baudrate

    def __str__(self) -> str:
        if self.parity is Parity.NINTH_BIT:
            return f"{self.baudrate} with a ninth bit"
        return f"{self.baudrate} 8{self.parity[0].upper()}{self.stopbits}"


@dataclass(frozen=True)
class Link:
    """How a device is reached on its line."""

    protocol: str
    address: int
    framing: Framing


class Access(IntEnum):
    READ = 0
    CONTROL = 1
    SERVICE = 2

    def __str__(self) -> str:
        return self.name.lower()


class Kind(StrEnum):
    NUMBER = "number"
    INTEGER = "integer"
    BOOLEAN = "boolean"
    ENUM = "enum"
    TEXT = "text"
    TIMESTAMP = "timestamp"
    ROWS = "rows"  # a list of pairs of numbers, as an argument only


class Category(StrEnum):
    CONFIG = "config"
    DIAGNOSTIC = "diagnostic"


@dataclass(frozen=True)
class Point:
    """One value of a device or a part, one argument of a command, or one option of a model."""

    key: str
    name: str
    kind: Kind = Kind.NUMBER
    unit: str | None = None
    device_class: str | None = None  # in Home Assistant's terms, as is state_class
    state_class: str | None = None
    precision: int | None = None
    category: Category | None = None
    enabled: bool = True  # whether its entity starts enabled
    entity: bool = True  # False for a value that only cards and programs read
    alarm: bool = False  # each change is an event
    write: Access | None = None  # the level that may write it
    local: bool = False  # kept by the bridge, so a write needs no device
    minimum: float | None = None  # for text, these bound the length
    maximum: float | None = None
    step: float | None = None
    options: tuple[str, ...] = ()
    required: bool = False  # as an argument
    default: Value = None  # of a local setting or an option
    risky: bool = False  # a careless write can move a machine or take a protection away
    lock: bool = False  # Home Assistant also shows it as a lock; locked is true
    custom: bool = False  # named by the user, so its key means nothing to a translation or a card

    @property
    def label(self) -> str:
        """The key without its number: all of `setpoint_K_enabled` share one translation."""
        return "custom" if self.custom else re.sub(r"_\d+(?=_|$)", "_n", self.key)

    @property
    def index(self) -> int | None:
        number = re.search(r"_(\d+)(?=_|$)", self.key)
        return int(number[1]) if number and not self.custom else None


@dataclass(frozen=True)
class Command:
    key: str
    name: str
    access: Access = Access.CONTROL
    arguments: tuple[Point, ...] = ()
    category: Category | None = None
    motion: bool = False  # moves a machine: expires soon and is never resent
    expiry: float = 5.0  # seconds that a motion may wait for the wire
    stop: bool = False  # at most one: it goes first, cancels what waits, and is always taken
    destructive: bool = False  # needs `confirm: true`
    local: bool = False  # answered by the bridge, with or without the device
    enabled: bool = True  # whether its button starts enabled

    @property
    def button(self) -> bool:
        """Whether a bare press is a whole, harmless way to ask for it."""
        needs_more = self.destructive or any(argument.required for argument in self.arguments)
        return self.access > Access.READ and not needs_more


@dataclass(frozen=True)
class Part:
    """A tank, a cable or a line: a group of points with a state topic of its own."""

    key: str
    name: str
    points: tuple[Point, ...]
    own_device: bool = False  # Home Assistant shows it as a device under its parent

    @cached_property
    def by_key(self) -> dict[str, Point]:
        return {point.key: point for point in self.points}


@dataclass(frozen=True)
class Identity:
    manufacturer: str
    model: str
    serial_number: str | None = None
    firmware: str | None = None
    hardware: str | None = None


@dataclass(frozen=True)
class Description:
    identity: Identity
    points: tuple[Point, ...] = ()
    parts: tuple[Part, ...] = ()
    commands: tuple[Command, ...] = ()
    events: tuple[str, ...] = ()
    layout: Values = field(default_factory=dict)  # facts for drawing it, such as sensor spacing

    @cached_property
    def by_key(self) -> dict[str, Point]:
        return {point.key: point for point in self.points}


@dataclass(frozen=True)
class Event:
    time: float
    type: str
    part: str | None = None
    data: Json = field(default_factory=dict)
    origin: str | None = None  # names a record in the device's own log, so it is journalled once


@dataclass(frozen=True)
class Sample:
    """One slot of an archive."""

    time: int
    offset: int  # of the device's clock from UTC, in seconds
    value: float
    status: int
    rank: int = 0  # of two values for one time, the one that the device wrote later ranks higher


class Code(StrEnum):
    INVALID = "invalid"
    FORBIDDEN = "forbidden"
    OFFLINE = "offline"
    REFUSED = "refused"
    NOT_APPLIED = "not_applied"
    UNKNOWN_OUTCOME = "unknown_outcome"
    EXPIRED = "expired"
    CANCELLED = "cancelled"
    BUSY = "busy"


class CommandError(Exception):
    """A set or a command did not succeed. `reason` is a word that programs can translate."""

    def __init__(self, code: Code, message: str, reason: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason


class ExchangeError(Exception):
    """A request got no usable answer."""


class NoReplyError(ExchangeError):
    """Nothing that answers the request came in time."""


class PortError(NoReplyError):
    """The port is closed, so the request was not sent."""


class RefusalError(ExchangeError):
    """The device answered that it cannot or will not."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class WrongModelError(ExchangeError):
    """The answer cannot have come from the configured model."""


class StoreError(Exception):
    """The data folder cannot be used."""
