"""What Home Assistant sees of a device that is renamed, or disabled."""

import asyncio
import json

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import demo_plant
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, entry, virtual


def identities(site):
    """All that Home Assistant knows the entities by."""
    return {
        (topic, key, component["unique_id"])
        for topic, message in site.broker.retained.items()
        if topic.endswith("/config")
        for key, component in json.loads(message.payload)["components"].items()
    }


def description(site, device):
    return json.loads(site.broker.retained[f"rs485/{device}/description"].payload)


async def rename(site, former, device):
    site.devices[device] = site.devices.pop(former) | {"former_id": former}
    site.simulators[device] = site.simulators.pop(former)
    await restart(site)


async def restart(site):
    site.messages.clear()
    await site.restart()
    await asyncio.sleep(5)


@pytest.mark.parametrize("answers", [True, False])
@virtual
async def test_a_renamed_device_keeps_its_entities_and_no_config_is_ever_cleared(answers):
    async with Site(tanks=demo_plant(wall_clock())["tanks"]) as site:
        await asyncio.sleep(1)
        before = identities(site)
        site.simulators["tanks"].alive = answers
        for former, device in (("tanks", "farm"), ("farm", "depot")):
            await rename(site, former, device)
            assert identities(site) == before
            assert all(m.payload for m in site.messages if m.topic.endswith("/config"))
            last = [m.payload for m in site.messages if m.topic == f"rs485/{former}/availability"]
            assert last[-2:] == [b"offline", b""]

        site.simulators["depot"].alive = True
        del site.devices["depot"]["former_id"]
        await restart(site)
        assert identities(site) == before
        assert description(site, "depot")["original_slug"] == "tanks"
        configs = [m.payload for t, m in site.broker.retained.items() if t.endswith("/config")]
        assert not any(b"rs485/tanks/" in config for config in configs)


@virtual
async def test_a_new_device_under_the_id_that_another_began_with_shares_nothing_with_it():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        uid = description(site, "tap")["uid"]
        await rename(site, "tap", "north")
        del site.devices["north"]["former_id"]
        site.simulators["tap"] = other = Up8514(6, wall_clock())
        site.line.devices.append(other)
        site.devices["tap"] = entry(other)
        for _ in range(2):
            await restart(site)
            assert description(site, "north")["uid"] == uid != description(site, "tap")["uid"]
            assert description(site, "tap")["original_slug"] == "tap_2"


@virtual
async def test_a_former_id_that_comes_too_late_leaves_the_new_entities_alone():
    async with Site(north=Up8514(5, wall_clock())) as site:
        await asyncio.sleep(1)
        before = identities(site)
        site.devices["north"]["former_id"] = "tap"
        await restart(site)
        assert identities(site) == before


@virtual
async def test_stop_reaches_a_renamed_loader_that_has_not_answered_yet():
    loader = demo_plant(wall_clock())["loader"]
    async with Site(loader=loader) as site:
        await asyncio.sleep(1)
        before, loader.alive = identities(site), False
        await rename(site, "loader", "furnace")
        topic = f"homeassistant/device/{site.document('bridge/info')['devices'][0]['uid']}/config"
        await site.until(lambda: b"rs485/furnace/command/stop" in site.latest[topic])
        assert identities(site) == before
