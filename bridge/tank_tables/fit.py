"""Fits a table of any length and unit into the controller's 32 rows."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf

from bridge.devices.buk01.tables import LARGEST_VOLUME, ROWS, Row
from bridge.tank_tables.calibration import Calibration
from bridge.tank_tables.units import PER_CENT, Unit
from bridge.values import quoted

MOST_CANDIDATES = 1500  # of a longer table every second or third row is tried, and all are checked
PRECISION = 1e-4  # of the least error, in the tank's unit

Exact = tuple[float, float]  # a level and a volume before rounding


@dataclass(frozen=True)
class Fit:
    rows: list[Row]
    error: float  # the most by which the controller's line misses a row of the file
    error_level: float


def fit(calibration: Calibration, unit: Unit | None) -> Fit:
    """The rows with the least largest error, in the tank's `unit`. Raises ValueError."""
    factor = _factor(calibration, unit)
    exact = [(row.level, row.volume * factor) for row in calibration.rows]
    for row, (_, volume) in zip(calibration.rows, exact, strict=True):
        if round(volume, 1) > LARGEST_VOLUME:
            advice = (
                "give the tank a larger unit on the controller"
                if calibration.volume_unit
                else "if the file's volumes are in litres, add --volume-unit L"
            )
            amount = f"{volume:g} {unit.name if unit else ''}".strip()
            raise ValueError(
                f"{row.place}: the controller holds volumes up to {LARGEST_VOLUME},"
                f" not {amount}; {advice}"
            )
    candidates = list({round(level): (level, volume) for level, volume in exact}.values())
    rows = [_rounded(row) for row in _chosen(candidates)]
    if rows[0][1] == rows[-1][1]:
        raise ValueError(
            f"{calibration.rows[-1].place}: in the controller's whole millimetres and steps of 0.1"
            f" every volume is {rows[0][1]:g}; check the units of the file and of the tank"
        )
    return Fit(rows, *_largest_error(rows, exact))


def _factor(calibration: Calibration, unit: Unit | None) -> float:
    source = calibration.volume_unit
    if source is None or unit is None or source == unit:
        return 1
    if source.size and unit.size:
        return source.size / unit.size
    if source.size and unit == PER_CENT:
        return 100 / calibration.rows[-1].volume
    advice = "" if source.spellings else "; name the file's unit with --volume-unit"
    raise ValueError(
        f"its volumes are in {quoted(source.name)}, which cannot be converted to the tank's"
        f" {quoted(unit.name)}{advice}"
    )


def _rounded(row: Exact) -> Row:
    return round(row[0]), round(row[1], 1)


def _largest_error(rows: Sequence[Row], exact: Sequence[Exact]) -> tuple[float, float]:
    """And the level at which it lies. The controller draws a straight line between two rows."""
    levels = [level for level, _ in rows]

    def error(level: float, volume: float) -> float:
        above = min(max(bisect_left(levels, level), 1), len(rows) - 1)
        (low, less), (high, more) = rows[above - 1], rows[above]
        return abs(less + (more - less) * (level - low) / (high - low) - volume)

    return max((error(level, volume), level) for level, volume in exact)


def _chosen(exact: list[Exact]) -> list[Exact]:
    """Bisects for the least tolerance that 32 rows can keep."""
    if len(exact) <= ROWS:
        return exact
    exact = [*exact[: -1 : ceil(len(exact) / MOST_CANDIDATES)], exact[-1]]
    best = [exact[n * (len(exact) - 1) // (ROWS - 1)] for n in range(ROWS)]
    too_little, enough = 0.0, _largest_error([_rounded(row) for row in best], exact)[0]
    while enough - too_little > PRECISION:
        tolerance = (too_little + enough) / 2
        if path := _shortest_path(exact, tolerance):
            best, enough = [exact[n] for n in path], tolerance
        else:
            too_little = tolerance
    return best


def _shortest_path(exact: list[Exact], tolerance: float) -> list[int] | None:
    """The fewest rows from the first to the last, if 32 are enough: a breadth-first search."""
    rounded = [_rounded(row) for row in exact]
    if abs(rounded[0][1] - exact[0][1]) > tolerance:
        return None
    paths, frontier = {0: [0]}, [0]
    for _ in range(ROWS - 1):
        reached = []
        for start in sorted(frontier, reverse=True):
            for end in _reachable(exact, rounded, start, tolerance):
                if end not in paths:
                    paths[end] = [*paths[start], end]
                    reached.append(end)
            if len(exact) - 1 in paths:
                return paths[len(exact) - 1]
        frontier = reached
    return None


def _reachable(exact: list[Exact], rounded: list[Row], start: int, tolerance: float) -> list[int]:
    """The rows to which a line from `start` passes every row on its way within the tolerance."""
    (level, volume), found = rounded[start], []
    flattest, steepest = -inf, inf
    for end in range(start + 1, len(exact)):
        run, rise = exact[end][0] - level, exact[end][1] - volume
        flattest = max(flattest, (rise - tolerance) / run)
        steepest = min(steepest, (rise + tolerance) / run)
        if flattest > steepest:
            break
        if flattest <= (rounded[end][1] - volume) / (rounded[end][0] - level) <= steepest:
            found.append(end)
    return found
