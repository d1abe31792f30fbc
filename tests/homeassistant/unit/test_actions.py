import asyncio
import os
import signal
from datetime import timedelta

import probatio
import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import label_registry as lr
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockUser, async_fire_time_changed

from tests.homeassistant.harness import until
from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import DOMAIN, device_id, until_state

LOADER = "sensor.loader_activity"
TANK = "sensor.tanks_tank_2_level"
TAP = "sensor.tap_position"
METER = "sensor.intake_volume"


async def act(hass, action, user=None, **data):
    context = Context(user_id=user.id) if user else None
    response = action.startswith("read_")
    return await hass.services.async_call(DOMAIN, action, data, True, context, None, response)


async def refusal(hass, action, **data):
    with pytest.raises(HomeAssistantError) as raised:
        await act(hass, action, **data)
    return raised.value.translation_key


@pytest.fixture
async def two_loaders(hass, entry, bridge):
    """Both stand in the area `hall`, and the first has the label `moves`."""
    bridge.devices["second"] = plant.LOADER
    bridge.states["second"] = bridge.states["loader"]
    bridge.announce()
    await until_state(hass, "sensor.second_activity", "idle")
    await bridge.settle()
    area, label = ar.async_get(hass).async_create("Hall"), lr.async_get(hass).async_create("Moves")
    ids = [device_id(hass, LOADER), device_id(hass, "sensor.second_activity")]
    dr.async_get(hass).async_update_device(ids[0], area_id=area.id, labels={label.label_id})
    dr.async_get(hass).async_update_device(ids[1], area_id=area.id)
    return ids


async def test_motion_is_sent_once_unretained_and_with_an_id_of_its_own(hass, entry, bridge):
    await act(hass, "load", device_id=device_id(hass, LOADER), speed_1=37.0, speed_2="211")
    await act(hass, "unload", entity_id=LOADER)
    await act(hass, "unload", entity_id=LOADER)
    await act(hass, "oscillate", entity_id="button.loader_stop", speed=5)
    assert bridge.requests == [
        ("loader/command/load", {"speed_1": 37, "speed_2": 211}),
        ("loader/command/unload", {}),
        ("loader/command/unload", {}),
        ("loader/command/oscillate", {"speed": 5}),
    ]
    assert {(message.qos, message.retain) for message in bridge.messages} == {(0, False)}
    assert len({message.payload for message in bridge.messages}) == 4


async def test_motion_needs_one_explicit_loader(hass, bridge, two_loaders):
    hass.states.async_set("group.loaders", "on", {"entity_id": [LOADER]})
    vague = [
        {},
        {"area_id": "hall"},
        {"label_id": "moves"},
        {"floor_id": "ground"},
        {"entity_id": "all"},
        {"device_id": two_loaders},
        {"device_id": two_loaders[0], "area_id": "hall"},
    ]
    wrong = [{"entity_id": TAP}, {"entity_id": "group.loaders"}, {"device_id": "unknown"}]
    for action in ("load", "unload", "oscillate"):
        assert {await refusal(hass, action, **target) for target in vague} == {"one_target"}
        assert {await refusal(hass, action, **target) for target in wrong} == {"no_buz"}
    with pytest.raises(probatio.Invalid):
        await act(hass, "load", entity_id=LOADER, speed_1=0)
    await bridge.settle()
    assert bridge.requests == []


async def test_stop_takes_any_target(hass, bridge, two_loaders):
    both = ["loader/command/stop", "second/command/stop"]
    for target, stopped in (
        ({}, both),
        ({"entity_id": "all"}, both),
        ({"area_id": "hall"}, both),
        ({"label_id": "moves"}, both[:1]),
        ({"entity_id": [TAP, LOADER]}, both[:1]),
        ({"device_id": two_loaders[1]}, both[1:]),
    ):
        bridge.requests.clear()
        await act(hass, "stop", **target)
        assert sorted(path for path, _ in bridge.requests) == stopped
    assert await refusal(hass, "stop", entity_id=TAP) == "no_buz"


async def test_one_loader_that_does_not_answer_keeps_no_other_from_stopping(
    hass, bridge, two_loaders
):
    bridge.answer = lambda path, _: None
    bridge.send("loader/availability", "offline")
    await until_state(hass, LOADER, "unavailable")
    stopping = asyncio.create_task(refusal(hass, "stop"))
    await until(lambda: len(bridge.requests) == 2, "both stops")
    bridge.send("bridge/availability", "offline")
    assert await stopping == "no_result"


