from datetime import timedelta

import pytest
from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.homeassistant.harness import until
from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import (
    add_entry,
    complaints,
    device_id,
    until_live,
    until_state,
)

LEVEL = "sensor.tanks_tank_1_level"


async def test_every_platform_shows_its_values_under_the_ids_of_discovery(hass, entry, caplog):
    expected = {
        LEVEL: "4200",
        "sensor.tanks_tank_1_status": "ok",
        "binary_sensor.tanks_tank_1_alarm_1": "off",
        "number.tanks_tank_1_setpoint_1": "5000",
        "switch.tanks_tank_1_setpoint_1_enabled": "on",
        "select.tanks_tank_1_setpoint_1_direction": "rising",
        "text.tanks_tank_1_name": "ДТ-1",
        "button.loader_load": "unknown",
        "event.tap_events": "unknown",
        "sensor.silo_cable_3_maximum": "18.5",
        "sensor.intake_hourly_to": "unknown",
        "sensor.bridge_line_yard_diagnosis": "ok",
    }
    assert {entity_id: hass.states.get(entity_id).state for entity_id in expected} == expected
    assert hass.states.get(LEVEL).attributes == {
        "friendly_name": "ДТ-1 Level",
        "device_class": "distance",
        "state_class": "measurement",
        "unit_of_measurement": "mm",
    }
    registry = er.async_get(hass)
    assert registry.async_get(LEVEL).unique_id == "rs485_tanks_tank_1_0a1b-level"
    assert registry.async_get("button.loader_stop").unique_id == "rs485_loader_0a1b-command-stop"
    assert registry.async_get("event.tap_events").unique_id == "rs485_tap_0a1b-events"
    assert registry.async_get("sensor.silo_cable_1_temperature_1").disabled
    assert registry.async_get("sensor.intake_modem_init").entity_category == "diagnostic"
    assert not registry.async_get("sensor.silo_cable_1_rise_1")
    assert complaints(caplog) == []


async def test_a_tank_is_a_device_under_its_controller_and_a_cable_is_not(hass, entry):
    tank, farm, hub = (
        dr.async_get(hass).async_get(device_id(hass, entity_id))
        for entity_id in (LEVEL, "event.tanks_events", "sensor.bridge_line_yard_diagnosis")
    )
    assert (tank.via_device_id, farm.via_device_id, hub.via_device_id) == (farm.id, hub.id, None)
    assert (farm.manufacturer, farm.model, farm.model_id) == ("Контакт-1", "БУК-01", "buk01")
    assert device_id(hass, "sensor.silo_cable_3_maximum") == device_id(hass, "sensor.silo_maximum")


async def test_names_are_translated_unless_they_are_unknown_or_somebodys_own(hass, bridge):
    hass.config.language = "ru"
    bridge.devices["tap"]["name"] = "<b>{{ 1 }} {index}"
    bridge.devices["tap"]["points"].append(plant.point("oil", name="Oil {index}"))
    bridge.announce()
    await until_live(await add_entry(hass), bridge)

    expected = {
        "number.tanks_tank_1_setpoint_1": "ДТ-1 Уставка 1",
        "sensor.tanks_tank_2_level": "Резервуар 2 Уровень",
        "sensor.silo_cable_3_maximum": "Silo Термоподвеска 3: Максимум",
        "sensor.bridge_line_yard_diagnosis": "RS-485 Bridge Линия yard: Диагноз",
        "sensor.tap_oil": "<b>{{ 1 }} {index} Oil {index}",
    }
    assert {entity_id: hass.states.get(entity_id).name for entity_id in expected} == expected


async def test_only_the_key_that_changed_is_written(hass, entry, bridge):
    written = []
    record = callback(lambda event: written.append(event.data["entity_id"]))
    for event_type in (EVENT_STATE_CHANGED, EVENT_STATE_REPORTED):
        hass.bus.async_listen(event_type, record, callback(lambda _: True))
    bridge.announce()
    bridge.send_state("tanks/tank_1", level=4201)
    await bridge.settle()
    assert written == [LEVEL]


