"""The replies that a device still owes, any of which may yet come, however late.

A device answers in order, so a reply settles every request before its own. Asking something
whose reply cannot be mistaken, a fence, therefore clears the way for the real request.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from bridge.protocols.request import Request

REFUSAL_LIMIT = 30.0  # a refusal later than this is no longer expected
MOST = 16  # runs of one shape that are kept, and requests counted in a run


@dataclass
class _Run:
    shape: Hashable
    latest: float
    refusable: bool
    count: int = 1


class PendingReplies:
    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._unknown = True  # an earlier process may have left a request unanswered

    def add(self, request: Request[Any], now: float, fence: bool = False) -> None:
        refusable = not (fence or request.timeless)
        run = self._runs[-1] if self._runs else None
        # A fence that joined a refusable run would keep it fresh, and so call for fences for ever.
        if run and run.shape == request.shape and (refusable or not run.refusable):
            run.latest, run.count = now, min(run.count + 1, MOST)
            run.refusable |= refusable
        else:
            self._runs = [*self._runs[1 - MOST :], _Run(request.shape, now, refusable)]

    def add_unknown(self, now: float) -> None:
        """Someone else has asked the device something."""
        self._runs = [*self._runs[1 - MOST :], _Run(None, now, refusable=True)]
        self._unknown = True

    def settle(self, request: Request[Any], now: float, refused: bool, fence: bool) -> None:
        """Note a reply. If it may be an older one, the request just sent is owed in its turn."""
        if not self._runs and not self._unknown:
            return
        # A refusal does not show which request it belongs to, so it settles only the oldest.
        oldest = 0 if refused else self._place(request.shape)
        if oldest < len(self._runs):
            del self._runs[:oldest]
            self._runs[0].count -= 1
            if not self._runs[0].count:
                del self._runs[0]
            self.add(request, now, fence)
        else:
            self._runs.clear()
            if self._unknown:
                self.add(request, now, fence=True)
        self._unknown = False

    def since(self, shape: Hashable) -> float | None:
        """When a reply of this shape was last missed, if one is owed."""
        if not self._runs:
            return None
        return max((run.latest for run in self._runs if run.shape == shape), default=None)

    def could_answer(self, request: Request[Any], now: float) -> bool:
        """Whether a late reply or a late refusal could pass for the answer to `request`."""
        if not self._runs or request.timeless or not request.reply_size:
            return False
        return any(
            run.shape == request.shape or (run.refusable and now - run.latest < REFUSAL_LIMIT)
            for run in self._runs
        )

    def best_fence(self, probes: Sequence[Request[Any]]) -> Request[Any] | None:
        return max(probes, key=lambda probe: self._place(probe.shape), default=None)

    def _place(self, shape: Hashable) -> int:
        return next((i for i, run in enumerate(self._runs) if run.shape == shape), len(self._runs))
