import asyncio
from datetime import timedelta

import pytest
from homeassistant.auth.models import Group
from homeassistant.auth.permissions import PermissionLookup
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    CLIENT_ID,
    MockUser,
    async_fire_time_changed,
)

from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import device_id, until_live

TANK_1, TANK_2 = "sensor.tanks_tank_1_level", "sensor.tanks_tank_2_level"


class Card:
    def __init__(self, client):
        self.client = client
        self.heard = []

    async def until(self, member, wanted=lambda value: True):
        """The next message with this member."""
        async with asyncio.timeout(20):
            while True:
                message = (await self.client.receive_json()).get("event", {})
                self.heard.append(message)
                if member in message and wanted(message[member]):
                    return message

    async def devices(self, wanted=lambda devices: True):
        return (await self.until("devices", wanted))["devices"]


@pytest.fixture
def subscribe(hass, entry, hass_ws_client, hass_access_token):
    async def subscribe(entity_id=None, token=hass_access_token, **request):
        if entity_id:
            request["device_id"] = device_id(hass, entity_id)
        client = await hass_ws_client(hass, token)
        await client.send_json_auto_id({"type": "rs485_bridge/subscribe", **request})
        assert (await client.receive_json())["success"]
        return Card(client)

    return subscribe


async def user_with(hass, entities):
    group = Group(name="Some", policy={"entities": entities})
    user = MockUser(groups=[group]).add_to_hass(hass)
    user.perm_lookup = PermissionLookup(er.async_get(hass), dr.async_get(hass))
    refresh_token = await hass.auth.async_create_refresh_token(user, CLIENT_ID)
    return user, hass.auth.async_create_access_token(refresh_token)


async def test_a_silo_comes_whole_while_its_sensors_entities_are_disabled(subscribe):
    card = await subscribe("sensor.silo_maximum")

    (silo,) = await card.devices()

    assert (silo["model"], silo["status"], silo["name"]) == ("ukt12", "live", "Silo")
    assert silo["layout"] == {"sensor_spacing": 1.5, "first_sensor": "top"}
    first, third = silo["parts"]
    assert (first["index"], third["index"]) == (1, 3)
    assert first["state"].items() >= plant.CABLE.items()
    entities = {point["key"]: point.get("entity_id") for point in first["points"]}
    assert entities["maximum"] == "sensor.silo_cable_1_maximum"
    assert entities["temperature_1"] is None


async def test_a_card_hears_the_states_and_events_of_its_own_device_alone(bridge, subscribe):
    card = await subscribe("sensor.tap_position")
    await card.devices()

    bridge.send_state("tanks/tank_1", level=1)
    bridge.send_state("tap", position=8)
    bridge.send_event("tap", "tap_changed", to=8)

    assert (await card.until("state"))["state"]["position"] == 8
    assert (await card.until("event"))["event"]["to"] == 8
    assert {message["uid"] for message in card.heard[1:]} == {bridge.uid("tap")}


async def test_a_tank_leads_to_its_controller(hass, subscribe):
    (farm,) = await (await subscribe(TANK_2)).devices()

    assert farm["model"] == "buk01"
    assert [tank["device_id"] for tank in farm["parts"]] == [
        device_id(hass, TANK_1),
        device_id(hass, TANK_2),
    ]


async def test_each_reason_for_dead_readings_has_its_status(hass, bridge, subscribe):
    card = await subscribe("sensor.tap_position")
    await card.devices()

    for topic, payload, status in (
        ("tap/availability", "offline", "offline"),
        ("bridge/availability", "offline", "bridge_offline"),
        ("bridge/availability", "online", "offline"),
        ("tap/availability", "online", "live"),
    ):
        bridge.send(topic, payload)
        assert (await card.until("status"))["status"] == status

    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=181))
    assert (await card.until("status"))["status"] == "stale"


async def test_new_parts_and_the_users_names_are_sent_as_they_come(hass, bridge, subscribe):
    card = await subscribe(TANK_1)
    await card.devices()

    bridge.devices["tanks"]["parts"].append(plant.tank(7, "Новый"))
    bridge.describe("tanks")
    (farm,) = await card.devices(lambda devices: len(devices[0]["parts"]) == 3)
    assert farm["parts"][2]["name"] == "Новый"

    dr.async_get(hass).async_update_device(device_id(hass, TANK_1), name_by_user="<b>Котёл</b>")
    await card.devices(lambda devices: devices[0]["parts"][0]["name"] == "<b>Котёл</b>")