async def test_a_loader_that_has_not_described_itself_can_be_stopped(hass, entry, bridge):
    bridge.send("loader/description", "")
    await bridge.settle()
    await hass.config_entries.async_reload(entry.entry_id)
    await until_state(hass, TAP, "7")
    await act(hass, "stop", entity_id=LOADER)
    assert await refusal(hass, "load", entity_id=LOADER) == "not_offered"
    assert bridge.requests == [("loader/command/stop", {})]


async def test_each_failure_is_raised_with_its_reason(hass, entry, bridge):
    for error, kind, words in (
        ({"code": "refused", "reason": "interlock"}, HomeAssistantError, "interlock is engaged"),
        ({"code": "refused", "reason": "manual"}, HomeAssistantError, "Loader is in manual mode"),
        ({"code": "refused", "reason": "new"}, HomeAssistantError, "Loader refused. ({why})"),
        ({"code": "invalid"}, ServiceValidationError, "is not valid. ({why})"),
        ({"code": "unknown_outcome"}, HomeAssistantError, "Check the device"),
        ({"code": "new"}, HomeAssistantError, "failed. ({why})"),
    ):
        result = {"ok": False, "error": error | {"message": "{why}"}}
        bridge.answer = lambda *_, result=result: result
        with pytest.raises(HomeAssistantError) as raised:
            await act(hass, "load", entity_id=LOADER)
        assert type(raised.value) is kind
        assert words in str(raised.value)


async def test_a_request_waits_for_its_own_result_and_not_for_ever(hass, entry, bridge):
    bridge.answer = lambda *_: {"id": "somebody else's", "ok": True}
    loading = asyncio.create_task(refusal(hass, "load", entity_id=LOADER))
    await until(lambda: bridge.requests, "the request")
    await bridge.settle()
    assert not loading.done()
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=61))
    assert await loading == "no_result"


async def test_nothing_is_sent_or_saved_up_while_the_bridge_or_the_broker_is_away(
    hass, entry, bridge, broker, connect_bridge
):
    bridge.send("bridge/availability", "offline")
    await until_state(hass, LOADER, "unavailable")
    assert await refusal(hass, "load", entity_id=LOADER) == "bridge_offline"
    bridge.announce()
    await until_state(hass, LOADER, "idle")
    bridge.disconnect()
    await broker.stop(kill=True)
    await until_state(hass, LOADER, "unavailable")
    assert await refusal(hass, "load", entity_id=LOADER) == "broker_offline"

    await broker.start()
    bridge = await connect_bridge()
    bridge.announce()
    await until_state(hass, LOADER, "idle")
    await bridge.settle()
    assert bridge.requests == []


async def test_a_link_that_dies_unnoticed_later_delivers_stop_but_never_motion(
    hass, entry, bridge, broker
):
    bridge.disconnect()
    os.kill(broker.pid, signal.SIGSTOP)
    calls = [asyncio.create_task(refusal(hass, key, entity_id=LOADER)) for key in ("load", "stop")]
    await until(lambda: len(entry.runtime_data._requests._waiting) == 2, "both to be sent")
    await broker.stop(kill=True)
    broker.command.append("--verbose")
    await broker.start()

    await until(lambda: "rs485/loader/command/stop" in broker.log, "stop to be sent again")
    assert "rs485/loader/command/load" not in broker.log
    assert await asyncio.gather(*calls) == ["no_result", "no_result"]


async def test_a_setpoint_is_put_to_use_last_and_taken_out_of_use_first(hass, entry, bridge):
    async def written(**fields):
        bridge.requests.clear()
        await act(hass, "set_setpoint", entity_id=TANK, setpoint=1, **fields)
        prefix = "tanks/tank_2/set/setpoint_1"
        return [(path.removeprefix(prefix), members["value"]) for path, members in bridge.requests]

    assert await written(enabled=True, level=10, direction="falling", differential=2) == [
        ("_direction", "falling"),
        ("_differential", 2),
        ("", 10),
        ("_enabled", True),
    ]
    assert await written(level=10, enabled=False) == [("_enabled", False), ("", 10)]


async def test_a_setpoint_is_left_whole_if_any_of_its_values_is_not_allowed(hass, entry, bridge):
    for fields, key in (
        ({"setpoint": 1, "direction": "falling", "level": 9001}, "out_of_range"),
        ({"setpoint": 2, "level": 1}, "not_offered"),
        ({"setpoint": 1}, "nothing_to_set"),
    ):
        assert await refusal(hass, "set_setpoint", entity_id=TANK, **fields) == key
    farm = {"entity_id": "event.tanks_events", "setpoint": 1, "level": 1}
    assert await refusal(hass, "set_setpoint", **farm) == "no_tank"
    assert bridge.requests == []


