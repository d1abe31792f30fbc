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
MOST_OWED = 32
MOST_HABITS = 1024
JITTER = 0.02


@dataclass
class _Habit:
    reply: bytes | None = None  # the latest that was surely its own
    misses: int = 0  # in a row, each with other replies since the one before
    replies_then: int = -1  # the count of the device's replies at its latest miss


@dataclass
class _Debt:
    asked: Asked | None  # None for a request that was not heard
    until: float


class Debts:
    """Those of one device, or of all loaders together, as their replies name no sender."""

    def __init__(self, unnamed: bool, unknown_until: float) -> None:
        self._limit = LATEST_UNNAMED_REPLY if unnamed else LATEST_REPLY
        self._owed = [_Debt(None, unknown_until)]
        self._habits: dict[Asked, _Habit] = {}
        self._replies = self._signs = 0
        self._latency: float | None = None  # about the longest of late
        self.replied_at = float("-inf")

    def has_answered(self, asked: Asked) -> bool:
        return asked in self._habits and self._habits[asked].reply is not None

    def resembled(self, noise: bytes) -> list[Asked]:
        """The known requests of which the noise holds a half."""
        return [
            asked
            for asked in self._habits
            if asked.frame[: (half := max(len(asked.frame) // 2, 3))] in noise
            or asked.frame[-half:] in noise
        ]

    def unanswered(self, asked: Asked, time: float) -> None:
        habit = self._habit(asked)
        if habit.replies_then != self._replies:
            habit.misses, habit.replies_then = habit.misses + 1, self._replies
        if habit.misses < IGNORED_AFTER:
            self.owe(asked, time)

    def owe(self, asked: Asked, time: float) -> None:
        self._owed = [*self._owed[1 - MOST_OWED :], _Debt(asked, time + self._limit)]
        self._signs = 0

    def out_of_turn(self, protocol: str, reply: bytes, now: float) -> None:
        """Take in a reply that the latest request does not claim."""
        if claims := self._claims(protocol, reply, now):
            self._settle(claims[0], now)
        for asked, habit in self._habits.items():
            if habit.misses and asked.takes(protocol, reply):
                habit.misses = 0  # it may be slow, and not ignored

    def sure(self, asked: Asked, asked_at: float, reply: bytes, now: float) -> bool:
        """Take in a reply that fits the latest request, and say whether it is its own."""
        habit, claims = self._habit(asked), self._claims(asked.protocol, reply, now)
        habit.misses = 0
        self._replies += 1
        rivals = [debt.asked for debt in claims if not (debt.asked and debt.asked.same(asked))]
        if claims:
            self._signs = self._count_signs(asked, asked_at, reply, rivals)
        if claims and self._signs < SIGNS:
            self._owed.append(_Debt(asked, now + self._limit))
            self._settle(claims[0], now)
            if rivals:
                return False
        else:
            self._owed = [d for d in self._owed if d not in claims and _elsewhere(d, asked)]
            self._latency = max(now - asked_at, 0.9 * (self._latency or 0))
        habit.reply, self.replied_at = reply, now
        return True

    def _count_signs(
        self, asked: Asked, asked_at: float, reply: bytes, rivals: list[Asked | None]
    ) -> int:
        """A reply that repeats the request's last one is a sign. So is a pause before the request,
        in which a device that was behind would have caught up."""
        own = reply == self._habit(asked).reply
        theirs = any(rival and reply == self._habit(rival).reply for rival in rivals)
        if theirs and not own:
            return 0
        enough = 2 * self._latency + JITTER if self._latency is not None else 0.5
        paused = asked_at - max(self.replied_at, self._owed[-1].until - self._limit) > enough
        return self._signs + 1 if paused or (rivals and own and not theirs) else self._signs

    def _claims(self, protocol: str, reply: bytes, now: float) -> list[_Debt]:
        if self._owed:
            self._owed = [debt for debt in self._owed if debt.until >= now]
        return [d for d in self._owed if d.asked is None or d.asked.takes(protocol, reply)]

    def _settle(self, paid: _Debt, now: float) -> None:
        """The device has passed over what it owed before."""
        index = next(index for index, debt in enumerate(self._owed) if debt is paid)
        earlier = [d for d in self._owed[:index] if paid.asked and _elsewhere(d, paid.asked)]
        self._owed, self.replied_at = earlier + self._owed[index + 1 :], now

    def _habit(self, asked: Asked) -> _Habit:
        if asked not in self._habits:
            if len(self._habits) >= MOST_HABITS:
                del self._habits[next(iter(self._habits))]
            self._habits[asked] = _Habit()
        return self._habits[asked]


def _elsewhere(debt: _Debt, asked: Asked) -> bool:
    return debt.asked is not None and debt.asked.address != asked.address