async def test_a_subscription_outlives_a_reload(hass, entry, bridge, subscribe):
    card = await subscribe("sensor.tap_position")
    await card.devices()

    await hass.config_entries.async_unload(entry.entry_id)
    assert await card.devices() == []
    await hass.config_entries.async_setup(entry.entry_id)
    await until_live(entry, bridge)
    await card.devices(bool)
    bridge.send_state("tap", position=3)

    await card.until("state", lambda state: state["position"] == 3)


async def test_a_bridge_that_is_not_loaded_is_counted_so_that_it_is_no_all_clear(
    hass, entry, subscribe
):
    card = await subscribe()
    assert (await card.until("devices"))["unloaded"] == 0

    await hass.config_entries.async_unload(entry.entry_id)

    assert (await card.until("devices", lambda devices: not devices))["unloaded"] == 1


async def test_the_interlock_names_its_lock_and_not_its_disabled_switch(subscribe):
    (loader,) = await (await subscribe("sensor.loader_activity")).devices()

    (interlock,) = (point for point in loader["points"] if point["key"] == "interlock")
    assert (interlock["lock_entity_id"], interlock.get("entity_id")) == (
        "lock.loader_interlock",
        None,
    )


async def test_a_device_that_has_never_answered_is_listed_as_offline(bridge, subscribe):
    card = await subscribe()
    bridge.devices["new"] = {"model": "bar", "name": "New meter"}
    bridge.send_info()

    devices = await card.devices(lambda devices: len(devices) == len(bridge.devices))

    assert (devices[-1]["name"], devices[-1]["status"]) == ("New meter", "offline")
    assert devices[-1]["device_id"] is None


async def test_an_unknown_device_is_an_empty_list(subscribe):
    assert await (await subscribe(device_id="no such device")).devices() == []


async def test_a_read_only_user_sees_all_and_controls_nothing(
    subscribe, hass_read_only_access_token
):
    devices = await (await subscribe(token=hass_read_only_access_token)).devices()
    everything = await (await subscribe()).devices()

    assert [device["state"] for device in devices] == [device["state"] for device in everything]
    assert not any(part["controllable"] for d in devices for part in (d, *d["parts"]))
    assert all(part["controllable"] for d in everything for part in (d, *d["parts"]))


async def test_a_user_with_one_tank_hears_nothing_of_the_rest(hass, bridge, subscribe):
    _, token = await user_with(hass, {"device_ids": {device_id(hass, TANK_2): {"read": True}}})
    card = await subscribe(token=token)
    (farm,) = await card.devices()

    bridge.send_state("tanks/tank_1", level=1)
    bridge.send_event("tanks", "alarm_on", part="tank_1")
    bridge.send_state("tap", position=8)
    bridge.send_state("tanks/tank_2", level=2)
    await card.until("state", lambda state: state.get("level") == 2)

    assert [tank["id"] for tank in farm["parts"]] == ["tank_2"]
    assert (farm["points"], farm["state"], farm["complete"]) == ([], {}, False)
    assert [message.get("part") for message in card.heard[1:]] == ["tank_2"]


async def test_the_right_to_one_entity_does_not_open_its_whole_device(hass, subscribe):
    _, token = await user_with(hass, {"entity_ids": {"sensor.silo_maximum": True}})

    assert await (await subscribe("sensor.silo_maximum", token)).devices() == []


async def test_a_right_that_is_withdrawn_ends_what_is_sent(hass, subscribe):
    user, token = await user_with(hass, True)
    card = await subscribe(token=token)
    assert await card.devices()

    await hass.auth.async_update_user(user, group_ids=[])

    assert await card.devices() == []


async def test_the_list_follows_renamed_entities_and_names_the_meters_statistic(
    hass, entry, hass_ws_client
):
    er.async_get(hass).async_update_entity("sensor.intake_volume", new_entity_id="sensor.water")
    client = await hass_ws_client(hass)

    await client.send_json_auto_id({"type": "rs485_bridge/devices"})

    devices = {device["id"]: device for device in (await client.receive_json())["result"]}
    assert devices.keys() == plant.DEVICES.keys()
    assert devices["intake"]["points"][0]["entity_id"] == "sensor.water"
    assert devices["intake"]["statistic_id"] == "rs485_bridge:intake_volume"
    assert devices["tap"]["statistic_id"] is None
