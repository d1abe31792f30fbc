"""What the driver asks of a unit, whichever protocol it speaks.

A reply that cannot be true, such as one of all zeros, raises ImpossibleError.
"""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, NamedTuple, Self

from bridge.devices.items import ImpossibleError
from bridge.devices.ukt12.codes import (
    ALL_ONES,
    MOST_SENSORS,
    SENSOR_ERROR,
    Degrees,
    inputs_in,
    temperature,
)
from bridge.line.wire import Wire
from bridge.model import Identity, Link
from bridge.protocols.request import Request

ERASED = (0xFF, ALL_ONES, SENSOR_ERROR)

Cables = Mapping[int, int]  # the number of sensors on each input in use
InputFaults = dict[str, Sequence[int]]
"""Under the name of a mask, the inputs that it marks. Under `errors`, the code of each input."""


class Layout(NamedTuple):
    cables: Cables
    impossible_count: int = 0  # a number of sensors that no cable can have
    input_faults: InputFaults | None = None  # those that came in the same reply


class Temperatures(NamedTuple):
    cable: int
    words: Sequence[int] = ()  # none if the cable could not be read
    degrees: Degrees = ()
    blank: bool = False  # they came in a reply of all zeros or all ones
    error: int | None = None  # the unit's code, where it comes with them

    @classmethod
    def of(cls, cable: int, words: Sequence[int], blank: bool, error: int | None = None) -> Self:
        return cls(cable, words, tuple(map(temperature, words)), blank, error)


Answer = Layout | Temperatures | int  # the last is the unit's error code


class Checks(NamedTuple):
    """What a sweep reads besides the temperatures."""

    layout: bool
    error: bool


class Dialect(ABC):
    @abstractmethod
    def probes(self, link: Link) -> Sequence[Request[Any]]: ...

    @abstractmethod
    async def identity(self, wire: Wire) -> Identity: ...

    @abstractmethod
    async def layout(self, wire: Wire) -> Layout: ...

    @abstractmethod
    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures: ...

    @abstractmethod
    async def error(self, wire: Wire) -> int: ...

    @abstractmethod
    def input_faults(self) -> Mapping[str, Callable[[Wire], Awaitable[InputFaults]]]:
        """The reads of the faults of single inputs, each under its name in `faults`."""

    @abstractmethod
    async def raw_inputs(self, wire: Wire) -> dict[str, int]:
        """The result of `read_inputs`."""

    @abstractmethod
    def configure(self, link: Link, step: int) -> Request[Any]: ...

    @abstractmethod
    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]: ...


def layout_from(absent: int, counts: Sequence[int]) -> Layout:
    """From the presence mask, in which 0 means present, and each input's number of sensors."""
    present = {n: counts[n - 1] for n in inputs_in(~absent)}
    if present and set(counts) in ({0}, {0xFF}, {ALL_ONES}):
        raise ImpossibleError("its list of cables is blank")
    cables = {n: count for n, count in present.items() if 0 < count <= MOST_SENSORS}
    # An empty input's count may hold anything, so it is evidence only when there is no other.
    evidence = [count for count in present.values() if count]
    largest = max(evidence or [count for count in counts if count not in ERASED], default=0)
    return Layout(cables, largest if largest > MOST_SENSORS else 0)


def is_blank(words: Sequence[int]) -> bool:
    return words[0] in (0, ALL_ONES) and words.count(words[0]) == len(words)


def not_all_ones(word: int) -> int:
    if word == ALL_ONES:
        raise ImpossibleError("it answers with all ones")
    return word


def marked_inputs(mask: int) -> list[int]:
    return inputs_in(not_all_ones(mask))
