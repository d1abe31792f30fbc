"""One site's life, from discovery through the takeover to removal.

The tests share the site and run in this order, each starting where the one before it ended.
"""

import json
import time
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
import pytest_asyncio

from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.homeassistant.harness import CallError, open_site, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

DOMAIN = "rs485_bridge"
STATISTIC = "rs485_bridge:intake_volume"
LEVEL = "sensor.tanks_tank_1_level"
RENAMED = "sensor.tanks_tank_2_level", "sensor.boiler_fuel"
LOADER = {"entity_id": "sensor.loader_activity"}
NAME = "<b>Котёл №1</b> {{ 1 }}"
LONG_AGO = "2000-01-01T00:00:00Z"


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def site(tmp_path_factory):
    clock = time.time
    tanks = Buk01(1, clock, save_time=0)
    table = [(0, 0.0), (6000, 300.0)]
    tanks.add_tank(1, "Дизель", level=4200, temperatures=[14.0, 15.0], table=table)
    tanks.add_tank(2, level=900, table=table).set_setpoint(1, 1000, "falling", 50)
    history = {"hourly": 92}
    cables = {n: [15.0] * 30 for n in range(1, 13)}
    plant = {
        "tanks": tanks,
        "intake": Bar(2, clock, flow=12.5, volume=240482, history=history, capacity=history),
        # Its travel outlasts every test, so only a command ends a motion.
        "loader": Buz(3, clock, travel_time=3600),
        "silo": Ukt12(4, clock, cables=cables | {1: [18.5, 21.0, None], 3: [9.0, 10.0]}),
        "tap": Up8514(5, clock, position=7),
    }
    options = {
        "tanks": {"interval": 0.5},
        "intake": {"interval": 1},
        "loader": {"interlock": False},
        "silo": {"interval": 2, "pacing": False},
        "tap": {"name": NAME, "interval": 0.5},
    }
    # Neither the silo's discovery nor its description fits this limit, nor a full page of archive.
    folder, limit = tmp_path_factory.mktemp("site"), 128 * 1024
    async with open_site(folder, plant, options, line_each=True, max_packet_size=limit) as site:
        yield site


async def until_it_shows_the_plant(site):
    tanks = site.plant["tanks"].tanks
    expected = {
        LEVEL: tanks[1].level,
        "sensor.tanks_tank_1_volume": tanks[1].level / 20,
        "sensor.tanks_tank_1_temperature": 14.5,
        "binary_sensor.tanks_tank_2_alarm_1": "on",
        "number.tanks_tank_2_setpoint_1": 1000,
        "sensor.intake_flow": 12.5,
        "sensor.intake_volume": 240482,
        "sensor.loader_activity": "idle",
        "lock.loader_interlock": "unlocked",
        "sensor.silo_maximum": 21,
        "sensor.silo_cable_3_mean": 9.5,
        "sensor.silo_failed_sensors": 1,
        "sensor.tap_position": site.plant["tap"].position,
        "binary_sensor.bridge_line_tap_connected": "on",
    }
    for entity_id, value in expected.items():
        await site.hass.until_state(entity_id, value)

    async def all_available():
        states = await site.hass.states()
        enabled = [e for e, entry in (await entities(site)).items() if not entry["disabled_by"]]
        assert [e for e in enabled if states.get(e, {}).get("state") in (None, "unavailable")] == []
        return True

    await until(all_available)


async def entities(site):
    every = await site.hass.entities()
    return {e: entry for e, entry in every.items() if entry["platform"] in ("mqtt", DOMAIN)}


async def until_held(site, holder):
    async def held():
        assert {entry["platform"] for entry in (await entities(site)).values()} == {holder}
        return True

    await until(held)


async def identities(site, holder):
    """All that must not change with the holder, once `holder` has every entity and device."""
    await until_held(site, holder)
    await until_it_shows_the_plant(site)
    registered, states = await entities(site), await site.hass.states()
    devices = [
        d for d in (await site.hass.devices()).values() if d["identifiers"][0][0] != "backup"
    ]
    assert {device["identifiers"][0][0] for device in devices} == {holder}
    assert {device["id"] for device in devices} == {e["device_id"] for e in registered.values()}

    def pick(entry, keys):
        return {key: entry.get(key) for key in keys.split()}

    shown = "friendly_name unit_of_measurement device_class state_class options min max step"
    return {
        **{
            entity_id: pick(entry, "id device_id name area_id labels disabled_by entity_category")
            | pick(states.get(entity_id, {}).get("attributes", {}), shown)
            for entity_id, entry in registered.items()
        },
        **{d["id"]: pick(d, "name name_by_user area_id labels via_device_id") for d in devices},
    }