@pytest.mark.parametrize(
    ("action", "entity_id", "data", "key", "sent"),
    [
        ("set_value", "number.tanks_tank_1_setpoint_1", {"value": 5200.0}, "setpoint_1", 5200),
        ("turn_off", "switch.tanks_tank_1_setpoint_1_enabled", {}, "setpoint_1_enabled", False),
        ("turn_on", "switch.tanks_tank_1_setpoint_1_enabled", {}, "setpoint_1_enabled", True),
        ("set_value", "text.tanks_tank_1_name", {"value": "012"}, "name", "012"),
        (
            "select_option",
            "select.tanks_tank_1_setpoint_1_direction",
            {"option": "falling"},
            "setpoint_1_direction",
            "falling",
        ),
    ],
)
async def test_a_setting_is_sent_and_not_shown_until_the_bridge_reports_it(
    hass, entry, bridge, action, entity_id, data, key, sent
):
    before = hass.states.get(entity_id)
    await hass.services.async_call(before.domain, action, {"entity_id": entity_id, **data}, True)
    assert repr(bridge.requests) == repr([(f"tanks/tank_1/set/{key}", {"value": sent})])
    assert hass.states.get(entity_id) is before


async def test_a_setpoint_entered_in_inches_is_sent_in_whole_millimetres(hass, entry, bridge):
    entity_id = "number.tanks_tank_1_setpoint_1"
    er.async_get(hass).async_update_entity_options(
        entity_id, "number", {"unit_of_measurement": "in"}
    )
    await hass.services.async_call(
        "number", "set_value", {"entity_id": entity_id, "value": 1}, True
    )
    assert bridge.requests == [("tanks/tank_1/set/setpoint_1", {"value": 25})]


async def test_stop_and_local_settings_outlast_the_loader_but_not_the_bridge(hass, entry, bridge):
    def available():
        ids = hass.states.async_entity_ids()
        return {e for e in ids if ".loader_" in e and hass.states.get(e).state != "unavailable"}

    bridge.send("loader/availability", "offline")
    await bridge.settle()
    assert available() == {
        "button.loader_stop",
        "lock.loader_interlock",
        "number.loader_speed_1",
        "event.loader_events",
    }
    await hass.services.async_call("button", "press", {"entity_id": "button.loader_stop"}, True)
    speed = {"entity_id": "number.loader_speed_1", "value": 9}
    await hass.services.async_call("number", "set_value", speed, True)
    assert bridge.requests == [("loader/command/stop", {}), ("loader/set/speed_1", {"value": 9})]

    bridge.send("bridge/availability", "offline")
    await bridge.settle()
    assert {state.state for state in hass.states.async_all()} == {"unavailable"}


async def test_readings_expire_when_the_bridge_falls_silent(hass, entry, bridge):
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=120))
    assert hass.states.get(LEVEL).state == "4200"
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=181))
    assert hass.states.get(LEVEL).state == "unavailable"
    assert hass.states.get("number.loader_speed_1").state == "unavailable"
    bridge.send_state("tanks/tank_1")
    await until_state(hass, LEVEL, "4200")


async def test_an_old_retained_state_does_not_count_but_a_new_one_from_a_wrong_clock_does(
    hass, bridge
):
    bridge.announce()
    bridge.send_state("tanks/tank_1", time="2020-01-01T00:00:00Z")
    await bridge.settle()
    await add_entry(hass)
    await until_state(hass, "sensor.tanks_tank_2_level", "100")
    await bridge.settle()
    assert hass.states.get(LEVEL).state == "unavailable"
    bridge.send_state("tanks/tank_1")
    await until_state(hass, LEVEL, "4200")


async def test_a_broker_that_comes_back_empty_leaves_nothing_available(
    hass, entry, broker, connect_bridge, bridge
):
    bridge.disconnect()
    await broker.stop(kill=True)
    await until_state(hass, LEVEL, "unavailable")
    await broker.start()
    bridge = await connect_bridge()
    await until(lambda: bridge.claims == ["claimed"], "the claim to be renewed")
    assert hass.states.get(LEVEL).state == "unavailable"
    bridge.announce()
    await until_state(hass, LEVEL, "4200")


async def test_only_a_timely_event_fires(hass, entry, bridge):
    bridge.send_event("tap", "tap_changed", late=True, to=3)
    bridge.send_event("tap", "of_a_later_release")
    await bridge.settle()
    assert hass.states.get("event.tap_events").state == "unknown"

    bridge.send_event("tap", "tap_changed", to=8)
    await bridge.settle()
    fired = hass.states.get("event.tap_events")
    assert (fired.attributes["event_type"], fired.attributes["to"]) == ("tap_changed", 8)

    bridge.send("tap/availability", "offline")
    await bridge.settle()
    assert hass.states.get("event.tap_events") is fired


