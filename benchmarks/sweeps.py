"""How close each master comes to the floor. These load no processor, so they run side by side."""

import asyncio
from collections.abc import Sequence

from benchmarks import floor, plants
from benchmarks.bench import Bench, Plant, bench, now, until
from benchmarks.masters import MASTERS, bridge

FIRST_SENSOR = 15
WARM_UP = 15


def sweep_starts(
    on: Bench, since: float, address: int = 1, register: int = FIRST_SENSOR
) -> list[float]:
    """The times of the Modbus reads that take in this register."""
    return [
        request.time
        for request in on.line.requests(since)
        if request.data[:2] == bytes([address, 3])
        and 0 <= register - int.from_bytes(request.data[2:4]) < int.from_bytes(request.data[4:6])
    ]


def mean_sweep(starts: Sequence[float]) -> float:
    return (starts[-1] - starts[0]) / (len(starts) - 1)


async def sweep(
    plant: Plant, seconds: float, master: str = "bridge", register: int = FIRST_SENSOR
) -> float:
    async with bench(plant) as on, MASTERS[master](on):
        await until(lambda: on.line.exchanges)
        await asyncio.sleep(WARM_UP)
        since = now()
        await asyncio.sleep(seconds)
        return mean_sweep(sweep_starts(on, since, register=register))


async def standard(master: str, seconds: float) -> dict[str, float]:
    return {f"sweep/{master}": await sweep(plants.standard(), seconds, master) / floor.STANDARD}


async def paced(seconds: float) -> dict[str, float]:
    return {"paced": await sweep(plants.standard(pacing=True), seconds)}


async def dead_unit(master: str, seconds: float) -> dict[str, float]:
    async with bench(plants.standard(silos=4)) as on, MASTERS[master](on):
        await until(lambda: on.line.exchanges)
        await asyncio.sleep(WARM_UP)
        on.plant["silo_4"][0].alive = False
        death = now()
        await asyncio.sleep(max(seconds, 70))
        starts = sweep_starts(on, death + 8)
    soon = [start for start in starts if start < death + 38]
    later = starts[len(soon) - 1 :]
    return {
        f"dead_soon/{master}": mean_sweep(starts[: len(soon) + 1]) / floor.STANDARD,
        f"dead_later/{master}": mean_sweep(later) / floor.STANDARD,
    }


async def farm(tanks: Sequence[int], seconds: float) -> dict[str, float]:
    """The floor gives up the share of each minute that the temperatures need."""
    levels = floor.registers(floor.levels(tanks), floor.BUK_TURNAROUND)
    wanted = floor.tank_temperatures(tanks, plants.PROBE_SENSORS)
    least = levels / (1 - floor.registers(wanted, floor.BUK_TURNAROUND) / 60)
    async with bench(plants.farm(tanks, interval=0)) as on, bridge(on):
        await until(lambda: "tanks: online" in (on.folder / "bridge.log").read_text())
        await asyncio.sleep(WARM_UP + 2 * len(tanks))  # for the first pass over the tables
        since = now()
        await asyncio.sleep(seconds)
        return {f"tanks_{len(tanks)}": mean_sweep(sweep_starts(on, since, register=68)) / least}


async def short_cables(seconds: float) -> dict[str, float]:
    plant = {"silo": (plants.silo(1, plants.SHORT_CABLES), plants.FLAT_OUT)}
    least = floor.registers(floor.sensors(plants.SHORT_CABLES))
    return {"short_cables": await sweep(plant, seconds) / least}
