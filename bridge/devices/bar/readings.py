"""Which stored samples are readings, and where a totaliser's count starts afresh.

This is judged as they are read, so it also holds for what an earlier release stored.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bridge.devices.bar.meters import Change
from bridge.devices.bar.outages import Gaps
from bridge.devices.bar.records import MOST_FLOW, SMALL_STEP, is_count
from bridge.model import Sample

HOUR = 3600
AHEAD = 2 * HOUR  # a meter's clock may be this fast; a later row was written by a wrong one
LONGEST_DETOUR = 240  # rows after which a count that has left its course must be back on it
SPACING = {"minute": 60, "hourly": HOUR, "monthly": 31 * 24 * HOUR}


class Reading(NamedTuple):
    sample: Sample
    baseline: bool = False  # its count does not continue that of the row before


@dataclass(frozen=True)
class Readings:
    archive: str
    gaps: Gaps
    changes: Sequence[Change]
    now: float

    def among(self, samples: Iterable[Sample]) -> Iterator[Reading]:
        """A count is judged by its neighbours, so give `LONGEST_DETOUR` more on either side."""
        recorded = (s for s in samples if s.time <= self.now + AHEAD and not self.gaps.cover(s))
        if self.archive == "minute":
            return (Reading(sample) for sample in recorded if abs(sample.value) <= MOST_FLOW)
        return self._counts([sample for sample in recorded if is_count(sample.value)])

    def _counts(self, samples: list[Sample]) -> Iterator[Reading]:
        last, skip_to = None, 0
        for i, sample in enumerate(samples):
            if i < skip_to:
                continue
            if last is None or self._parted(last, sample):
                yield Reading(sample, baseline=last is not None)
            elif _continues(last, sample):
                if self._is_spike(last, sample, samples[i + 1 : i + 2]):
                    continue
                yield Reading(sample)
            elif (back := self._back_on_course(last, samples, i)) is not None:
                skip_to = back
                continue
            elif i + 1 < len(samples):
                yield Reading(sample, baseline=True)
            else:
                return  # only the next row can tell a new count from a wrong one
            last = sample

    def _is_spike(self, last: Sample, sample: Sample, following: list[Sample]) -> bool:
        return any(
            _continues(last, row) and not _continues(sample, row) and not self._parted(last, row)
            for row in following
        )

    def _back_on_course(self, last: Sample, samples: list[Sample], start: int) -> int | None:
        for i in range(start + 1, min(start + LONGEST_DETOUR, len(samples))):
            if self._parted(last, samples[i]):
                break
            if _continues(last, samples[i]):
                return i
        return None

    def _parted(self, earlier: Sample, later: Sample) -> bool:
        return any(change.parts(earlier.time, later.time) for change in self.changes)


def _continues(earlier: Sample, later: Sample) -> bool:
    hours = max(later.time - earlier.time, HOUR) / HOUR
    return -SMALL_STEP <= later.value - earlier.value <= MOST_FLOW * hours
