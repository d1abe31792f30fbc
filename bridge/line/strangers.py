"""The replies that nobody asked for. A gateway with a second client passes on that client's
replies and hides its requests, so one of them could pass for the answer to the bridge's own."""

import math
from collections import defaultdict, deque
from typing import Any
from weakref import WeakKeyDictionary

from bridge.line.station import Station
from bridge.model import RefusalError
from bridge.protocols.catalog import may_come_from, replies
from bridge.protocols.request import Request

DISTRUST = 3600.0  # seconds after a stranger's reply
DISTRUST_AFTER_DOUBLE = 120.0  # a second reply is more likely that of a twin at the address
DOUBLE_WITHIN = 1.5  # seconds from a request
SETTLING = 2.0  # seconds after an opening
HELD_UP_FOR = 30.0  # seconds, at most, by which a stranger's requests put off the bridge's own
MOST_FORMS = 256


class Strangers:
    def __init__(self) -> None:
        self.distrust_until = -math.inf
        self._excused_until = -math.inf
        self._asked: deque[tuple[float, Station, Request[Any]]] = deque(maxlen=64)
        self._forms: dict[tuple[bytes, int], tuple[float, bytes]] = {}  # the latest reply of each
        # When each was last read with no cross-check.
        self._trusted: WeakKeyDictionary[Station, float] = WeakKeyDictionary()

    def port_opened(self, now: float) -> None:
        """The reply to an earlier connection's last request may yet come, and is no stranger's."""
        self._excused_until = now + SETTLING

    def asked(self, station: Station, request: Request[Any], now: float) -> None:
        self._asked.append((now, station, request))
        if now >= self.distrust_until and request.mistakable:
            self._trusted[station] = now

    def take(self, traffic: bytes, now: float, surplus: bool) -> bool:
        """Take bytes that came unasked, and say whether they hold a stranger's reply.

        One that came in the place of the bridge's own is not `surplus`. It may be the answer of
        a device that gives a wrong address, so it counts only once there are strangers.
        """
        if not surplus and now >= self.distrust_until:
            return False
        heard = False
        for reply in replies(traffic):
            if self._is_owed(reply):
                continue
            if now < self._excused_until:
                self._excused_until = -math.inf
                continue
            self._doubt_readings(reply, now)
            double = self._is_double(reply, now)
            heard |= not double
            until = now + (DISTRUST_AFTER_DOUBLE if double else DISTRUST)
            self.distrust_until = max(self.distrust_until, until)
            self._forms.pop(form := (reply[:3], len(reply)), None)
            self._forms[form] = now, reply
            if len(self._forms) > MOST_FORMS:
                del self._forms[next(iter(self._forms))]
        return heard and surplus

    def could_answer(self, request: Request[Any], since: float) -> bool:
        """Whether a stranger's reply that was heard since then would pass for its answer."""
        founds = (request.find(reply) for time, reply in self._forms.values() if time >= since)
        return any(found and not isinstance(found.answer, RefusalError) for found in founds)

    def _is_owed(self, reply: bytes) -> bool:
        return any(
            station.pending.since(request.shape) is not None and request.find(reply)
            for _, station, request in self._asked
        )

    def _doubt_readings(self, reply: bytes, now: float) -> None:
        """This may be the bridge's own reply, in whose place a stranger's was taken."""
        for station, time in list(self._trusted.items()):
            if now - time < HELD_UP_FOR and may_come_from(reply, station.link):
                station.doubted = True
                del self._trusted[station]

    def _is_double(self, reply: bytes, now: float) -> bool:
        """Whether it answers one of the last two requests to any one device."""
        recent = defaultdict[Station, list[Request[Any]]](list)
        for time, station, request in self._asked:
            if now - time < DOUBLE_WITHIN:
                recent[station].append(request)
        return any(request.find(reply) for asked in recent.values() for request in asked[-2:])
