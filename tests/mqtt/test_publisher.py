import asyncio
import json
from datetime import datetime
from itertools import pairwise

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import demo_plant
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual


def times(site, where):
    return [datetime.fromisoformat(s["time"]).timestamp() for s in site.documents(f"{where}/state")]


@virtual
async def test_every_state_has_exactly_the_keys_of_its_description():
    async with Site(**demo_plant(wall_clock())) as site:
        await asyncio.sleep(30)
        for device in site.devices:
            description = site.document(f"{device}/description")
            groups = {device: description} | {
                f"{device}/{p['id']}": p for p in description["parts"]
            }
            for where, group in groups.items():
                keys = {"time", *(point["key"] for point in group["points"])}
                assert site.state(where).keys() == keys
                assert site.broker.retained[f"rs485/{where}/state"].expiry in range(175, 181)


@pytest.mark.parametrize(
    ("interval", "least", "most"), [(1, 50, 60), (40, 40, 60), (300, 300, 300)]
)
@virtual
async def test_an_unchanged_state_is_repeated_once_a_minute_or_once_an_interval(
    interval, least, most
):
    async with Site(tap=(Up8514(5, wall_clock()), {"interval": interval})) as site:
        await asyncio.sleep(5)
        site.messages.clear()
        await asyncio.sleep(1000)
        gaps = [later - earlier for earlier, later in pairwise(times(site, "tap"))]
        assert least - 0.5 < min(gaps) <= max(gaps) < most + 0.5


@virtual
async def test_a_dead_device_publishes_nothing_and_returns_with_new_values_first():
    unit = Up8514(5, wall_clock())
    async with Site(tap=unit) as site:
        unit.alive = False
        await site.until(lambda: not site.online("tap"))
        site.messages.clear()
        await asyncio.sleep(600)
        assert not site.documents("tap/state")
        unit.position, unit.alive = 9, True
        await site.until(lambda: site.online("tap"))
        topics = [message.topic for message in site.messages]
        assert topics.index("rs485/tap/state") < topics.index("rs485/tap/availability")
        assert site.history("tap", "position") == [9]


@virtual
async def test_a_value_of_an_earlier_run_never_looks_live():
    unit = Up8514(5, wall_clock())
    async with Site(tap=unit) as site:
        await site.kill()
        unit.alive, looked_live = False, []
        site.broker.observers.append(
            lambda _: looked_live.append(site.online("bridge") and site.online("tap"))
        )
        await site.start()
        await asyncio.sleep(60)
        assert looked_live
        assert not any(looked_live)
        assert json.loads(site.broker.retained["rs485/tap/description"].payload)["id"] == "tap"


@virtual
async def test_the_bridge_lists_its_devices_and_the_health_of_its_lines():
    async with Site(tap=(Up8514(5, wall_clock()), {"name": "РПН"})) as site:
        await asyncio.sleep(45)
        (device,) = site.document("bridge/info")["devices"]
        assert (device["id"], device["model"], device["name"]) == ("tap", "up8514", "РПН")
        line = site.document("bridge/state")["lines"]["yard"]
        # Once a second: 8 and 9 bytes, 5 ms of turnaround and the gap.
        assert line["load"] == pytest.approx(2.6, abs=0.2)
        assert (line["errors"], line["late_polls"], line["diagnosis"]) == (0, 0, "ok")
        assert site.state("bridge/line_yard")["load"] == line["load"]