async def test_parts_come_and_go_and_a_returning_one_has_its_name_back(hass, entry, bridge):
    entities, devices = er.async_get(hass), dr.async_get(hass)
    entities.async_update_entity(LEVEL, name="Diesel")
    tank = device_id(hass, LEVEL)
    first = bridge.devices["tanks"]["parts"].pop(0)
    bridge.devices["tanks"]["parts"].append(plant.tank(7, "Мазут"))
    bridge.send_state("tanks/tank_7", **plant.TANK)
    bridge.describe("tanks")
    await until_state(hass, "sensor.tanks_tank_7_level", "4200")
    assert not hass.states.get(LEVEL)
    assert not entities.async_get("number.tanks_tank_1_setpoint_1_differential")
    assert not devices.async_get(tank)

    bridge.devices["tanks"]["parts"].append(first)
    bridge.describe("tanks")
    await until_state(hass, LEVEL, "unavailable")
    bridge.send_state("tanks/tank_1")
    await until_state(hass, LEVEL, "4200")
    assert entities.async_get(LEVEL).name == "Diesel"


async def test_devices_come_and_go_with_the_bridges_list(hass, entry, bridge):
    tap = device_id(hass, "sensor.tap_position")
    bridge.devices["tap_2"] = bridge.devices.pop("tap")
    bridge.states["tap_2"] = bridge.states.pop("tap")
    bridge.announce()
    await until_state(hass, "sensor.tap_2_position", "7")
    assert not hass.states.get("sensor.tap_position")
    assert not dr.async_get(hass).async_get(tap)


async def test_a_point_follows_its_description(hass, entry, bridge):
    points = bridge.devices["tap"]["points"]
    points[2] = plant.point("low_limit", "integer")
    points[3]["max"] = 19
    points.append(plant.point("hologram", "of_a_later_release", "camera"))
    bridge.describe("tap")
    await until_state(hass, "sensor.tap_low_limit", "2")
    await bridge.settle()
    assert not hass.states.get("number.tap_low_limit")
    assert hass.states.get("number.tap_high_limit").attributes["max"] == 19


async def test_sensors_that_the_bridge_enables_later_appear_unless_the_user_said_no(
    hass, entry, bridge
):
    refused = "sensor.silo_cable_1_temperature_2"
    er.async_get(hass).async_update_entity(refused, disabled_by=er.RegistryEntryDisabler.USER)
    for point in bridge.devices["silo"]["parts"][0]["points"]:
        point["enabled"] = True
    bridge.describe("silo")
    await until_state(hass, "sensor.silo_cable_1_temperature_1", "18.5")
    assert not hass.states.get(refused)


async def test_a_listed_device_keeps_its_entities_until_it_describes_itself(hass, entry, bridge):
    registered = set(er.async_get(hass).entities)
    bridge.send("tanks/description", "")
    await bridge.settle()
    assert await hass.config_entries.async_reload(entry.entry_id)
    await until_state(hass, "sensor.tap_position", "7")
    await bridge.settle()
    assert set(er.async_get(hass).entities) == registered
    assert hass.states.get(LEVEL).state == "unavailable"
    bridge.describe("tanks")
    await until_state(hass, LEVEL, "4200")


async def test_two_bridges_keep_apart_even_with_one_below_the_other(
    hass, entry, bridge, connect_bridge, caplog
):
    north = await connect_bridge("rs485/north")
    north.states["tap"]["position"] = 3
    north.announce()
    second = await add_entry(hass, north.base)
    await until_state(hass, "sensor.rs485_north_tap_position", "3")
    assert await hass.config_entries.async_unload(second.entry_id)
    assert hass.states.get("sensor.rs485_north_tap_position").state == "unavailable"
    assert hass.states.get("sensor.tap_position").state == "7"
    assert complaints(caplog) == []


async def test_a_device_under_an_id_that_another_has_left_takes_none_of_its_entities(
    hass, entry, bridge
):
    before = er.async_get(hass).async_get("sensor.silo_cable_1_maximum")
    uid = bridge.uid
    bridge.uid = lambda path: uid(path.replace("silo", "other").replace("elevator", "silo"))
    bridge.devices["elevator"] = bridge.devices["silo"]
    bridge.send_info()
    bridge.describe("silo")
    await until(lambda: hass.states.get("sensor.silo_cable_1_maximum_2"), "the new device")
    after = er.async_get(hass).async_get("sensor.silo_cable_1_maximum")
    assert (after.id, after.unique_id) == (before.id, before.unique_id)
