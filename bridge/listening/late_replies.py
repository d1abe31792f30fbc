"""Tells whether a reply is surely the one to the master's latest request.

A request that got no reply may get one late, after the master has asked something else. Where
the two replies have one shape, nothing in them says which is which, and from then on every reply
may be one request behind. A device answers in order, so a reply of another shape ends the doubt.
So does time, and so do repeated signs that the device is not behind.
"""

from dataclasses import dataclass

from bridge.listening.exchange import Asked

LATEST_REPLY = 10.0  # seconds after which a reply is no longer expected
LATEST_UNNAMED_REPLY = 3.0  # the same for a loader, whose doubts also cost the other loaders
SIGNS = 3  # in a row that the device is not behind
IGNORED_AFTER = 5  # times in a row without a reply, while others came; then none is expected
MOST_PENDING = 32
MOST_HISTORIES = 1024
JITTER = 0.02


@dataclass
class _History:
    """How the device has treated one request."""

    reply: bytes | None = None  # the latest that was surely its own
    misses: int = 0  # in a row, each with other replies since the one before
    replies_then: int = -1  # the count of the device's replies at its latest miss


@dataclass
class _Pending:
    """A request whose reply may yet come."""

    asked: Asked | None  # None for a request that was not heard
    until: float


class LateReplies:
    """What may yet come from one device, or from any loader, as their replies name no sender."""

    def __init__(self, unnamed: bool, unknown_until: float) -> None:
        self._limit = LATEST_UNNAMED_REPLY if unnamed else LATEST_REPLY
        self._pending = [_Pending(None, unknown_until)]
        self._histories: dict[Asked, _History] = {}
        self._replies = self._signs = 0
        self._latency: float | None = None  # about the longest of late
        self.replied_at = float("-inf")

    def has_answered(self, asked: Asked) -> bool:
        return asked in self._histories and self._histories[asked].reply is not None

    def resembled(self, noise: bytes) -> list[Asked]:
        """The known requests of which the noise holds a half."""
        return [
            asked
            for asked in self._histories
            if asked.frame[: (half := max(len(asked.frame) // 2, 3))] in noise
            or asked.frame[-half:] in noise
        ]

    def unanswered(self, asked: Asked, time: float) -> None:
        history = self._history(asked)
        if history.replies_then != self._replies:
            history.misses, history.replies_then = history.misses + 1, self._replies
        if history.misses < IGNORED_AFTER:
            self.expect(asked, time)

    def expect(self, asked: Asked, time: float) -> None:
        self._pending = [*self._pending[1 - MOST_PENDING :], _Pending(asked, time + self._limit)]
        self._signs = 0

    def out_of_turn(self, protocol: str, reply: bytes, now: float) -> None:
        """Take in a reply that does not fit the latest request."""
        if candidates := self._candidates(protocol, reply, now):
            self._close(candidates[0], now)
        for asked, history in self._histories.items():
            if history.misses and asked.takes(protocol, reply):
                history.misses = 0  # it may be slow, and not ignored

    def is_own(self, asked: Asked, asked_at: float, reply: bytes, now: float) -> bool:
        """Take in a reply that fits the latest request, and say whether it is its own."""
        history, candidates = self._history(asked), self._candidates(asked.protocol, reply, now)
        history.misses = 0
        self._replies += 1
        others = [
            pending.asked
            for pending in candidates
            if not (pending.asked and pending.asked.same(asked))
        ]
        if candidates:
            self._signs = self._count_signs(asked, asked_at, reply, others)
        if candidates and self._signs < SIGNS:
            self._pending.append(_Pending(asked, now + self._limit))
            self._close(candidates[0], now)
            if others:
                return False
        else:
            self._pending = [
                p for p in self._pending if p not in candidates and _elsewhere(p, asked)
            ]
            self._latency = max(now - asked_at, 0.9 * (self._latency or 0))
        history.reply, self.replied_at = reply, now
        return True

    def _count_signs(
        self, asked: Asked, asked_at: float, reply: bytes, others: list[Asked | None]
    ) -> int:
        """A reply that repeats the request's last one is a sign. So is a pause before the request,
        in which a device that was behind would have caught up."""
        own = reply == self._history(asked).reply
        theirs = any(other and reply == self._history(other).reply for other in others)
        if theirs and not own:
            return 0
        enough = 2 * self._latency + JITTER if self._latency is not None else 0.5
        paused = asked_at - max(self.replied_at, self._pending[-1].until - self._limit) > enough
        return self._signs + 1 if paused or (others and own and not theirs) else self._signs

    def _candidates(self, protocol: str, reply: bytes, now: float) -> list[_Pending]:
        if self._pending:
            self._pending = [pending for pending in self._pending if pending.until >= now]
        return [p for p in self._pending if p.asked is None or p.asked.takes(protocol, reply)]

    def _close(self, answered: _Pending, now: float) -> None:
        """The device has passed over the requests before this one."""
        index = next(index for index, pending in enumerate(self._pending) if pending is answered)
        earlier = [
            p for p in self._pending[:index] if answered.asked and _elsewhere(p, answered.asked)
        ]
        self._pending, self.replied_at = earlier + self._pending[index + 1 :], now

    def _history(self, asked: Asked) -> _History:
        if asked not in self._histories:
            if len(self._histories) >= MOST_HISTORIES:
                del self._histories[next(iter(self._histories))]
            self._histories[asked] = _History()
        return self._histories[asked]


def _elsewhere(pending: _Pending, asked: Asked) -> bool:
    return pending.asked is not None and pending.asked.address != asked.address
