from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from bridge.devices.reads import plan
from bridge.protocols.modbus import Registers


def test_a_gap_is_spanned_only_when_that_is_cheaper_than_another_exchange():
    groups = (Registers(0, 2), Registers(12, 2))
    assert plan(groups, 125, exchange_cost=11) == [Registers(0, 14)]
    assert plan(groups, 125, exchange_cost=9) == list(groups)


@given(st.sets(st.integers(0, 40), min_size=1), st.integers(1, 20), st.integers(1, 15))
def test_a_plan_covers_everything_at_the_least_cost(wanted, largest, cost):
    @cache
    def least(start):
        """Tries every read that starts at or after `start`, wanted or not."""
        if start > max(wanted):
            return 0
        reading = [cost + size + least(start + size) for size in range(1, largest + 1)]
        return min(reading if start in wanted else [*reading, least(start + 1)])

    reads = plan(tuple(Registers(number) for number in sorted(wanted)), largest, cost)
    assert wanted <= {number for read in reads for number in read.numbers}
    assert max(read.count for read in reads) <= largest
    assert sum(cost + read.count for read in reads) == least(0)
