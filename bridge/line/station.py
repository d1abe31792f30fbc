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
    """Seconds that the model may take over a request and a reply of these sizes, beyond the wire."""
    probes: Callable[[], Sequence[Request[Any]]] = tuple
    """Two short, harmless reads whose replies cannot be confused with each other."""
    timeout: float | None = None  # set by the user, in place of the allowance
    patience: float = 0.0  # a silence this short is no outage
    spacing: Callable[[int, int], float] | None = None
    """Least time from the start of this request to the start of the next to any spaced station."""
    overhears: Callable[[], re.Pattern[bytes]] | None = None
    """What it would obey even in the middle of another device's frame."""

    failures: int = 0  # exchanges in a row without a reply
    garbled: int = 0  # those of them that brought back something else
    doubled: int = 0  # replies in a row that came twice
    wrong_model: str = ""
    _owed: list[tuple[Hashable, float]] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """The silence that it needs before a request."""
        if self.link.protocol == "elektropribor":
            return ELEKTROPRIBOR_GAP
        return max(self.link.framing.seconds(3.5), 0.00175)

    def time_limit(self, request: Request[Any]) -> float:
        sizes = len(request.frame), request.reply_size
        wait = self.allowance(*sizes) + SLACK if self.timeout is None else self.timeout
        return self.link.framing.seconds(sum(sizes)) + wait

    def owe(self, shape: Hashable, now: float) -> None:
        """Note a request that went unanswered, as its reply may yet come."""
        self._owed = [debt for debt in self._owed if now - debt[1] < LATE_LIMIT]
        self._owed.append((shape, now))

    def settle(self, shape: Hashable, now: float) -> None:
        """Note a reply. A device answers in order, so nothing older can follow it."""
        shapes = self._shapes(now)
        if shape in shapes:
            # It may be the late one, and then the request just sent is unanswered.
            self.owe(shape, now)
            del self._owed[: shapes.index(shape) + 1]
        else:
            self._owed.clear()

    def owed_since(self, shape: Hashable) -> float | None:
        return max((time for owed, time in self._owed if owed == shape), default=None)

    def owes_anything(self, now: float) -> bool:
        return bool(self._shapes(now))

    def fence(self, request: Request[Any], now: float) -> Request[Any] | None:
        """What to ask first, if a late reply could pass for the answer to `request`."""
        shapes = self._shapes(now)
        if request.shape not in shapes:
            return None
        return max(
            (probe for probe in self.probes() if probe.shape != request.shape),
            key=lambda probe: shapes.index(probe.shape) if probe.shape in shapes else len(shapes),
            default=None,
        )

    def _shapes(self, now: float) -> list[Hashable]:
        return [shape for shape, time in self._owed if now - time < LATE_LIMIT]
