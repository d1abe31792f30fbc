"""A meter of 60 values, from one Home Assistant file, under the bridge and under core Modbus."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager
from itertools import groupby
from statistics import fmean

import yaml

from benchmarks import floor
from benchmarks.bench import Bench, bench, now, until
from benchmarks.masters import home_assistant
from benchmarks.sweeps import WARM_UP, mean_sweep, sweep_starts
from bridge.cli.broker import LOOPBACK
from bridge.config.writer import dumps
from bridge.importing.convert import convert
from bridge.model import Framing, Json, Parity
from bridge.simulation.described import Modbus
from bridge.simulation.serve import serve_tcp
from tests.rig.real import Bridge

UNIT = 1
CLUSTERS = {0: 30, 100: 16, 300: 16, 340: 10}  # by its first register, the floats that each has
UNUSED = 6  # every sixth float is a hole that can be read, but is not wanted
REFUSED = range(30, 32)  # a hole that no read may span
HELD = [
    register
    for start, floats in CLUSTERS.items()
    for register in range(start, start + 2 * floats)
    if register not in REFUSED
]
WANTED = [register for n, register in enumerate(HELD[::2], 1) if n % UNUSED]
assert len(WANTED) == 60


def least() -> float:
    """The floor, for a master that knows beforehand what the meter refuses."""
    return sum(map(floor.registers, _wanted_by_run()))


def _wanted_by_run() -> Iterator[list[int]]:
    for _, run in groupby(enumerate(HELD), key=lambda pair: pair[1] - pair[0]):
        yield [register for _, register in run if register - register % 2 in WANTED]


def _hub(port: str) -> Json:
    every = {"slave": UNIT, "data_type": "float32", "scan_interval": 1}  # its shortest interval
    return {
        "name": "meter",
        "type": "rtuovertcp",
        "host": LOOPBACK,
        "port": int(port.rpartition(":")[2]),
        "sensors": [{"name": f"Value {n}", "address": n, **every} for n in WANTED],
    }


def _bridge(on: Bench, hub: Json) -> Bridge:
    """Both masters then read without a pause, as core Modbus cannot keep to a second."""
    (file := on.folder / "modbus.yaml").write_text(yaml.safe_dump([hub]), encoding="utf-8")
    lines, _ = convert(file)
    lines["meter"]["devices"]["meter"] |= {"interval": 0, "parity": "even"}
    plain = yaml.safe_load(dumps({"lines": lines}))
    return Bridge(on.folder, plain | {"mqtt": {"server": on.broker.server}})


async def sweep(master: str, seconds: float) -> dict[str, float]:
    meter = Modbus(
        UNIT, time.time, Framing(parity=Parity.EVEN), holding=dict.fromkeys(HELD, 0x4248)
    )
    async with bench({"meter": (meter, {})}) as on, serve_tcp(on.line) as port:
        start = _bridge if master == "bridge" else home_assistant
        running: AbstractAsyncContextManager[object] = start(on, _hub(port))
        async with running:
            await until(lambda: on.line.exchanges)
            await asyncio.sleep(WARM_UP)
            since = now()
            await asyncio.sleep(seconds)
            each = [mean_sweep(sweep_starts(on, since, UNIT, register)) for register in WANTED]
    return {f"meter/{master}": fmean(each) / least()}
