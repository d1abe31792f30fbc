"""Eight devices and all five protocols on one line, with every published value checked."""

import asyncio
import random

from bridge.simulation.clock import wall_clock
from tests.rig.site import Site
from tests.soak.plant import Plant
from tests.soak.referee import Referee

# Each device's live read, and a value that it brings.
LIVE = {
    "tanks": (b"\x01\x03\x00\x00\x00\x66", "tanks/tank_1", "level"),
    "intake": (b"%\x02U", "intake", "flow"),
    "loader_5": (b"#032", "loader_5", "loaded"),
    "loader_3": (b"#072", "loader_3", "loaded"),
    "silo_m": (b"\x04\x03\x00\x00", "silo_m/cable_1", "temperature_1"),
    "silo_k": (b"\x08\x01\x02\x01", "silo_k/cable_1", "temperature_1"),
    "tap_m": (b"\x05\x03\x00\x00", "tap_m", "position"),
    "tap_e": (b"\x06\x00\x40", "tap_e", "position"),
}


class Yard(Site):
    """`only` picks devices. Leaving it asserts that no value was wrong."""

    def __init__(self, faults=None, only=LIVE, interval=5):
        self.plant = Plant(wall_clock(), random.Random(3), slowdown=1)
        self.referee = Referee(self.plant)
        devices = {name: (self.plant.devices[name][0], {"interval": interval}) for name in only}
        super().__init__(faults, **devices)
        self.broker.observers.append(self.referee.see)

    async def __aexit__(self, *error):
        await super().__aexit__(*error)
        assert self.referee.wrong == []

    async def follows_a_change(self, names=None, within=30):
        self.plant.change()
        for name in names or self.devices:
            _, where, key = LIVE[name]
            await self.shows(where, within, **{key: self.plant.past[where][key][-1][1]})

    async def errors(self):
        return (await health(self))["errors"]

    def outages(self):
        return [name for name in self.devices for _ in self.events(name, "offline")]


async def health(site, line="yard"):
    """The line's entry in the next `bridge/state`."""
    site.latest.pop("rs485/bridge/state", None)
    return (await site.until(lambda: site.state("bridge"), within=400))["lines"][line]


def diagnoses(site, line="yard"):
    """Those that `bridge/state` has given, without repeats."""
    seen = [state["lines"][line]["diagnosis"] for state in site.documents("bridge/state")]
    return [name for i, name in enumerate(seen) if not i or name != seen[i - 1]]


def warnings(caplog, start=""):
    lines = [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]
    return [line for line in lines if line.startswith(start)]


def now():
    return asyncio.get_running_loop().time()
