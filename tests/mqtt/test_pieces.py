"""A broker with a limit on its packets."""

import asyncio
import hashlib
import json

from bridge.mqtt.pieces import distribute
from bridge.mqtt.session import UNLIMITED
from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12, full_cables
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual

UNLOAD = b'{"migrate_discovery":true}'


def full_silo():
    return Site(silo=(Ukt12(4, wall_clock(), cables=full_cables()), {"pacing": False}))


def homes(site):
    """The config topic of each entity."""
    return {
        (component["default_entity_id"], component["unique_id"]): topic
        for topic, message in site.broker.retained.items()
        if topic.endswith("/config")
        for component in json.loads(message.payload)["components"].values()
    }


async def reconnect(site, largest):
    site.broker.largest = largest
    site.messages.clear()
    site.broker.drop_clients()
    await asyncio.sleep(10)


def retained(site, path):
    return site.broker.retained[f"rs485/{path}"].payload


@virtual
async def test_discovery_comes_in_pieces_with_the_same_entities_and_they_stay_where_they_are():
    async with full_silo() as site:
        await asyncio.sleep(1)
        whole = homes(site)
        await reconnect(site, 50_000)
        cut = homes(site)
        assert cut.keys() == whole.keys()
        info = json.loads(retained(site, "bridge/info"))
        uid, pieces = info["devices"][0]["uid"], len(set(cut.values())) - 1
        assert pieces > 2
        assert info["discovery_pieces"] == {uid: pieces}
        assert f"homeassistant/device/piece_{pieces}/{uid}/config" in cut.values()
        first = next(message for message in site.messages if f"/{uid}/" in message.topic)
        assert (first.topic, first.payload) == (f"homeassistant/device/{uid}/config", UNLOAD)

        await reconnect(site, UNLIMITED)
        assert homes(site) == cut
        assert UNLOAD not in {message.payload for message in site.messages}

        site.send("bridge/claim", {"state": "claimed"}, retain=True)
        await site.until(lambda: not homes(site))


@virtual
async def test_a_description_comes_in_pieces_for_as_long_as_it_does_not_fit(caplog):
    async with full_silo() as site:
        whole, topics = json.loads(retained(site, "silo/description")), set(site.broker.retained)
        await reconnect(site, 50_000)
        assert "rs485/silo/description" not in site.broker.retained
        assert "rs485/silo/description has " in caplog.text
        assert "takes 50000 in a packet" in caplog.text
        index = json.loads(retained(site, "silo/description/pieces"))
        numbers = range(1, index["count"] + 1)
        text = b"".join(retained(site, f"silo/description/{n}") for n in numbers)
        assert (json.loads(text), hashlib.sha256(text).hexdigest()) == (whole, index["sha256"])

        await reconnect(site, UNLIMITED)
        assert {topic for topic in site.broker.retained if "/piece_" not in topic} == topics


@virtual
async def test_a_result_that_does_not_fit_becomes_an_error_that_names_the_limit():
    tap = Up8514(5, wall_clock(), position=1)
    async with Site(tap=tap) as site:
        for tap.position in (2, 1) * 15:
            await asyncio.sleep(20)
        await reconnect(site, 2000)
        result = await site.ask("tap/command/read_events", {})
        assert (result["ok"], result["error"]["reason"]) == (False, "too_large")
        assert "2000 bytes" in result["error"]["message"]
        assert (await site.ask("tap/command/read_events", {"limit": 2}))["ok"]


def test_a_new_component_fills_the_room_of_one_that_has_gone_only_after_its_removal():
    components = dict.fromkeys(("sensor-b", "sensor-c", "sensor-d"), "x" * 30)  # 45 bytes each
    shared = distribute(components, [["sensor-a", "sensor-b"], ["sensor-c"]], 95)
    assert [list(piece) for piece in shared] == [["sensor-b"], ["sensor-c", "sensor-d"]]
