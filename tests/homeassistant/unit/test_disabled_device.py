"""A device with `enabled: false` in the bridge's configuration is nothing to be reminded of."""

import pytest
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.homeassistant.harness import until
from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import until_state
from tests.homeassistant.unit.test_blueprints import TO_PHONE, automate

ALARM = "binary_sensor.silo_fault_alarm"


def disable(bridge, disabled):
    devices = [
        {"id": id_, "uid": bridge.uid(id_), "model": device["model"], "name": device["name"]}
        | ({"enabled": False} if id_ == disabled else {})
        for id_, device in bridge.devices.items()
        if id_ != "bridge"
    ]
    bridge.send_info(devices=devices)


@pytest.fixture
async def silo(hass, entry, bridge):
    bridge.devices["silo"]["points"].append(plant.alarm("fault_alarm"))
    bridge.describe("silo")
    bridge.send_state("silo", fault_alarm=False)
    await until_state(hass, ALARM, "off")


async def test_a_disabled_meters_clock_needs_no_repair(hass, entry, bridge):
    bridge.send_state("intake", clock_alarm=True)
    await until(lambda: ir.async_get(hass).issues, "the repair")

    disable(bridge, "intake")
    await bridge.settle()

    assert not ir.async_get(hass).issues


@pytest.mark.usefixtures("silo")
async def test_the_fault_blueprint_calls_a_device_offline_only_once_it_is_enabled(hass, bridge):
    calls = async_mock_service(hass, "notify", "phone")
    await automate(
        hass, "device_fault", alarms=[ALARM], notify=TO_PHONE, offline_hold={"seconds": 0}
    )

    disable(bridge, "silo")
    bridge.send("silo/availability", "offline")
    await bridge.settle()
    assert (hass.states.get(ALARM).state, calls) == ("unknown", [])

    bridge.send_info()
    (call,) = await until(lambda: calls, "the outage")
    assert call.data["title"] == "Offline: Silo"
