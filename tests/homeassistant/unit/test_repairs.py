import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from tests.homeassistant.harness import until
from tests.homeassistant.unit import plant
from tests.homeassistant.unit.helpers import DOMAIN, until_state


async def issues(hass, bridge):
    await bridge.settle()
    return {issue.translation_key: issue for issue in ir.async_get(hass).issues.values()}


@pytest.mark.parametrize(("contract", "key"), [(2, "update_integration"), (0, "update_bridge")])
async def test_another_contract_raises_a_repair_and_removes_nothing(
    hass, entry, bridge, contract, key
):
    registered = set(er.async_get(hass).entities)
    bridge.send("bridge/info", {"contract": contract, "instruments": "in some other form"})
    assert list(await issues(hass, bridge)) == [key]
    assert hass.states.get("sensor.tap_position").state == "unavailable"
    assert set(er.async_get(hass).entities) == registered

    bridge.announce()
    await until_state(hass, "sensor.tap_position", "7")
    assert await issues(hass, bridge) == {}


async def test_a_line_that_needs_a_hand_raises_a_repair_while_it_does(hass, entry, bridge):
    bridge.send_state("bridge/line_yard", diagnosis="port_missing", detail="<b>no</b> [port](x)")
    issue = (await issues(hass, bridge))["line_port_missing"]
    assert issue.translation_placeholders["detail"] == r"\<b\>no\<\/b\> \[port\]\(x\)"
    bridge.send_state("bridge/line_yard", diagnosis="silence")
    assert await issues(hass, bridge) == {}


@pytest.mark.parametrize(("ok", "ending"), [(True, "create_entry"), (False, "abort")])
async def test_a_drifting_clock_is_set_from_its_repair(
    hass, entry, bridge, hass_client, ok, ending
):
    assert await async_setup_component(hass, "repairs", {})
    bridge.answer = lambda *_: {"ok": ok, "error": {"code": "offline"}}
    bridge.send_state("intake", clock_alarm=True, clock_drift=-431)
    issue = (await issues(hass, bridge))["clock_drift"]

    client, path = await hass_client(), "/api/repairs/issues/fix"
    form = await (
        await client.post(path, json={"handler": DOMAIN, "issue_id": issue.issue_id})
    ).json()
    assert form["description_placeholders"] == {"device": "Intake", "drift": "-431"}
    assert bridge.requests == []
    done = await (await client.post(f"{path}/{form['flow_id']}", json={})).json()
    assert done["type"] == ending
    assert bridge.requests == [("intake/command/sync_clock", {})]
    assert bool(await issues(hass, bridge)) is not ok


async def test_a_clock_that_may_not_be_set_is_explained_until_the_entry_goes(hass, entry, bridge):
    bridge.devices["intake"]["commands"] = []
    bridge.describe("intake")
    bridge.send_state("intake", clock_alarm=True)
    assert not (await issues(hass, bridge))["clock_drift_read_only"].is_fixable
    await hass.config_entries.async_unload(entry.entry_id)
    await until(lambda: not ir.async_get(hass).issues, "the repair to go")


async def test_a_bridge_that_cannot_store_raises_a_repair_while_it_cannot(hass, entry, bridge):
    points = [plant.alarm("storage_alarm"), plant.point("storage_fault", "text")]
    bridge.devices["bridge"]["points"] = points
    bridge.describe("bridge")
    bridge.send_state("bridge", storage_alarm=True, storage_fault="the disk is full")
    issue = (await issues(hass, bridge))["storage"]
    assert issue.translation_placeholders["detail"] == "the disk is full"
    bridge.send_state("bridge", storage_alarm=False, storage_fault="")
    assert await issues(hass, bridge) == {}
