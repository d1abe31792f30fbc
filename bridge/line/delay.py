"""What a slow network adds to each exchange, learned from the replies that come late."""

from collections import deque
from dataclasses import dataclass
from typing import Any

from bridge.line.exchange import LONGEST
from bridge.line.station import SLACK, Station
from bridge.protocols.request import Request

MOST_DELAY = 1.0  # seconds that are learned; beyond them the user sets `timeout`
MARGIN = 1.25
SAMPLES = 16
REPEATS = 3  # late replies among the samples that outweigh the quick ones
WATCHED_FOR = 10.0  # seconds for which a missed reply is looked for


@dataclass(frozen=True)
class _Missed:
    station: Station
    request: Request[Any]
    sent: float


class Delay:
    def __init__(self) -> None:
        self.seconds = 0.0
        self.late_by = 0.0  # how long the latest missed reply took, until one comes in time
        self.measured = False  # whether any reply has come
        self._excesses: deque[float] = deque(maxlen=SAMPLES)  # over the device's own allowance
        self._missed: deque[_Missed] = deque(maxlen=2 * SAMPLES)
        self._heard = b""

    def missed(self, station: Station, request: Request[Any], sent: float) -> None:
        self._missed.append(_Missed(station, request, sent))

    def answered(self, station: Station, request: Request[Any], took: float | None) -> None:
        """`took` is None where the reply may be that to an earlier request."""
        self.late_by, self._heard = 0.0, b""
        if self._missed:  # a device answers in order, so its earlier replies will not come
            others = [missed for missed in self._missed if missed.station is not station]
            self._missed = deque(others, self._missed.maxlen)
        if took is not None:
            self._learn(station, request, took)

    def heard(self, data: bytes, now: float) -> None:
        """Take bytes that have not completed the reply to the present request."""
        while self._missed and now - self._missed[0].sent > WATCHED_FOR:
            self._missed.popleft()
        if not self._missed:
            return
        self._heard = (self._heard + data)[-LONGEST:]
        for missed in self._missed:
            found = missed.request.find(self._heard)
            if found and self._heard[found.start : found.end] not in missed.request.frame:
                self._missed.remove(missed)
                self._heard, self.late_by = self._heard[found.end :], now - missed.sent
                self._learn(missed.station, missed.request, self.late_by)
                return

    def _learn(self, station: Station, request: Request[Any], took: float) -> None:
        self.measured = True
        sizes = len(request.frame), request.reply_size
        wait = took - station.link.framing.seconds(sum(sizes))
        if wait < max(SLACK, self.seconds / 2):
            self._excesses.append(0.0)
            if not self.seconds:
                return
        elif (excess := wait - station.allowance(*sizes)) > 0:
            self._excesses.append(excess)
        else:
            return  # a device with a long allowance shows neither a quick line nor a slow one
        ranked = [*sorted(self._excesses, reverse=True), *[0.0] * REPEATS]
        needed = ranked[REPEATS - 1 if 0.0 in self._excesses else 0]
        self.seconds = min(MARGIN * needed, MOST_DELAY)
