import shutil
from pathlib import Path

import pytest
from homeassistant.components import persistent_notification
from homeassistant.core import CoreState
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.homeassistant.harness import ROOT, until
from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import complaints, until_state

CASES = [
    ("silo_hot_spot", "silo", "limit_alarm", "Cable 3, sensor 1 is at 18.5 °C."),
    ("silo_hot_spot", "silo", "rise_alarm", "Cable 1, sensor 2 has risen by 3.5 °C."),
    ("tank_alarm", "tanks/tank_1", "alarm_1", "The level is 4200 mm."),
    ("water_leak", "intake", "leak_alarm", "24. The least flow at night was 0.4 m³/h."),
    ("tap_hunting", "tap", "hunting_alarm", "reversing. It made 14 changes in the last hour."),
]
TO_PHONE = [
    {"action": "notify.phone", "data": {"title": "{{ title }}", "message": "{{ message }}"}}
]


async def automate(hass, name, **inputs):
    shutil.copytree(ROOT / "blueprints", Path(hass.config.path("blueprints")))
    use = {"path": f"rs485_bridge/{name}.yaml", "input": inputs}
    assert await async_setup_component(hass, "automation", {"automation": {"use_blueprint": use}})
    assert await async_setup_component(hass, "persistent_notification", {})


def test_every_blueprint_has_a_case():
    tested = {"device_fault", *(case[0] for case in CASES)}
    assert {path.stem for path in ROOT.glob("blueprints/**/*.yaml")} == tested


@pytest.mark.parametrize(("name", "path", "key", "ending"), CASES)
async def test_a_blueprint_notifies_of_its_alarm_and_not_of_a_late_event(
    hass, entry, bridge, caplog, name, path, key, ending
):
    alarm = f"binary_sensor.{path.replace('/', '_')}_{key}"
    await automate(hass, name, alarms=[alarm])
    shown = {}
    persistent_notification.async_register_callback(hass, lambda _, new: shown.update(new))

    bridge.send_event(path.partition("/")[0], "alarm_on", late=True, key=key)
    await bridge.settle()
    assert shown == {}

    bridge.send_state(path, **{key: True})
    await bridge.settle()
    assert shown[alarm]["title"].endswith(hass.states.get(alarm).name)
    assert " ".join(shown[alarm]["message"].split()).endswith(ending)
    assert complaints(caplog) == []


async def test_a_blueprint_runs_the_users_action_and_copes_with_a_renamed_alarm(
    hass, entry, bridge
):
    er.async_get(hass).async_update_entity(
        "binary_sensor.tanks_tank_1_alarm_1", new_entity_id="binary_sensor.full", name="{{ 1 }}"
    )
    await hass.async_block_till_done()
    calls = async_mock_service(hass, "notify", "phone")
    await automate(hass, "tank_alarm", alarms=["binary_sensor.full"], notify=TO_PHONE)
    bridge.send_state("tanks/tank_1", alarm_1=True)
    await bridge.settle()
    (call,) = calls
    assert call.data["title"].endswith(" {{ 1 }}")
    assert call.data["message"] == "Check the tank's level."


async def test_the_fault_blueprint_tells_each_fault_and_an_outage(hass, entry, bridge, caplog):
    bridge.devices["silo"]["points"] += [plant.alarm("fault_alarm"), plant.point("faults", "text")]
    bridge.describe("silo")
    bridge.send_state("silo", fault_alarm=False, faults="")
    alarm = "binary_sensor.silo_fault_alarm"
    await until_state(hass, alarm, "off")
    calls = async_mock_service(hass, "notify", "phone")
    await automate(
        hass, "device_fault", alarms=[alarm], notify=TO_PHONE, offline_hold={"seconds": 0}
    )

    faults = ["Cable 3: missing", "Cable 3: missing; {{ 1 }}"]
    for count, text in enumerate(faults, 1):
        bridge.send_state("silo", fault_alarm=True, faults=text)
        await until(lambda count=count: len(calls) == count, "the notification")
    bridge.send_state("silo", fault_alarm=False, faults="")
    bridge.send("silo/availability", "offline")
    await until(lambda: len(calls) > 2, "the outage")
    await bridge.settle()
    assert [call.data["title"] for call in calls] == ["Fault: Silo", "Fault: Silo", "Offline: Silo"]
    assert [call.data["message"] for call in calls[:2]] == faults
    assert complaints(caplog) == []


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("device_fault", ["Fault: full", "Offline: dead"]),
        ("silo_hot_spot", ["Hot spot: full"]),
        ("tank_alarm", ["Tank alarm: full"]),
        ("water_leak", ["Water leak: full"]),
        ("tap_hunting", ["Tap hunting: full"]),
    ],
)
async def test_what_is_wrong_when_home_assistant_starts_is_told_too(hass, tmp_path, name, titles):
    hass.config.config_dir = str(tmp_path)
    hass.set_state(CoreState.not_running)
    states = {"full": "on", "sound": "off", "dead": "unavailable"}
    for key, state in states.items():
        hass.states.async_set(f"binary_sensor.{key}", state)
    calls = async_mock_service(hass, "notify", "phone")
    holds = {"offline_hold": {"seconds": 0}} if name == "device_fault" else {}
    alarms = [f"binary_sensor.{key}" for key in states]
    await automate(hass, name, alarms=alarms, notify=TO_PHONE, **holds)
    await hass.async_start()
    await until(lambda: len(calls) >= len(titles), "the notifications", timeout=20)
    hass.states.async_set("binary_sensor.full", "off")
    await hass.async_block_till_done()
    assert sorted(call.data["title"] for call in calls) == titles


async def test_a_silo_is_a_device_with_its_own_hot_spot_and_profile(hass, entry, bridge):
    points = [plant.point(key) for key in ("maximum", "hottest_cable", "hottest_sensor")]
    wheat = {"id": "silo_wheat", "name": "Wheat", "index": "wheat", "own_device": True}
    bridge.devices["silo"]["parts"].append(
        wheat | {"points": [*points, plant.alarm("limit_alarm")]}
    )
    bridge.devices["silo"]["layout"]["silo_wheat_cables"] = "3,4"
    bridge.describe("silo")
    bridge.send_state("silo/silo_wheat", maximum=41, hottest_cable=3, hottest_sensor=2)
    alarm = "binary_sensor.silo_silo_wheat_limit_alarm"
    await until_state(hass, "sensor.silo_silo_wheat_maximum", "41")
    calls = async_mock_service(hass, "notify", "phone")
    await automate(hass, "silo_hot_spot", alarms=[alarm], notify=TO_PHONE)
    bridge.send_state("silo/silo_wheat", limit_alarm=True)
    (call,) = await until(lambda: calls, "the notification")
    assert call.data["title"].startswith("Hot spot: Wheat ")
    assert " ".join(call.data["message"].split()) == "Cable 3, sensor 2 is at 41."

    for entity_id, cables in ((alarm, [3]), ("sensor.silo_maximum", [1, 3])):
        profile = await hass.services.async_call(
            "rs485_bridge",
            "read_silo_profile",
            {"entity_id": entity_id},
            True,
            return_response=True,
        )
        assert [cable["cable"] for cable in profile["cables"]] == cables
