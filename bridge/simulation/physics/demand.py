"""How much water a plant draws, by the hour of the day and the day of the week."""

import math
from collections.abc import Sequence
from itertools import accumulate

WORKING_DAY = (
    *(2, 0, 0, 0, 0, 3, 8, 14, 18, 20, 19, 17),
    *(13, 16, 19, 18, 15, 12, 9, 7, 6, 5, 4, 3),
)
WEEK = (1.02, 0.96, 0.6, 0.5, 1.0, 1.06, 0.98)  # from Thursday, as 1970 began
RIPPLE = tuple(1 + 0.08 * math.sin(math.tau * minute / 20) for minute in range(60))  # its mean is 1


class Demand:
    """`hours` holds the usual flow in m³/h for each hour of the day. Times are the device's."""

    def __init__(self, hours: Sequence[float] = WORKING_DAY) -> None:
        if len(hours) != 24:
            raise ValueError(f"a day's pattern needs 24 flows, not {len(hours)}")
        self._flows = [flow * factor for factor in WEEK for flow in hours]
        self._totals = list(accumulate(self._flows, initial=0.0))

    def flow(self, time: float) -> float:
        hour, minute = divmod(int(time // 60), 60)
        return self._flows[hour % 168] * RIPPLE[(minute + hour) % 60]

    def total(self, time: float) -> float:
        """All that was drawn before then, exact on the hour."""
        weeks, hours = divmod(time / 3600, 168)
        within = self._totals[int(hours)] + self._flows[int(hours)] * (hours % 1)
        return weeks * self._totals[-1] + within
