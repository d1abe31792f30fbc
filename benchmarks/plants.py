"""The workloads."""

import time
from collections.abc import Iterable, Mapping

from benchmarks.bench import Plant
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.plant import demo_plant
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514

FLAT_OUT = {"interval": 0, "pacing": False}
FULL = dict.fromkeys(range(1, 13), 30)
SHORT_CABLES = {1: 6, 5: 8, 11: 10}
SCATTERED_TANKS = (2, 13, 29)
PROBE_SENSORS = 8


def silo(address: int, cables: Mapping[int, int] = FULL) -> Ukt12:
    """Its temperatures ripple, so that every reply is news."""
    unit = Ukt12(address, time.time, cables={n: [15.0] * count for n, count in cables.items()})
    unit.silo.ripple = 0.5
    return unit


def standard(silos: int = 3, pacing: bool = False) -> Plant:
    keys = FLAT_OUT | {"pacing": pacing}
    units = {f"silo_{address}": (silo(address), keys) for address in range(1, silos + 1)}
    return {**units, "tap": (Up8514(5, time.time), {"interval": 0})}


def loader() -> Plant:
    return {"loader": (Buz(9, time.time), {"interlock": False, "interval": 0.2})}


def farm(tanks: Iterable[int], sensors: int = PROBE_SENSORS, **keys: object) -> Plant:
    unit = Buk01(1, time.time)
    for n in tanks:
        table = [(0, 0.0), (9000, 500.0)]
        unit.add_tank(n, level=4000, temperatures=[12.0] * sensors, table=table).cycle(
            1000, 8000, 5
        )
    return {"tanks": (unit, keys)}


def demo() -> Plant:
    return {name: (device, {}) for name, device in demo_plant(time.time).items()}


def full() -> Plant:
    """The demo's five devices, as large as `check` assumes."""
    return {**demo(), **farm(range(1, 33), sensors=32), "silo_1": (silo(4), {})}