async def recorded(site, entity_ids, since=LONG_AGO, member="s"):
    """The states (`s`) or attributes (`a`) in the recorder, for each entity that has any."""
    history = await site.hass.ws(
        "history/history_during_period",
        entity_ids=list(entity_ids),
        start_time=since,
        include_start_time_state=False,
        significant_changes_only=False,
    )
    return {entity_id: [row[member] for row in rows] for entity_id, rows in history.items()}


async def check_that_one_setpoint_makes_one_row(site, level):
    setpoint = "number.tanks_tank_1_setpoint_4"
    watched = [entity_id for entity_id in await entities(site) if "_tank_1_" in entity_id]
    watched = [
        entity_id for entity_id in watched if not entity_id.endswith("_rate")
    ]  # time moves it
    since = datetime.now(UTC).isoformat()
    await site.hass.call("number.set_value", entity_id=setpoint, value=level)
    await until(lambda: recorded(site, [setpoint], since), "the setpoint's row")
    assert site.plant["tanks"].tanks[1].setpoint(4).level == level
    assert await recorded(site, watched, since) == {setpoint: [str(level)]}


async def check_as_water_source(site, statistic_id):
    source = {"type": "water", "stat_energy_from": statistic_id}
    await site.hass.ws("energy/save_prefs", energy_sources=[source])
    (issues,) = (await site.hass.ws("energy/validate"))["energy_sources"]
    # A sensor's first statistics are compiled up to five minutes after it appears.
    early = {"statistics_not_defined"} if statistic_id.startswith("sensor.") else set()
    assert {issue["type"] for issue in issues} <= early
    offered = await site.hass.ws("recorder/list_statistic_ids", statistic_type="sum")
    assert {s["statistic_id"]: s["unit_class"] for s in offered}[statistic_id] == "volume"


async def test_discovery_alone_shows_all_five_devices(site):
    await until_it_shows_the_plant(site)
    assert {entry["platform"] for entry in (await entities(site)).values()} == {"mqtt"}
    name = (await site.hass.states())["sensor.tap_position"]["attributes"]["friendly_name"]
    assert name == f"{NAME} Position"
    assert list((await site.retained("bridge/info"))["discovery_pieces"].values()) == [2]
    assert site.hass.complaints == []


async def test_through_discovery_a_button_starts_a_load(site):
    await site.hass.call("button.press", entity_id="button.loader_load")
    await site.hass.until_state("sensor.loader_activity", "loading")
    assert (site.plant["loader"].activity, site.plant["loader"].motions) == ("loading", 1)
    await site.hass.call("button.press", entity_id="button.loader_stop")
    await site.hass.until_state("sensor.loader_activity", "idle")


async def test_through_discovery_a_number_changes_a_setpoint_and_makes_one_row(site):
    await check_that_one_setpoint_makes_one_row(site, 5800)


async def test_through_discovery_a_late_event_fires_nothing(site):
    since = datetime.now(UTC).isoformat()
    for kind, late in (("sensor_fault", True), ("sensor_restored", False)):
        event = json.dumps({"seq": 0, "time": since, "type": kind, "part": None, "late": late})
        await site.hass.call("mqtt.publish", topic="rs485/tap/event", payload=event)
    history = await until(lambda: recorded(site, ["event.tap_events"], since, "a"), "the event")
    assert [event["event_type"] for event in history["event.tap_events"]] == ["sensor_restored"]


async def test_the_totaliser_is_a_valid_water_source(site):
    await check_as_water_source(site, "sensor.intake_volume")


