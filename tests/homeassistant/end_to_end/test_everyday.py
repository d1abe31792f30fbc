"""What everyday use must not disturb: broad actions, a rename, and a broker with small packets.

The tests share the site and run in this order: with discovery, and then with the integration.
"""

import json
import re
import shutil
import time

import pytest
import pytest_asyncio

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12
from tests.homeassistant.end_to_end import broad
from tests.homeassistant.end_to_end.broad import (
    IN_USE,
    INTERLOCK,
    LOCK,
    OUTPUT,
    STOP,
    SWITCH,
    registered,
)
from tests.homeassistant.harness import ROOT, open_site, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

DOMAIN = "rs485_bridge"
PUMP, FAULT = "switch.meter_pump", "binary_sensor.silo_fault_alarm"
NAME = "Уровень <b>{{ 1 }}</b>"
METER = {
    "sensors": [
        {"key": "level", "name": NAME, "address": 0},
        {"name": "Energy", "address": 1, "scale": 0.01, "unit_of_measurement": "kWh"}
        | {"device_class": "energy", "state_class": "total_increasing"},
    ],
    "switches": [{"name": "Pump", "address": 0, "write_type": "coil", "device_class": "outlet"}],
    "numbers": [{"name": "Limit", "address": 2, "min_value": 0, "max_value": 1, "scale": 0.0001}],
}


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def site(tmp_path_factory):
    clock = time.time
    tanks = Buk01(1, clock, save_time=0)
    tanks.add_tank(1, level=900).set_setpoint(1, 5000, "rising", 50)
    plant = {
        "tanks": tanks,
        "loader": Buz(3, clock, firmware=3, travel_time=3600),
        "silo": Ukt12(4, clock, cables={n: [18.0 + n] * 20 for n in (1, 2, 3)}),
        "meter": Modbus(7, clock, holding={0: 230, 1: 1250, 2: 5000}, coils={0: 0}),
    }
    options = {
        "silo": {
            "pacing": False,
            "interval": 0.5,
            "silos": {"wheat": {"name": "Wheat", "cables": [2, 3]}},
        },
        "meter": METER | {"interval": 0.5},
    }
    folder = tmp_path_factory.mktemp("everyday")
    async with open_site(folder, plant, options, line_each=True, max_packet_size=20_000) as site:
        await site.until_provided_by("mqtt")
        await until_it_shows_the_plant(site)
        await broad.put_in_the_hall(site.hass)
        await watch_the_silo_for_faults(site.hass)
        yield site


async def until_it_shows_the_plant(site):
    expected = {
        LOCK: "locked",
        OUTPUT: "off",
        PUMP: "off",
        "sensor.tanks_tank_1_level": 900,
        "sensor.silo_cable_3_maximum": 21,
        "sensor.silo_silo_wheat_hottest_cable": 3,
        FAULT: "off",
        "sensor.silo_faults": "",
        "sensor.meter_energy": 12.5,
        "number.meter_limit": 0.5,
    }
    for entity_id, value in expected.items():
        await site.hass.until_state(entity_id, value)


async def watch_the_silo_for_faults(hass):
    blueprint = "blueprints/automation/rs485_bridge"
    shutil.copytree(ROOT / blueprint, hass.folder / blueprint)
    use = {"path": "rs485_bridge/device_fault.yaml", "input": {"alarms": [FAULT]}}
    (hass.folder / "automations.yaml").write_text(json.dumps([{"use_blueprint": use}]))
    await hass.call("automation.reload")


async def check_what_areas_floors_and_assist_reach(site):
    hass = site.hass
    disabled = {e for e, entry in (await hass.entities()).items() if entry["disabled_by"]}
    assert {SWITCH, IN_USE, "button.loader_accept_faults"} <= disabled

    await broad.check_that_areas_floors_and_devices_reach_stop_alone(site)
    assert await broad.sent_by_assist(site) == []
    exposed = (await hass.ws("homeassistant/expose_entity/list"))["exposed_entities"]
    assert "sensor.silo_maximum" in exposed
    assert not {LOCK, OUTPUT, PUMP} & set(exposed)
    async with site.orders() as sent:
        # A card's header toggle names its switches, and leaves a lock out.
        await hass.call("homeassistant.turn_off", entity_id=[SWITCH, IN_USE, LOCK])
        await hass.call("scene.apply", entities={SWITCH: "off", IN_USE: "off"})
    assert sent == []


async def check_the_lock_releases_and_engages(site):
    async with site.orders() as sent:
        await site.hass.call("lock.unlock", entity_id=LOCK)
        await site.hass.until_state(LOCK, "unlocked")
        await site.hass.call("lock.lock", entity_id="all")
        await site.hass.until_state(LOCK, "locked")
    assert sent == [INTERLOCK, INTERLOCK]


async def check_that_a_silo_is_a_device(site):
    hass, limit = site.hass, "number.silo_silo_wheat_temperature_limit"
    wheat = (await hass.devices())[await hass.device_id(limit)]
    unit = await hass.device_id("sensor.silo_maximum")
    assert (wheat["name"], wheat["via_device_id"]) == ("Wheat", unit)
    for degrees, alarm in ((20, "on"), (30, "off")):
        await hass.call("number.set_value", entity_id=limit, value=degrees)
        await hass.until_state("binary_sensor.silo_silo_wheat_limit_alarm", alarm)
        assert await hass.state("binary_sensor.silo_limit_alarm") == "off"


