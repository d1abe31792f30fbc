"""From a totaliser's readings to the hourly rows of long-term statistics. No I/O."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

HOUR: Final = 3600
LONGEST_GAP: Final = 400 * 24 * HOUR  # beyond it the meter's clock was wrong, not its archive empty
MOST_BACKFLOW: Final = 10  # m³; a count that is lower still is a new meter's


class Total(NamedTuple):
    """What the totaliser showed at a time."""

    time: float
    volume: float
    baseline: bool = False  # another meter's first, which does not continue the one before


class Hour(NamedTuple):
    start: float  # a whole hour of UTC
    state: float  # the totaliser's highest count by the hour's end
    sum: float  # all that was drawn up to then


def hours(totals: Sequence[Total], drawn: float = 0.0) -> Iterator[Hour]:
    """A row for each hour that ends after the first total, and no later than the last.

    `drawn` is the sum at the first total. What was drawn between two totals is spread evenly over
    the time between them. That fills a gap without a spike, and serves a zone that is half an hour
    off UTC.
    """
    for before, after in pairwise(_without_backflow(_credible(totals))):
        span = after.time - before.time
        if span > LONGEST_GAP:
            continue
        step = 0 if after.baseline else after.volume - before.volume
        for end in range(int(before.time // HOUR + 1) * HOUR, int(after.time) + 1, HOUR):
            part = step * (end - before.time) / span
            state = after.volume if end == after.time else before.volume + part
            yield Hour(end - HOUR, round(state, 6), round(drawn + part, 6))
        drawn += step


def _credible(totals: Sequence[Total]) -> list[Total]:
    """One total for each instant, without those that both neighbours contradict."""
    baselines = {total.time for total in totals if total.baseline}
    volumes = {total.time: total.volume for total in totals}
    unique = [Total(time, volumes[time], time in baselines) for time in sorted(volumes)]
    kept = unique[:1]
    for total, following in pairwise(unique[1:]):
        last = kept[-1].volume
        one_meter = not (total.baseline or following.baseline) and last <= following.volume
        if not one_meter or last <= total.volume <= following.volume:
            kept.append(total)
    return kept + unique[1:][-1:]


def _without_backflow(totals: list[Total]) -> Iterator[Total]:
    """Water that has flowed back is not booked again when it returns."""
    highest = 0.0
    for total in totals:
        baseline = total.baseline or total.volume < highest - MOST_BACKFLOW
        highest = total.volume if baseline else max(highest, total.volume)
        yield Total(total.time, highest, baseline)
