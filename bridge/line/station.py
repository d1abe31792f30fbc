"""A device as its line sees it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bridge.line.debts import Debts
from bridge.model import Link
from bridge.protocols.request import Request

SLACK = 0.1  # seconds allowed for the adapter, a gateway and the network
ELEKTROPRIBOR_GAP = 0.025
FAILURES = 3  # in a row, after which a device is taken for dead
SHAKY = 600.0  # seconds for which a device that missed a request, and came back, gets twice as many


def gap(link: Link) -> float:
    """The silence that a device needs before a request."""
    if link.protocol == "elektropribor":
        return ELEKTROPRIBOR_GAP
    return max(link.framing.seconds(3.5), 0.00175)


class Habit:
    """Something that a device does more often than not. It takes a while to form, and to lapse."""

    def __init__(self) -> None:
        self.score = 0
        self.formed = False

    def note(self, seen: bool) -> None:
        if seen or self.score:
            self.score = min(self.score + 1, 2 * FAILURES) if seen else self.score - 1
            self.formed = self.score >= (1 if self.formed else FAILURES)


@dataclass(eq=False)
class Station:
    name: str
    link: Link
    allowance: Callable[[int, int], float]
    """Seconds that it may take over a request and a reply of these sizes, beyond the wire."""
    probes: Callable[[Link], Sequence[Request[Any]]]
    """Two short, harmless reads whose replies cannot be confused with each other."""
    timeout: float | None = None  # set by the user, in place of the allowance
    patience: float = 0.0  # a silence this short is no outage
    spacing: Callable[[int, int], float] | None = None
    """Least time from the start of this request to the start of the next to any spaced station."""
    overhears: Callable[[int], re.Pattern[bytes]] | None = None
    """What it would obey at an address, even in the middle of another device's frame."""

    failures: int = field(default=0, init=False)  # exchanges in a row without a reply
    garbled: Habit = field(default_factory=Habit, init=False)  # in those, something else came
    doubled: Habit = field(default_factory=Habit, init=False)  # its replies come twice
    wrong_model: str = field(default="", init=False)
    debts: Debts = field(default_factory=Debts, init=False)
    first_miss: float = field(default=0.0, init=False)  # of the latest run of failures
    last_miss: float = field(default=0.0, init=False)
    first_answer: float = field(default=math.inf, init=False)  # since it was last taken for dead
    last_answer: float = field(default=-math.inf, init=False)
    _shaky_until: float = field(default=-math.inf, init=False)

    @property
    def gap(self) -> float:
        return gap(self.link)

    def obeys(self, frame: bytes) -> bool:
        return self.overhears is not None and bool(self.overhears(self.link.address).search(frame))

    def time_limit(self, request: Request[Any]) -> float:
        sizes = len(request.frame), request.reply_size
        wait = self.allowance(*sizes) + SLACK if self.timeout is None else self.timeout
        return self.link.framing.seconds(sum(sizes)) + wait

    def missed(self, now: float, garbled: bool) -> None:
        if not self.failures:
            self.first_miss = now
        self.failures += 1
        self.last_miss = now
        self.garbled.note(garbled)
        if self.dead:
            self.first_answer = math.inf

    def answered(self, now: float) -> None:
        if self.failures:
            if not self.dead:
                self._shaky_until = now + SHAKY
            self.failures, self.garbled = 0, Habit()
        self.first_answer, self.last_answer = min(self.first_answer, now), now

    @property
    def dead(self) -> bool:
        shaky = self.first_miss < self._shaky_until
        return self.failures >= (2 * FAILURES if shaky else FAILURES)

    def may_be_busy(self, now: float) -> bool:
        return self.failures > 0 and now - self.first_miss < self.patience

    def fence(self, request: Request[Any], now: float) -> Request[Any] | None:
        """What to ask first, if something late could pass for the answer to `request`."""
        if not self.debts.endanger(request, now):
            return None
        probes = [probe for probe in self.probes(self.link) if probe.shape != request.shape]
        return self.debts.best_fence(probes)
