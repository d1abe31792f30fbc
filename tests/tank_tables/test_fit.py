import random
from itertools import accumulate, combinations, pairwise
from math import acos, pi, sqrt

import pytest

from bridge.devices.buk01 import tables
from bridge.tank_tables import fit
from bridge.tank_tables.calibration import Calibration, FileRow


def cylinder(level, diameter=2750, capacity=25):
    """The volume of a horizontal cylinder, to three decimals."""
    below_axis = 1 - 2 * level / diameter
    return round(capacity * (acos(below_axis) - below_axis * sqrt(1 - below_axis**2)) / pi, 3)


def fitted(rows):
    return fit.fit(Calibration([FileRow(*row, "") for row in rows], None, None), None)


def largest_error(chosen, rows):
    return max(
        abs(less + (more - less) * (level - low) / (high - low) - volume)
        for (low, less), (high, more) in pairwise(chosen)
        for level, volume in rows
        if low <= level <= high
    )


@pytest.mark.parametrize("step", [10, 1])
def test_a_horizontal_cylinder_of_25_cubic_metres_comes_within_a_tenth(step):
    rows = [(level, cylinder(level)) for level in range(0, 2751, step)]
    fit = fitted(rows)
    assert tables.normalised(fit.rows) == fit.rows
    assert (fit.rows[0], fit.rows[-1]) == ((0, 0), (2750, 25))
    assert fit.error == pytest.approx(largest_error(fit.rows, rows))
    assert fit.error < 0.03


@pytest.mark.parametrize("seed", range(10))
def test_no_other_choice_of_rows_has_a_smaller_largest_error(monkeypatch, seed):
    monkeypatch.setattr(fit, "ROWS", 5)
    dice = random.Random(seed)
    rows = list(zip(range(0, 1400, 100), accumulate(dice.random() for _ in range(14)), strict=True))
    first, *middle, last = [(level, round(volume, 1)) for level, volume in rows]
    choices = (choice for count in range(4) for choice in combinations(middle, count))
    least = min(largest_error([first, *choice, last], rows) for choice in choices)
    assert fitted(rows).error == pytest.approx(least, abs=fit.PRECISION)
