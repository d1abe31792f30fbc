import shutil
from pathlib import Path

import pytest
from homeassistant.components import persistent_notification
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.homeassistant.harness import ROOT
from tests.homeassistant.unit.helpers import complaints

CASES = [
    ("silo_hot_spot", "silo", "limit_alarm", "Cable 3, sensor 1 is at 18.5 °C."),
    ("silo_hot_spot", "silo", "rise_alarm", "Cable 1, sensor 2 has risen by 3.5 °C."),
    ("tank_alarm", "tanks/tank_1", "alarm_1", "The level is 4200 mm."),
    ("water_leak", "intake", "leak_alarm", "24. The least flow at night was 0.4 m³/h."),
    ("tap_hunting", "tap", "hunting_alarm", "reversing. It made 14 changes in the last hour."),
]


async def automate(hass, name, **inputs):
    shutil.copytree(ROOT / "blueprints", Path(hass.config.path("blueprints")))
    use = {"path": f"rs485_bridge/{name}.yaml", "input": inputs}
    assert await async_setup_component(hass, "automation", {"automation": {"use_blueprint": use}})
    assert await async_setup_component(hass, "persistent_notification", {})


def test_every_blueprint_has_a_case():
    assert {path.stem for path in ROOT.glob("blueprints/**/*.yaml")} == {case[0] for case in CASES}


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
    action = {
        "action": "notify.phone",
        "data": {"title": "{{ title }}", "message": "{{ message }}"},
    }
    await automate(hass, "tank_alarm", alarms=["binary_sensor.full"], notify=[action])
    bridge.send_state("tanks/tank_1", alarm_1=True)
    await bridge.settle()
    (call,) = calls
    assert call.data["title"].endswith(" {{ 1 }}")
    assert call.data["message"] == "Check the tank's level."
