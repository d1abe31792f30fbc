"""What everyday use must not disturb: broad actions, a rename, and a broker with small packets.

The tests share the site and run in this order: with discovery, and then with the integration.
"""

import time

import pytest
import pytest_asyncio

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12
from tests.homeassistant.harness import open_site

pytestmark = pytest.mark.asyncio(loop_scope="module")

DOMAIN = "rs485_bridge"
LOCK, SWITCH = "lock.loader_interlock", "switch.loader_interlock"
OUTPUT, PUMP = "switch.loader_output_1", "switch.meter_pump"
IN_USE = "switch.tanks_tank_1_setpoint_1_enabled"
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
        "silo": {"pacing": False, "silos": {"wheat": {"name": "Wheat", "cables": [2, 3]}}},
        "meter": METER | {"interval": 0.5},
    }
    folder = tmp_path_factory.mktemp("everyday")
    async with open_site(folder, plant, options, line_each=True, max_packet_size=20_000) as site:
        await site.until_provided_by("mqtt")
        await until_it_shows_the_plant(site)
        await put_in_the_hall(site.hass)
        yield site


async def until_it_shows_the_plant(site):
    expected = {
        LOCK: "locked",
        OUTPUT: "off",
        PUMP: "off",
        "sensor.tanks_tank_1_level": 900,
        "sensor.silo_cable_3_maximum": 21,
        "sensor.silo_silo_wheat_hottest_cable": 3,
        "binary_sensor.silo_fault_alarm": "off",
        "sensor.silo_faults": "",
        "sensor.meter_energy": 12.5,
        "number.meter_limit": 0.5,
    }
    for entity_id, value in expected.items():
        await site.hass.until_state(entity_id, value)


async def put_in_the_hall(hass):
    await hass.ws("config/floor_registry/create", name="Ground")
    await hass.ws("config/area_registry/create", name="Hall", floor_id="ground")
    for device_id in await hass.devices():
        await hass.ws("config/device_registry/update", device_id=device_id, area_id="hall")


async def orders(site):
    """What has been asked of each device, by the bridge's journal, since the last call."""
    asked = {}
    for device in ("loader", "tanks", "meter"):
        # A request that is refused is journalled too, and those before it have been by then.
        await site.ask(device, "command/mark")
        journal = await site.ask(device, "command/read_events", type="command", newest=True)
        names = " ".join(event["name"] for event in journal["data"]["events"])
        asked[device] = f" {names} ".split(" mark")[-2].split()
    return {device: names for device, names in asked.items() if names}


async def registered(site):
    entities = await site.hass.entities()
    keys = ("id", "device_id", "name", "disabled_by")
    return {entity_id: [entry[key] for key in keys] for entity_id, entry in entities.items()}


async def check_what_areas_floors_and_assist_reach(site):
    hass = site.hass
    disabled = {e for e, entry in (await hass.entities()).items() if entry["disabled_by"]}
    assert {SWITCH, IN_USE, "button.loader_accept_faults"} <= disabled

    loader = await hass.device_id(LOCK)
    for target in ({"area_id": "hall"}, {"floor_id": "ground"}, {"device_id": loader}):
        for action in ("homeassistant.turn_on", "homeassistant.turn_off", "lock.unlock"):
            await hass.call(action, **target)
        await hass.call("button.press", **target)
        assert await orders(site) == {"loader": ["stop"]}

    for sentence in (
        "turn off everything in the hall",
        "turn on the switches in the hall",
        "unlock all locks in the hall",
        "unlock Interlock",
        "turn on Pump",
    ):
        await hass.ws("conversation/process", text=sentence)
    exposed = (await hass.ws("homeassistant/expose_entity/list"))["exposed_entities"]
    assert "sensor.silo_maximum" in exposed
    assert not {LOCK, OUTPUT, PUMP} & set(exposed)
    # A card's header toggle names its switches, and leaves a lock out.
    await hass.call("homeassistant.turn_off", entity_id=[SWITCH, IN_USE, LOCK])
    await hass.call("scene.apply", entities={SWITCH: "off", IN_USE: "off"})
    assert await orders(site) == {}


async def check_the_lock_releases_and_engages(site):
    await site.hass.call("lock.unlock", entity_id=LOCK)
    await site.hass.until_state(LOCK, "unlocked")
    await site.hass.call("lock.lock", entity_id="all")
    await site.hass.until_state(LOCK, "locked")
    assert await orders(site) == {"loader": ["interlock", "interlock"]}


async def check_a_rename_keeps_every_entity(site, line, former, device):
    before = await registered(site)
    await site.daemon.stop()
    await site.hass.until_state(LOCK, "unavailable")
    devices = site.daemon.config["lines"][line]["devices"]
    devices[device] = devices.pop(former) | {"former_id": former}
    await site.daemon.start()
    await until_it_shows_the_plant(site)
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
    await site.hass.call("switch.turn_off", entity_id="all")
    outputs = [f"output_{k}" for k in range(1, 5)]
    assert await orders(site) == {"loader": outputs, "meter": ["pump"]}

    await site.hass.call("lock.unlock", entity_id=LOCK)
    await site.hass.until_state(LOCK, "unlocked")
    await site.hass.call("button.press", entity_id="all")
    assert "stop" in (await orders(site))["loader"]
    assert site.plant["loader"].activity == "idle"
    await site.hass.call("lock.lock", entity_id=LOCK)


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
    await orders(site)


async def test_with_the_integration_no_broad_action_reaches_more_than_stop_and_engaging(site):
    await check_what_areas_floors_and_assist_reach(site)
    hass = site.hass
    for action in ("switch.turn_on", "switch.turn_off", "lock.unlock", "button.press"):
        await hass.call(action, entity_id="all")
    await hass.call("scene.apply", entities={LOCK: "unlocked", OUTPUT: "on", PUMP: "on"})
    assert await orders(site) == {"loader": ["stop"]}
    await check_the_lock_releases_and_engages(site)
    assert (await hass.ws("repairs/list_issues"))["issues"] == []


async def test_with_the_integration_a_rename_keeps_every_entity(site):
    await check_a_rename_keeps_every_entity(site, "silo", "elevator", "granary")


async def test_a_lost_cable_keeps_its_entities_until_its_loss_is_accepted(site):
    hass, cable = site.hass, "sensor.silo_cable_1_maximum"
    await site.daemon.stop()
    site.plant["silo"].remove_cable(1)
    site.daemon.config["lines"]["meter"]["devices"]["meter"]["enabled"] = False
    before = await registered(site)
    await site.daemon.start()
    await hass.until_state("binary_sensor.silo_fault_alarm", "on")
    await hass.until_state(cable, "unknown")
    assert "Cable 1" in await hass.state("sensor.silo_faults")
    assert await hass.state("sensor.meter_energy") == "unavailable"
    assert await registered(site) == before

    await hass.call(f"{DOMAIN}.accept_faults", entity_id=cable)
    await hass.until_state("binary_sensor.silo_fault_alarm", "off")
    await hass.until_state(cable, None)


async def test_only_what_was_meant_to_be_refused_has_caused_a_warning(site):
    meant = ("does not obey", "are missing or not currently available", "Unable to find entity")
    meant += ("does not support entities lock.",)
    assert [line for line in site.hass.complaints if not any(m in line for m in meant)] == []