async def test_tap_limits_are_written_in_an_order_that_keeps_high_above_low(hass, entry, bridge):
    await act(hass, "set_tap_limits", entity_id=TAP, low_limit=12, high_limit=15)
    await act(hass, "set_tap_limits", entity_id=TAP, low_limit=1, high_limit=2)
    assert await refusal(hass, "set_tap_limits", entity_id=TAP, low_limit=10) == "limits_order"
    assert [(path.removeprefix("tap/set/"), m["value"]) for path, m in bridge.requests] == [
        ("high_limit", 15),
        ("low_limit", 12),
        ("low_limit", 1),
        ("high_limit", 2),
    ]


async def test_history_is_asked_for_in_utc_and_returned_as_it_comes(hass, entry, bridge):
    await hass.config.async_set_time_zone("Asia/Tokyo")
    bridge.answer = lambda path, _: {"ok": True, "data": {"path": path, "next": None}}
    since = {"from": "2026-03-01 09:00:00"}
    answer = await act(hass, "read_archive", entity_id=METER, archive="minute", **since)
    assert answer == {"path": "intake/command/read_archive", "next": None}
    await act(hass, "read_events", entity_id=TAP, newest=True, limit=5)
    assert [members for _, members in bridge.requests] == [
        {"archive": "minute", "from": "2026-03-01T00:00:00+00:00"},
        {"newest": True, "limit": 5},
    ]
    assert await refusal(hass, "read_events", entity_id=TANK) == "no_device"


async def test_a_silos_profile_has_every_sensor_and_no_stale_value(hass, entry, bridge):
    silo = {"entity_id": "sensor.silo_maximum"}
    bridge.send_state("silo", time="2026-12-21T14:03:07Z")
    await bridge.settle()
    assert await act(hass, "read_silo_profile", **silo) == {
        "time": "2026-12-21T14:03:07+00:00",
        "sensor_spacing": 1.5,
        "first_sensor": "top",
        "cables": [
            {"cable": 1, "temperatures": [18.5, None], "rises": [0.5, None]},
            {"cable": 3, "temperatures": [18.5, 12.0], "rises": [0.5, None]},
        ],
    }
    bridge.send("silo/availability", "offline")
    await bridge.settle()
    assert await refusal(hass, "read_silo_profile", **silo) == "no_readings"


CONTROLS = {
    "load": {"entity_id": LOADER},
    "stop": {},
    "sync_clock": {"entity_id": METER},
    "set_setpoint": {"entity_id": TANK, "setpoint": 1, "level": 1},
    "set_tap_limits": {"entity_id": TAP, "low_limit": 1},
}
READS = {
    "read_archive": {"entity_id": METER, "archive": "hourly"},
    "read_events": {"entity_id": TAP},
    "read_silo_profile": {"entity_id": "sensor.silo_maximum"},
}


async def test_a_user_may_do_only_what_their_rights_to_the_entities_allow(
    hass, entry, bridge, hass_read_only_user
):
    driver = MockUser().add_to_hass(hass)
    driver.mock_policy({"entities": {"entity_ids": {"button.loader_stop": True}}})
    for user, allowed in ((hass_read_only_user, READS), (driver, {"stop"})):
        for action, data in (CONTROLS | READS).items():
            if action in allowed:
                await act(hass, action, user, **data)
            else:
                with pytest.raises(Unauthorized):
                    await act(hass, action, user, **data)
    assert [path.rpartition("/")[2] for path, _ in bridge.requests] == [
        "read_archive",
        "read_events",
        "stop",
    ]


async def test_a_service_level_setting_is_for_administrators(hass, entry, bridge, hass_admin_user):
    async def set_address(user):
        data = {"entity_id": "number.loader_address", "value": 9}
        await hass.services.async_call("number", "set_value", data, True, Context(user.id))

    operator = MockUser().add_to_hass(hass)
    operator.mock_policy({"entities": True})
    await act(hass, "sync_clock", operator, entity_id="all")
    with pytest.raises(Unauthorized):
        await set_address(operator)
    await set_address(hass_admin_user)
    assert bridge.requests == [
        ("intake/command/sync_clock", {}),
        ("loader/set/address", {"value": 9}),
    ]
