"""The integration's own guard, and the repair. A real `hass` tries the rest, end to end."""

import asyncio

import pytest
from homeassistant.components.homeassistant.exposed_entities import (
    async_expose_entity,
    async_should_expose,
)
from homeassistant.core import Context, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from tests.homeassistant.unit.helpers import DOMAIN, fix, until_live, until_state

LOCK, SWITCH, OUTPUT = "lock.loader_interlock", "switch.loader_interlock", "switch.loader_output_1"
ENGAGE, RELEASE = (("loader/set/interlock", {"value": value}) for value in (True, False))


async def call(hass, action, context=None, **data):
    await hass.services.async_call(*action.split("."), data, True, context)


async def test_all_reaches_nothing_but_stop_and_engaging(hass, entry, bridge, caplog):
    await call(hass, "lock.unlock", entity_id="ALL")
    await call(hass, "switch.turn_on", entity_id="all")
    await call(hass, "switch.turn_off", entity_id="all")
    await call(hass, "select.select_first", entity_id="all")
    await call(hass, "text.set_value", entity_id="all", value="x")
    await call(hass, "number.set_value", entity_id="all", value=5)
    await call(hass, "button.press", entity_id="all")
    await call(hass, "lock.lock", entity_id="all")
    assert bridge.requests == [("loader/command/stop", {}), ENGAGE]
    assert f"{LOCK} does not obey `entity_id: all`" in caplog.text


async def test_all_is_noticed_when_it_is_called_during_an_event(hass, entry, bridge):
    unlock = callback(lambda _: hass.async_create_task(call(hass, "lock.unlock", entity_id="all")))
    hass.bus.async_listen("night", unlock)
    hass.bus.async_fire("night")
    await bridge.settle()
    assert bridge.requests == []


async def test_a_scene_sets_what_is_harmless_and_later_steps_are_obeyed(hass, entry, bridge):
    scene = {"name": "Day", "entities": {OUTPUT: "on", "number.loader_speed_1": "9"}}
    assert await async_setup_component(hass, "scene", {"scene": [scene]})
    await hass.async_block_till_done()
    script = Context()
    await call(hass, "scene.turn_on", script, entity_id="scene.day")
    await call(hass, "lock.unlock", script, entity_id="all")
    assert bridge.requests == [("loader/set/speed_1", {"value": 9})]
    await call(hass, "lock.unlock", script, entity_id=f"{LOCK.upper()}, lock.door")
    assert bridge.requests[1:] == [RELEASE]


async def test_a_stop_is_never_sent_ahead_of_the_motion_before_it(hass, entry, bridge):
    presses = (call(hass, "button.press", entity_id=f"button.loader_{b}") for b in ("load", "stop"))
    await asyncio.gather(*presses)
    assert [path for path, _ in bridge.requests] == ["loader/command/load", "loader/command/stop"]


async def test_a_release_is_never_resent_and_engaging_is(hass, entry, bridge):
    await call(hass, "lock.unlock", entity_id=LOCK)
    await call(hass, "lock.lock", entity_id=LOCK)
    assert bridge.requests == [RELEASE, ENGAGE]
    assert [message.qos for message in bridge.messages] == [0, 1]


@pytest.mark.parametrize("described", [True, False])
async def test_stop_and_engaging_work_while_the_loader_is_away(hass, entry, bridge, described):
    bridge.send("loader/availability", "offline")
    if not described:
        bridge.send("loader/description", "")
        await bridge.settle()
        await hass.config_entries.async_reload(entry.entry_id)
    await until_state(hass, LOCK, "unknown")
    await call(hass, "lock.lock", entity_id=LOCK)
    await call(hass, "button.press", entity_id="button.loader_stop")
    assert bridge.requests == [ENGAGE, ("loader/command/stop", {})]


async def test_accept_faults_takes_one_named_instrument_and_needs_no_button(hass, entry, bridge):
    assert er.async_get(hass).async_get("button.loader_accept_faults").disabled
    for target in ({"entity_id": "all"}, {"area_id": "hall"}, {}):
        with pytest.raises(Exception, match="exactly one device"):
            await call(hass, f"{DOMAIN}.accept_faults", **target)
    await call(hass, f"{DOMAIN}.accept_faults", entity_id=LOCK)
    assert bridge.requests == [("loader/command/accept_faults", {})]


async def test_an_older_installation_keeps_its_switch_until_the_repair_is_submitted(
    hass, entry, bridge, hass_client
):
    entities, issues = er.async_get(hass), ir.async_get(hass).issues
    assert entities.async_get(SWITCH).disabled
    assert not issues

    entities.async_update_entity(SWITCH, disabled_by=None)
    for entity_id in (SWITCH, OUTPUT):
        async_expose_entity(hass, "conversation", entity_id, True)
    await hass.config_entries.async_reload(entry.entry_id)
    await until_live(entry, bridge)
    await call(hass, "switch.turn_off", entity_id="all")
    assert bridge.requests == []
    await call(hass, "switch.turn_off", entity_id=SWITCH)
    assert bridge.requests == [RELEASE]

    shown = await fix(hass, hass_client, "risky_entities")
    assert shown == {"enabled": f"- `{SWITCH}`", "exposed": f"- `{SWITCH}`\n- `{OUTPUT}`"}
    await bridge.settle()
    assert [entities.async_get(e).disabled for e in (SWITCH, OUTPUT, LOCK)] == [True, False, False]
    assert not any(async_should_expose(hass, "conversation", e) for e in (SWITCH, OUTPUT))
    assert not issues