async def test_discovery_gives_every_value_back_after_a_restart_of_home_assistant(site):
    hass = site.hass
    area = await hass.ws("config/area_registry/create", name="Yard")
    label = await hass.ws("config/label_registry/create", name="Fuel")
    own = {"area_id": area["area_id"], "labels": [label["label_id"]]}
    old, new = RENAMED
    update = "config/entity_registry/update"
    await hass.ws(update, entity_id=old, new_entity_id=new, name="Boiler fuel", **own)
    await hass.ws(update, entity_id="sensor.tap_tap_changes_day", disabled_by="user")
    tank = await hass.device_id(LEVEL)
    await hass.ws("config/device_registry/update", device_id=tank, name_by_user="North", **own)

    await hass.stop()
    await hass.start()
    await until_it_shows_the_plant(site)
    await hass.until_state(new, 900)


async def test_the_takeover_keeps_everything_and_so_does_a_kill_right_after_it(site):
    hass = site.hass
    before = await identities(site, "mqtt")
    history = (await recorded(site, [LEVEL]))[LEVEL]
    entry_id = await site.add_integration()
    assert await identities(site, DOMAIN) == before

    # The entry is saved after one second and the registries after ten, so a kill falls between.
    entries = hass.folder / ".storage/core.config_entries"
    await until(lambda: entry_id in entries.read_text(), "the entry to be saved")
    await hass.stop(kill=True)
    await hass.start()
    assert await identities(site, DOMAIN) == before
    assert (await recorded(site, [LEVEL]))[LEVEL][: len(history)] == history


async def test_the_integration_writes_one_row_for_one_changed_key(site):
    await check_that_one_setpoint_makes_one_row(site, 5900)


async def test_the_loader_loads_unloads_oscillates_and_stops(site):
    loader = site.plant["loader"]
    await site.hass.call(f"{DOMAIN}.load", **LOADER, speed_1=37, speed_2=211)
    assert (loader.activity, loader.speeds) == ("loading", (37, 211))
    assert await site.hass.state("sensor.loader_activity") == "loading"
    await site.hass.call(f"{DOMAIN}.stop")
    await site.hass.call(f"{DOMAIN}.unload", **LOADER)
    assert loader.activity == "unloading"
    await site.hass.call(f"{DOMAIN}.stop", entity_id="all")
    loader.loaded = True
    await site.hass.until_state("binary_sensor.loader_loaded", "on")
    await site.hass.call(f"{DOMAIN}.oscillate", **LOADER, speed=9)
    assert loader.activity == "oscillating"
    await site.hass.call(f"{DOMAIN}.stop", **LOADER)
    assert (loader.activity, loader.motions) == ("idle", 4)


async def test_the_interlock_refuses_motion_and_says_so(site):
    await site.hass.call("lock.lock", entity_id="lock.loader_interlock")
    with pytest.raises(CallError, match="while its interlock is engaged"):
        await site.hass.call(f"{DOMAIN}.load", **LOADER)
    assert site.plant["loader"].motions == 4
    await site.hass.call("lock.unlock", entity_id="lock.loader_interlock")


async def test_a_setpoint_tap_limits_and_the_clock_are_set(site):
    fields = {"level": 5200, "direction": "rising", "differential": 80, "enabled": True}
    await site.hass.call(f"{DOMAIN}.set_setpoint", entity_id=LEVEL, setpoint=2, **fields)
    assert site.plant["tanks"].tanks[1].setpoint(2)[:4] == (True, 5200, "rising", 80)

    tap = site.plant["tap"]
    for low, high in ((2, 4), (5, 17)):
        limits = {"low_limit": low, "high_limit": high}
        await site.hass.call(f"{DOMAIN}.set_tap_limits", entity_id="sensor.tap_position", **limits)
        assert (tap.low_limit, tap.high_limit) == (low, high)

    writes = site.plant["intake"].writes
    await site.hass.call(f"{DOMAIN}.sync_clock", entity_id="sensor.intake_flow")
    assert site.plant["intake"].writes == writes + 1


async def test_a_tap_change_fires_its_event_and_is_in_the_journal(site):
    since = datetime.now(UTC).isoformat()
    site.plant["tap"].position = 8
    history = await until(lambda: recorded(site, ["event.tap_events"], since, "a"), "the event")
    (event,) = history["event.tap_events"]
    assert (event["event_type"], event["from"], event["to"]) == ("tap_changed", 7, 8)
    journal = await site.hass.call(
        f"{DOMAIN}.read_events", response=True, entity_id="event.tap_events", type="tap_changed"
    )
    assert [(event["from"], event["to"]) for event in journal["events"]] == [(7, 8)]


