"""What can go wrong on a line: by seeded chance, or once and on cue."""

import difflib
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

Matcher = bytes | Callable[[bytes], bool]
"""Picks requests: by their first bytes, or by a test."""

SWITCHES = ("echo", "echo_pieces", "babble")
CHANCES = (
    "noise",
    "fragments",
    "late",
    "lost_request",
    "lost_reply",
    "flip",
    "flip_request",
    "foreign",
)
DURATIONS = ("late_by", "other_master")
NAMES = (*SWITCHES, *CHANCES, *DURATIONS, "seed")


@dataclass(frozen=True)
class Mishap:
    """What befalls one reply."""

    drop: bool = False
    delay: float = 0.0
    flip: int | None = None  # which bit, counted from the first byte's lowest
    foreign: bool = False
    before: bytes = b""
    after: bytes = b""
    fragments: bool = False


NO_MISHAP = Mishap()


@dataclass(slots=True)
class Faults:
    """Any field but `seed` may be changed while the line runs. Chances are for each exchange."""

    seed: int = 0
    echo: bool = False  # the adapter hears itself
    echo_pieces: bool = False  # the same, delivered in pieces
    babble: bool = False  # a device sends without end, from the next request on
    noise: float = 0.0  # stray 0x00 or 0xFF bytes around a reply
    fragments: float = 0.0  # a reply is delivered in pieces, 35 ms apart
    late: float = 0.0
    lost_request: float = 0.0
    lost_reply: float = 0.0
    flip: float = 0.0  # one bit of a reply
    flip_request: float = 0.0
    foreign: float = 0.0  # the reply comes from another address
    late_by: float = 2.0  # a late reply is held back for up to this many seconds
    other_master: float = 0.0  # mean seconds between another master's requests; 0 for none
    dice: random.Random = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.dice = random.Random(self.seed)

    @classmethod
    def parse(cls, text: str) -> Self:
        """From text such as `echo,noise=0.05,late=0.01`. A bare name means 1."""
        settings: dict[str, Any] = {}
        for item in filter(None, map(str.strip, text.split(","))):
            name, equals, value = map(str.strip, item.partition("="))
            name = name.lower().replace("-", "_")
            settings[name] = _setting(name, value if equals else "1")
        return cls(**settings)

    def strikes(self, chance: float) -> bool:
        return chance > 0 and self.dice.random() < chance

    def any_bit(self, frame: bytes) -> int:
        return self.dice.randrange(8 * len(frame))

    def mishap(self, reply: bytes) -> Mishap:
        """Roll the dice for one reply."""
        mishap = NO_MISHAP
        if self.strikes(self.lost_reply):
            return Mishap(drop=True)
        if self.strikes(self.late):
            mishap = replace(mishap, delay=self.dice.uniform(0.1, 1) * self.late_by)
        if self.strikes(self.flip):
            mishap = replace(mishap, flip=self.any_bit(reply))
        if self.strikes(self.foreign):
            mishap = replace(mishap, foreign=True)
        if self.strikes(self.fragments):
            mishap = replace(mishap, fragments=True)
        if self.strikes(self.noise):
            before, after = self.dice.choice(((1, 0), (0, 1), (1, 1), (2, 0), (0, 2)))
            mishap = replace(mishap, before=self._strays(before), after=self._strays(after))
        return mishap

    def _strays(self, count: int) -> bytes:
        return bytes(self.dice.choices((0x00, 0xFF), k=count))


def _setting(name: str, text: str) -> bool | int | float:
    if name not in NAMES:
        hint = "".join(f" Did you mean {n!r}?" for n in difflib.get_close_matches(name, NAMES, 1))
        raise ValueError(f"There is no fault {name!r}.{hint} The faults are {', '.join(NAMES)}.")
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if name in SWITCHES:
        valid, wanted = number in (0, 1), "no value, or 0 or 1"
    elif name in CHANCES:
        valid, wanted = 0 <= number <= 1, "a probability from 0 to 1"
    elif name in DURATIONS:
        valid, wanted = number == 0 or 0.001 <= number <= 86400, "seconds, from 0.001 to 86400"
    else:
        valid, wanted = number.is_integer(), "a whole number"
    if not valid:
        raise ValueError(f"The fault {name!r} takes {wanted}, not {text!r}.")
    if name in SWITCHES:
        return bool(number)
    return int(number) if name == "seed" else number


def flipped(frame: bytes, bit: int) -> bytes:
    damaged = bytearray(frame)
    damaged[bit // 8 % len(frame)] ^= 1 << bit % 8
    return bytes(damaged)


class Script:
    """Mishaps that wait for their request. Each happens once, in the order given."""

    def __init__(self) -> None:
        self._waiting: list[tuple[Matcher, Mishap]] = []

    def __len__(self) -> int:
        return len(self._waiting)

    def add(self, matcher: Matcher, mishap: Mishap) -> None:
        self._waiting.append((matcher, mishap))

    def take(self, request: bytes) -> Mishap | None:
        for index, (matcher, mishap) in enumerate(self._waiting):
            if matcher(request) if callable(matcher) else request.startswith(matcher):
                del self._waiting[index]
                return mishap
        return None
