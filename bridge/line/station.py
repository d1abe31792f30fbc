"""A device as its line sees it."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bridge.model import Link
from bridge.protocols.request import Request

SLACK = 0.1  # seconds allowed for the adapter, a gateway and the network
LATE_LIMIT = 30.0  # a reply later than this is no longer expected
ELEKTROPRIBOR_GAP = 0.025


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
    garbled: int = field(default=0, init=False)  # those in a row that brought something else
    doubled: int = field(default=0, init=False)  # replies in a row that came twice
    wrong_model: str = field(default="", init=False)
    _silent_since: float = field(default=0.0, init=False)
    _owed: list[tuple[Hashable, float]] = field(default_factory=list, init=False)

    @property
    def gap(self) -> float:
        """The silence that it needs before a request."""
        if self.link.protocol == "elektropribor":
            return ELEKTROPRIBOR_GAP
        return max(self.link.framing.seconds(3.5), 0.00175)

    def obeys(self, frame: bytes) -> bool:
        return self.overhears is not None and bool(self.overhears(self.link.address).search(frame))

    def time_limit(self, request: Request[Any]) -> float:
        sizes = len(request.frame), request.reply_size
        wait = self.allowance(*sizes) + SLACK if self.timeout is None else self.timeout
        return self.link.framing.seconds(sum(sizes)) + wait

    def missed(self, shape: Hashable, now: float, garbled: bool) -> None:
        """Note a request that went unanswered. Its reply may yet come."""
        if not self.failures:
            self._silent_since = now
        self.failures += 1
        self.garbled = self.garbled + 1 if garbled else 0
        self._owe(shape, now)

    def answered(self, shape: Hashable, now: float, refused: bool) -> None:
        """Note a reply. A device answers in order, so nothing older can follow it."""
        self.failures = self.garbled = 0
        shapes = self._shapes(now)
        if shape in shapes or (refused and shapes):
            # It may be a late one, and then the request just sent is still unanswered.
            # A refusal does not show which request it belongs to, so it settles nothing.
            self._owe(shape, now)
            del self._owed[: 0 if refused else shapes.index(shape) + 1]
        else:
            self._owed.clear()

    def may_be_busy(self, now: float) -> bool:
        return self.failures > 0 and now - self._silent_since < self.patience

    def owed_since(self, shape: Hashable) -> float | None:
        if not self._owed:
            return None
        return max((time for owed, time in self._owed if owed == shape), default=None)

    def fence(self, request: Request[Any], now: float) -> Request[Any] | None:
        """What to ask first, if a late reply could pass for the answer to `request`."""
        shapes = self._shapes(now)
        if request.shape not in shapes:
            return None
        return max(
            (probe for probe in self.probes(self.link) if probe.shape != request.shape),
            key=lambda probe: shapes.index(probe.shape) if probe.shape in shapes else len(shapes),
            default=None,
        )

    def _owe(self, shape: Hashable, now: float) -> None:
        self._owed = [debt for debt in self._owed if now - debt[1] < LATE_LIMIT]
        self._owed.append((shape, now))

    def _shapes(self, now: float) -> list[Hashable]:
        return [shape for shape, time in self._owed if now - time < LATE_LIMIT]