async def test_the_count_of_tap_changes_is_preset(site):
    count = "sensor.tap_tap_changes"
    await site.hass.call(f"{DOMAIN}.preset_tap_changes", entity_id=count, count=48210)
    await site.hass.until_state(count, 48210)


async def test_a_silos_profile_has_the_sensors_that_have_no_entity(site):
    profile = await site.hass.call(
        f"{DOMAIN}.read_silo_profile", response=True, entity_id="sensor.silo_maximum"
    )
    temperatures = {cable["cable"]: cable["temperatures"] for cable in profile["cables"]}
    assert temperatures == site.plant["silo"].cables


async def test_90_days_of_archive_reach_the_recorder_and_each_hour_equals_the_meters(site):
    # The bridge copies a new hour only some minutes after it has ended.
    copied = datetime.now(UTC).replace(tzinfo=None) - timedelta(minutes=15)
    samples = [s for s in site.plant["intake"].samples("hourly") if s.time < copied]
    expected = {
        before.time.replace(tzinfo=UTC).timestamp() * 1000: after.value - before.value
        for before, after in pairwise(samples)
    }
    assert len(expected) > 90 * 24
    assert len(set(expected.values())) > 5

    async def imported():
        query = {"statistic_ids": [STATISTIC], "start_time": LONG_AGO, "period": "hour"}
        found = await site.hass.ws("recorder/statistics_during_period", **query)
        changes = {row["start"]: row["change"] for row in found.get(STATISTIC, ())}
        return changes if changes.keys() >= expected.keys() else None

    changes, last = await until(imported, timeout=180), max(expected)
    assert {start: change for start, change in changes.items() if start <= last} == expected
    await check_as_water_source(site, STATISTIC)

    query = {"entity_id": "sensor.intake_flow", "archive": "hourly", "limit": 3}
    page = await site.hass.call(f"{DOMAIN}.read_archive", response=True, **query)
    assert [row["volume"] for row in page["rows"]] == [sample.value for sample in samples[:3]]


@pytest.mark.parametrize("part", ["daemon", "broker"])
async def test_a_kill_and_a_restart_change_nothing_but_the_values(site, part):
    before = await identities(site, DOMAIN)
    await getattr(site, part).stop(kill=True)
    await site.hass.until_state(LEVEL, "unavailable")
    site.plant["tanks"].tanks[1].level += 100
    await getattr(site, part).start()
    assert await identities(site, DOMAIN) == before


async def test_removal_brings_discovery_back_with_the_same_entities(site):
    before = await identities(site, DOMAIN)
    (entry,) = await site.hass.ws("config_entries/get", domain=DOMAIN)
    await site.hass.rest("DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}")
    assert await identities(site, "mqtt") == before


async def test_a_takeover_while_the_bridge_is_down_holds_when_it_returns(site):
    before = await identities(site, "mqtt")
    await site.daemon.stop()
    await site.hass.add_entry(DOMAIN, {"base_topic": "rs485"})
    await until_held(site, DOMAIN)
    await site.daemon.start()
    assert await identities(site, DOMAIN) == before


async def test_only_the_kills_and_the_refused_load_have_caused_a_warning(site):
    meant = ("MQTT server", "[homeassistant.components.recorder.util]", "interlock is engaged")
    assert [line for line in site.hass.complaints if not any(m in line for m in meant)] == []


async def test_a_deleted_device_returns_with_home_assistants_birth_message(site):
    hass, entries = site.hass, "/api/config/config_entries/entry"
    ours, mqtt = [(await hass.ws("config_entries/get", domain=d))[0] for d in (DOMAIN, "mqtt")]
    await hass.rest("DELETE", f"{entries}/{ours['entry_id']}")
    await identities(site, "mqtt")

    # That clears its config from the broker too.
    await hass.ws("config/device_registry/remove", device_id=await hass.device_id(**LOADER))
    await hass.until_state("button.loader_stop", None)
    await hass.rest("POST", f"{entries}/{mqtt['entry_id']}/reload")
    await until_it_shows_the_plant(site)
