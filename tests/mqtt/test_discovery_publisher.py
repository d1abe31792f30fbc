"""Which retained topics the bridge keeps up: removed devices, and the integration's claim."""

import asyncio
import json
import time

import pytest

from bridge.mqtt.session import Message
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.live import LiveSite, quick_loader
from tests.rig.site import Site, virtual


def configs(site):
    return {topic for topic in site.broker.retained if topic.endswith("/config")}


async def claim(site, state):
    """Returns what the bridge then sends on config topics."""
    site.messages.clear()
    site.send("bridge/claim", state and {"state": state}, retain=True)
    await asyncio.sleep(2)
    return [message for message in site.messages if message.topic.endswith("/config")]


async def test_a_removed_device_is_cleared_and_an_offline_one_and_strangers_are_kept(broker):
    silo = Ukt12(4, time.time, cables={1: [18.5]}), {"pacing": False}
    tap = Up8514(5, time.time)
    async with LiveSite(broker, silo=silo, tap=tap, loader=quick_loader()) as site:
        await site.until(lambda: sum("/config" in topic for topic in site.latest) == 4)
        await site.stop()
        for topic in ("rs485/silo/note", "east/silo/state", "homeassistant/device/theirs/config"):
            await site.session.deliver(Message(topic, b'{"components": {}}', retain=True))
        before = set(await site.retained())
        its = {
            t for t in before if t.startswith(("rs485/silo/", "homeassistant/device/rs485_silo"))
        }
        its.remove("rs485/silo/note")
        assert len(its) == 5
        del site.devices["silo"]
        tap.alive = False
        await site.start()
        await site.until(lambda: not any(site.latest[topic] for topic in its))
        assert set(await site.retained()) == before - its
        assert not site.online("tap")


@virtual
async def test_discovery_waits_through_a_migration_stands_down_and_comes_back():
    async with Site(loader=Buz(3, wall_clock())) as site:
        await asyncio.sleep(1)
        topics = configs(site)
        assert len(topics) == 2
        for release in ("released", b""):
            assert await claim(site, "migrating") == []
            await site.restart()
            assert await claim(site, "nonsense") == []
            assert {m.topic for m in await claim(site, "claimed") if not m.payload} == topics
            await site.restart()
            assert await claim(site, "claimed") == []
            await claim(site, release)
            assert configs(site) == topics


@virtual
async def test_a_config_that_the_integration_has_taken_over_gets_no_empty_message():
    async with Site(loader=Buz(3, wall_clock())) as site:
        await claim(site, "migrating")
        assert configs(site)
        for topic in configs(site):
            site.publish(Message(topic, json.dumps({"migrate_discovery": True}).encode(), True))
        assert await claim(site, "claimed") == []


@pytest.mark.parametrize("state", ["migrating", "claimed"])
@virtual
async def test_the_claim_is_remembered_through_a_power_cut_of_bridge_and_broker(state):
    async with Site(loader=Buz(3, wall_clock())) as site:
        await asyncio.sleep(20)
        await claim(site, state)
        site.broker.stop(forget=True)
        await site.kill()
        site.broker.start()
        await site.start()
        await asyncio.sleep(5)
        assert "rs485/loader/description" in site.broker.retained
        assert configs(site) == set()


@virtual
async def test_always_and_never_overrule_the_claim():
    settings = {"homeassistant": {"discovery": "always"}}
    async with Site(settings=settings, loader=Buz(3, wall_clock())) as site:
        await claim(site, "claimed")
        assert len(configs(site)) == 2
        site.settings["homeassistant"]["discovery"] = "never"
        await site.restart()
        await claim(site, "released")
        assert configs(site) == set()


@pytest.mark.parametrize("prefix", ["homeassistant", "elsewhere"])
@virtual
async def test_a_cleared_config_is_sent_again_when_home_assistant_starts(prefix):
    settings = {"homeassistant": {"discovery_prefix": prefix}}
    async with Site(settings=settings, loader=Buz(3, wall_clock())) as site:
        await asyncio.sleep(1)
        topics = configs(site)
        for topic in topics:
            site.publish(Message(topic, retain=True))
        site.publish(Message("homeassistant/status", b"offline"))
        await asyncio.sleep(1)
        assert configs(site) == set()
        site.publish(Message("homeassistant/status", b"online"))
        await site.until(lambda: configs(site) == topics)

        await claim(site, "claimed")
        site.publish(Message("homeassistant/status", b"online"))
        await asyncio.sleep(1)
        assert configs(site) == set()