async def check_a_rename_keeps_every_entity(site, line, former, device):
    before = await registered(site)
    await site.daemon.stop()
    await site.hass.until_state(LOCK, "unavailable")
    devices = site.daemon.config["lines"][line]["devices"]
    devices[device] = devices.pop(former) | {"former_id": former}
    await site.daemon.start()
    await until_it_shows_the_plant(site)
    assert await registered(site) == before


async def check_that_a_lost_cable_keeps_the_users_id(site, own_id):
    hass, silo = site.hass, site.plant["silo"]
    entities = (await hass.entities()).items()
    (cable,) = (e for e, entry in entities if re.search("cable_1_.*-maximum", entry["unique_id"]))
    await hass.ws("config/entity_registry/update", entity_id=cable, new_entity_id=own_id)
    await hass.until_state(own_id, 19)
    before, temperatures = await registered(site), silo.cables[1]

    silo.remove_cable(1)
    await hass.until_state(own_id, "unknown")
    await hass.until_state(FAULT, "on")

    async def notified():
        return [
            n for n in await hass.ws("persistent_notification/get") if "Cable 1" in n["message"]
        ]

    unit = (await hass.devices())[await hass.device_id(FAULT)]["name"]
    assert [notification["title"] for notification in await until(notified)] == [f"Fault: {unit}"]
    await hass.call("persistent_notification.dismiss_all")
    silo.add_cable(1, temperatures)
    await hass.until_state(own_id, 19)
    await hass.until_state(FAULT, "off")
    assert await registered(site) == before


async def test_discovery_comes_in_pieces_and_shows_a_users_own_names(site):
    info = await site.retained("bridge/info")
    assert len(info["discovery_pieces"]) >= 2
    shown = (await site.hass.states())["sensor.meter_level"]["attributes"]["friendly_name"]
    assert shown.endswith(NAME)
    site.plant["meter"].holding[2] = 20000
    await site.hass.until_state("number.meter_limit", "unknown")
    site.plant["meter"].holding[2] = 5000


async def test_with_discovery_areas_floors_and_assist_reach_stop_alone(site):
    await check_what_areas_floors_and_assist_reach(site)
    await check_the_lock_releases_and_engages(site)


async def test_with_discovery_all_leaves_the_interlock_and_the_setpoints_and_ends_on_stop(site):
    async with site.orders() as sent:
        await site.hass.call("switch.turn_off", entity_id="all")
    assert sorted(sent) == [*(f"loader/set/output_{k}" for k in range(1, 5)), "meter/set/pump"]

    async with site.orders() as sent:
        await site.hass.call("button.press", entity_id="all")
    assert [path for path in sent if path.startswith("loader/")][-1] == STOP
    assert not any(path.endswith("accept_faults") for path in sent)


async def test_with_discovery_a_lost_cable_keeps_the_users_id(site):
    await check_that_a_lost_cable_keeps_the_users_id(site, "sensor.north")


async def test_with_discovery_a_silo_is_a_device_under_its_unit(site):
    await check_that_a_silo_is_a_device(site)


async def test_with_discovery_a_rename_keeps_every_entity(site):
    await site.hass.ws("config/entity_registry/update", entity_id="sensor.silo_maximum", name="Hot")
    await check_a_rename_keeps_every_entity(site, "silo", "silo", "elevator")


async def test_the_takeover_takes_every_piece_and_puts_the_descriptions_together(site):
    before = await registered(site)
    assert await site.retained("elevator/description/pieces")
    await site.add_integration()
    await until_it_shows_the_plant(site)
    assert await registered(site) == before
    assert "mqtt" not in {entry["platform"] for entry in (await site.hass.entities()).values()}
    shown = (await site.hass.states())["sensor.meter_level"]["attributes"]["friendly_name"]
    assert shown.endswith(NAME)
    await check_that_a_silo_is_a_device(site)


async def test_with_the_integration_no_broad_action_reaches_more_than_stop_and_engaging(site):
    await check_what_areas_floors_and_assist_reach(site)
    assert await broad.sent_by_all_and_a_scene(site, {PUMP: "on"}) == [STOP]
    await check_the_lock_releases_and_engages(site)
    assert (await site.hass.ws("repairs/list_issues"))["issues"] == []


async def test_with_the_integration_a_rename_keeps_every_entity(site):
    await check_a_rename_keeps_every_entity(site, "silo", "elevator", "granary")


async def test_a_lost_cable_keeps_its_entities_and_the_users_ids_until_it_is_accepted(site):
    hass = site.hass
    await check_that_a_lost_cable_keeps_the_users_id(site, "sensor.south")

    await site.daemon.stop()
    site.plant["silo"].remove_cable(1)
    site.daemon.config["lines"]["meter"]["devices"]["meter"]["enabled"] = False
    before = await registered(site)
    await site.daemon.start()
    await hass.until_state(FAULT, "on")
    await hass.until_state("sensor.south", "unknown")
    assert await hass.state("sensor.meter_energy") == "unavailable"
    assert await registered(site) == before

    await hass.call(f"{DOMAIN}.accept_faults", entity_id="sensor.south")
    await hass.until_state(FAULT, "off")
    await hass.until_state("sensor.south", None)


async def test_only_what_was_meant_to_be_refused_has_caused_a_warning(site):
    assert broad.unexpected_complaints(site) == []
