"""The entries of a description: where each value is, and what its registers mean."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from bridge.devices.modbus.formats import STRING, Format
from bridge.devices.modbus.spans import Span
from bridge.model import Json, Value

ONCE = math.inf  # the interval of an entry that is read only as the device comes online


@dataclass(frozen=True, kw_only=True)
class Entry(ABC):
    kind: ClassVar[str]  # the list of the configuration that it is in
    key: str
    name: str
    source: Span  # where its value is read
    interval: float
    alarm: bool = False
    device_class: str | None = None
    written: Json = field(default_factory=dict, compare=False)  # its keys, for `check` to print

    @abstractmethod
    def value(self, words: Sequence[int]) -> Value: ...

    @property
    def alarm_key(self) -> str:
        """Of the point that is on while the value is neither zero, off nor empty."""
        return f"{self.key}_alarm"


@dataclass(frozen=True, kw_only=True)
class Sensor(Entry):
    kind = "sensors"
    format: Format
    unit: str | None = None
    state_class: str | None = None
    minimum: float = -math.inf
    maximum: float = math.inf
    zero_suppress: float = 0

    @property
    def counts(self) -> bool:
        return self.state_class == "total_increasing"

    def value(self, words: Sequence[int]) -> Value:
        if self.format.data_type == STRING:
            return self.format.text(words)
        if self.counts and self.format.saturated(words):
            return None
        if (number := self.format.number(words)) is None:
            return None
        number = min(max(number, self.minimum), self.maximum)
        return self.format.rounded(0 if abs(number) <= self.zero_suppress else number)


@dataclass(frozen=True, kw_only=True)
class BinarySensor(Entry):
    kind = "binary_sensors"
    bit: int = 0

    def value(self, words: Sequence[int]) -> Value:
        return bool(words[0] >> self.bit & 1)

    @property
    def alarm_key(self) -> str:
        return self.key


@dataclass(frozen=True, kw_only=True)
class Switch(Entry):
    kind = "switches"
    target: Span
    many: bool  # written with function 15 or 16
    command_on: int
    command_off: int
    state_on: tuple[int, ...]
    state_off: tuple[int, ...]
    delay: float  # that the device may take to show the new state

    def value(self, words: Sequence[int]) -> Value:
        if words[0] in self.state_on:
            return True
        return False if words[0] in self.state_off else None


@dataclass(frozen=True, kw_only=True)
class Number(Entry):
    kind = "numbers"
    format: Format
    many: bool
    minimum: float
    maximum: float
    step: float
    unit: str | None = None

    def value(self, words: Sequence[int]) -> Value:
        """None outside its range, as with every setting: Home Assistant would refuse it."""
        if (number := self.format.number(words)) is None:
            return None
        number = self.format.rounded(number)
        return number if self.minimum <= number <= self.maximum else None
