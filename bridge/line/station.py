"""A device as its line sees it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bridge.line.pending import PendingReplies
from bridge.model import Link
from bridge.protocols.catalog import gap
from bridge.protocols.request import Request

SLACK = 0.1  # seconds allowed for the adapter, a gateway and the network
FAILURES = 3  # in a row, after which a device is taken for dead
SHAKY = 600.0  # seconds for which a device that missed a request, and came back, gets twice as many


class Debounced:
    """A flag that comes on when something is seen more often than not, and goes off as slowly."""

    def __init__(self) -> None:
        self.score = 0
        self.on = False

    def note(self, seen: bool) -> None:
        if seen or self.score:
            self.score = min(self.score + 1, 2 * FAILURES) if seen else self.score - 1
            self.on = self.score >= (1 if self.on else FAILURES)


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
    garbled: Debounced = field(
        default_factory=Debounced, init=False
    )  # in those, something else came
    doubled: Debounced = field(default_factory=Debounced, init=False)  # its replies come twice
    doubted: bool = field(default=False, init=False)  # a stranger's reply may have passed for its
    wrong_model: str = field(default="", init=False)
    pending: PendingReplies = field(default_factory=PendingReplies, init=False)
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
            self.failures, self.garbled = 0, Debounced()
        self.first_answer, self.last_answer = min(self.first_answer, now), now

    @property
    def dead(self) -> bool:
        shaky = self.first_miss < self._shaky_until
        return self.failures >= (2 * FAILURES if shaky else FAILURES)

    def may_be_busy(self, now: float) -> bool:
        return self.failures > 0 and now - self.first_miss < self.patience

    def fence(self, request: Request[Any], now: float) -> Request[Any] | None:
        """What to ask first, if something late could pass for the answer to `request`."""
        if not self.pending.could_answer(request, now):
            return None
        probes = [probe for probe in self.probes(self.link) if probe.shape != request.shape]
        return self.pending.best_fence(probes)
