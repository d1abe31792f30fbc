"""Tries the model, and prints its states when a sensor and a poll fail, and once accepted."""

import asyncio
import json
from contextlib import closing

from bridge.devices.catalog import MODELS
from tests.devices.released_model.model import MODEL

MODELS[MODEL.key] = MODEL  # its line in catalog.py, which comes before anything reads the catalog

# ruff: noqa: E402
from bridge.devices.workload import predict
from bridge.scan.plan import Scope, plan
from bridge.scan.prober import Prober
from bridge.scan.search import Search
from bridge.simulation.clock import run, wall_clock
from bridge.simulation.line import VirtualLine
from tests.devices.released_model.simulator import Gauge
from tests.rig.site import Site
from tests.rig.view import code


async def scan():
    line = VirtualLine([Gauge(7, wall_clock())])
    with closing(Prober(line.open)) as prober:
        search = Search(prober, plan(Scope(addresses=[7], baudrates=[9600])).probes)
        await search.run()
    assert [(find.model.key, find.link.address) for find in search.finds] == [("gauge", 7)]


async def poll():
    async with Site(
        gauge=(unit := Gauge(7, wall_clock()), {"scale": 2, "access": "service"})
    ) as site:
        settings = site.config.devices["gauge"]
        assert 0 < predict([(settings.link, MODEL.workload(settings))]).load < 0.1
        await site.shows("gauge/channel_1", pressure=600, high=True)
        assert code(await site.set("gauge", "backlight", True)) == "ok"
        assert code(await site.set("gauge", "address", 8)) == "ok"
        assert code(await site.set("gauge", "limit", 30)) == "ok"
        assert (await site.order("gauge/command/zero"))["data"] == {"heard": True}
        await site.shows("gauge/channel_1", pressure=0, high=False)
        await site.restart()
        unit.registers |= {0: 2, 2: 20}
        await site.shows("gauge/channel_2", pressure=40, high=True)
        await site.shows("gauge", backlight=True, limit=30, address=8)

        unit.registers[2] = 0xFFFF
        del unit.registers[10]
        await site.shows("gauge/channel_2", pressure=None)
        await site.shows("gauge", backlight=None)
        await asyncio.sleep(1)
        failing = site.state("gauge") | site.state("gauge/channel_2")
        await site.order("gauge/command/accept_faults")
        await asyncio.sleep(2)
        return failing, site.state("gauge") | site.state("gauge/channel_2")


if __name__ == "__main__":
    run(scan())
    print(json.dumps(run(poll())))
