"""An installation that the first release has made, and what an update makes of it.

Commit e07e303 wrote the samples, on this plant: its database, and its retained messages.
The tests share the site and run in this order.
"""

import gzip
import json
import time
from pathlib import Path

import pytest
import pytest_asyncio

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from tests.homeassistant.end_to_end import broad
from tests.homeassistant.end_to_end.broad import IN_USE, INTERLOCK, LOCK, OUTPUT, STOP, SWITCH
from tests.homeassistant.harness import open_site, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

SAMPLES = Path(__file__).with_name("samples")


def plant():
    tanks = Buk01(1, time.time, save_time=0)
    tanks.add_tank(1, level=900).set_setpoint(1, 5000, "rising", 50)
    return {"tanks": tanks, "loader": Buz(3, time.time, firmware=3, travel_time=3600)}


def sample(name):
    return gzip.decompress((SAMPLES / f"first_release.{name}.gz").read_bytes())


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgrade")
    (folder / "data").mkdir()
    (folder / "data/bridge.sqlite").write_bytes(sample("sqlite"))
    async with open_site(folder, plant(), line_each=True, start_daemon=False) as site:
        for topic, payload in json.loads(sample("json")).items():
            await site.hass.call("mqtt.publish", topic=topic, payload=payload, retain=True)
        for entity_id in (SWITCH, IN_USE):
            await site.hass.until_state(entity_id, "on")
        await broad.put_in_the_hall(site.hass)
        yield site


async def check_that_a_call_by_name_is_obeyed(site):
    for action, state in (("turn_off", "unlocked"), ("turn_on", "locked")):
        await site.hass.call(f"switch.{action}", entity_id=SWITCH)
        await site.hass.until_state(LOCK, state)


async def test_before_the_update_an_area_and_assist_reach_the_interlock(site):
    async with site.orders() as sent:
        await site.hass.call("homeassistant.turn_off", area_id="hall")
    assert INTERLOCK in sent
    assert {INTERLOCK, "loader/set/output_1"} <= set(await broad.sent_by_assist(site))


async def test_the_update_keeps_every_entity_and_takes_them_out_of_an_areas_reach(site):
    before = await broad.registered(site)
    await site.daemon.start()
    await site.hass.until_state(LOCK, "locked")
    await site.hass.until_state("binary_sensor.tanks_fault_alarm", "off")
    await site.hass.until_state(OUTPUT, "off")
    assert before.items() <= (await broad.registered(site)).items()
    await broad.check_that_areas_floors_and_devices_reach_stop_alone(site)
    await check_that_a_call_by_name_is_obeyed(site)


async def test_the_integration_keeps_all_and_scenes_off_the_old_switches(site):
    before = await broad.registered(site)
    await site.add_integration()
    await site.hass.until_state(SWITCH, "on")
    assert await broad.registered(site) == before
    await broad.check_that_areas_floors_and_devices_reach_stop_alone(site)
    sent = await broad.sent_by_all_and_a_scene(site, {SWITCH: "off", IN_USE: "off"})
    assert sent == [INTERLOCK, STOP]  # `switch.turn_on` engages it
    assert await site.hass.state(LOCK) == "locked"
    await check_that_a_call_by_name_is_obeyed(site)


async def test_the_repair_disables_the_old_switches_and_withdraws_them_from_assist(site):
    hass, path = site.hass, "/api/repairs/issues/fix"

    async def repairs():
        return (await hass.ws("repairs/list_issues"))["issues"]

    (issue,) = await until(repairs)
    form = await hass.rest("POST", path, {"handler": "rs485_bridge", "issue_id": issue["issue_id"]})
    assert OUTPUT in form["description_placeholders"]["exposed"]
    await hass.rest("POST", f"{path}/{form['flow_id']}", {})
    for entity_id in (SWITCH, IN_USE):
        await hass.until_state(entity_id, None)
    assert await broad.sent_by_assist(site) == []
    assert await repairs() == []

    level = "sensor.tanks_tank_1_level"
    await hass.call("rs485_bridge.set_setpoint", entity_id=level, setpoint=1, enabled=False)
    assert not site.plant["tanks"].tanks[1].setpoint(1).enabled
    assert broad.unexpected_complaints(site) == []
