"""The least wire time that the manuals allow. It shares no code with the bridge's planner."""

from collections.abc import Iterable, Mapping

BAUD = 9600
EVEN, PLAIN = 11 / BAUD, 10 / BAUD  # seconds for a byte
TURNAROUND = 0.005  # as simulated, where a manual gives none
BUK_TURNAROUND = 0.15
BUZ_TURNAROUND = 0.02
LARGEST_READ = 125


def exchange(size: int, byte: float, turnaround: float = TURNAROUND) -> float:
    """A request and its reply of `size` bytes together, and the gap after them."""
    return (size + 3.5) * byte + turnaround


def registers(wanted: Iterable[int], turnaround: float = TURNAROUND) -> float:
    """The cheapest cover by 8E1 Modbus reads, as a shortest path over register numbers."""
    numbers = set(wanted)
    end = max(numbers) + 1
    best = [0.0] + [float("inf")] * (end + LARGEST_READ)
    for start in range(end):
        if start not in numbers:
            best[start + 1] = min(best[start + 1], best[start])
            continue
        for count in range(1, LARGEST_READ + 1):
            cost = best[start] + exchange(13 + 2 * count, EVEN, turnaround)
            best[start + count] = min(best[start + count], cost)
    return min(best[end:])


def sensors(cables: Mapping[int, int]) -> list[int]:
    return [15 + 30 * (n - 1) + k for n, count in cables.items() for k in range(count)]


def levels(tanks: Iterable[int]) -> list[int]:
    """Each tank's status, level, volume and alarms."""
    places = ((i // 8, 4 + 2 * i, 5 + 2 * i, 68 + i, 100 + i // 4) for i in (n - 1 for n in tanks))
    return [number for place in places for number in place]


def tank_temperatures(tanks: Iterable[int], count: int) -> list[int]:
    return [
        number
        for i in (n - 1 for n in tanks)
        for number in (3510 + i // 8, *range(3515 + 33 * i, 3515 + 33 * i + count), 4730 + i)
    ]


def tank_set_up(tanks: Iterable[int]) -> list[int]:
    """What must be known before a tank can be named, and its volume given a unit."""
    each = ((*range(114 + 10 * i, 118 + 10 * i), 4574 + 5 * i) for i in (n - 1 for n in tanks))
    return [0, 1, 2, 3, *range(3500, 3514), *(number for place in each for number in place)]


FULL_SILO = registers(sensors(dict.fromkeys(range(1, 13), 30)))
TAP = exchange(8 + 9, PLAIN)
STANDARD = 3 * FULL_SILO + TAP
METER = 2 * exchange(5 + 9, PLAIN)
LOADER = exchange(5 + 7, PLAIN, BUZ_TURNAROUND) + exchange(6 + 6, PLAIN, BUZ_TURNAROUND)
