"""When the archiver had no power or no link to its meter, and so recorded nothing."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

from bridge.devices.bar.meters import Change
from bridge.devices.bar.records import ENDS_NO_LINK, NO_LINK, POWER_OFF
from bridge.model import Json, Sample

MINUTE, DAY = 60, 86400
LONGEST = 400 * DAY  # beyond it the clock was wrong at one end
ANOTHER_METER = ("unit_changed", "meter_replaced")


@dataclass
class _Outage:
    code: int
    start: float
    meter_since: float  # when the meter that reported it was first seen
    end: float | None = None  # as the meter recorded it
    over_by: float = math.inf  # by what happened next


class _Spans:
    def __init__(self, spans: Iterable[tuple[float, float]]) -> None:
        self._edges: list[float] = []  # starts and ends by turns
        for start, end in sorted(span for span in spans if span[0] < span[1]):
            if self._edges and start <= self._edges[-1]:
                self._edges[-1] = max(self._edges[-1], end)
            else:
                self._edges += start, end

    def __contains__(self, time: float) -> bool:
        return bisect_right(self._edges, time) % 2 == 1


class Gaps:
    """The times whose slots hold no reading, whatever is in them."""

    def __init__(self, unrecorded: _Spans, blank: _Spans) -> None:
        self._unrecorded, self._blank = unrecorded, blank

    def cover(self, sample: Sample) -> bool:
        return sample.time in self._unrecorded or (not sample.value and sample.time in self._blank)


NO_GAPS = Gaps(_Spans(()), _Spans(()))


class Outages:
    """Give `take` the device's journal, oldest first."""

    def __init__(self, zone: tzinfo) -> None:
        self.seq = 0  # of the last event taken
        self._zone = zone
        self._outages: dict[tuple[float, int], _Outage] = {}
        self._latest: _Outage | None = None
        self._meter_since = -math.inf

    def take(self, event: Json) -> None:
        self.seq, kind, code = event["seq"], event["type"], event.get("code")
        if kind == "meter_event_ended":
            if outage := self._outages.get((_seconds(event["started"]), code or 0)):
                outage.end = _seconds(event["time"])
        elif kind in ANOTHER_METER or (kind == "meter_event" and code in ENDS_NO_LINK):
            time = _seconds(event["time"])
            if self._latest:
                self._latest.over_by, self._latest = time, None
            if kind in ANOTHER_METER:
                self._meter_since = time
            elif code in (POWER_OFF, NO_LINK):
                self._latest = self._outages[time, code] = _Outage(code, time, self._meter_since)

    def gaps(self, changes: Sequence[Change]) -> Gaps:
        unrecorded, blank = [], []
        for outage, end, certain in self._ended():
            # A meter's journal says nothing of the time in which the id stood for another.
            since = (change.start + 1 for change in changes if change.start <= outage.meter_since)
            earliest = max(since, default=-math.inf)
            if certain and end - outage.start >= MINUTE:
                unrecorded.append((max(outage.start, earliest), end))
            blank.append((max(self._first_blank(outage), earliest), end))
        return Gaps(_Spans(unrecorded), _Spans(blank))

    def _ended(self) -> Iterator[tuple[_Outage, float, bool]]:
        """Each outage, its end, and whether that is known."""
        for outage in self._outages.values():
            if outage.end is not None and 0 <= outage.end - outage.start <= LONGEST:
                if outage.code == POWER_OFF or outage.end > outage.start:
                    yield outage, outage.end, True
            elif outage.end is None and outage.code == NO_LINK:
                yield outage, outage.over_by, True
            else:
                yield outage, min(outage.over_by, outage.start + DAY), False

    def _first_blank(self, outage: _Outage) -> float:
        """A power cut also loses the minutes of its hour that were not yet in flash (1.3.14)."""
        minute = datetime.fromtimestamp(outage.start, self._zone).replace(second=0)
        return (minute.replace(minute=0) if outage.code == POWER_OFF else minute).timestamp()


def _seconds(time: str) -> float:
    return datetime.fromisoformat(time).timestamp()
