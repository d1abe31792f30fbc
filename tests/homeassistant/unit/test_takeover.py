import pytest
from homeassistant.components import mqtt
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers import label_registry as lr

from custom_components.rs485_bridge import reconciler, takeover
from tests.homeassistant.harness import until
from tests.homeassistant.unit.helpers import (
    DOMAIN,
    add_entry,
    complaints,
    device_id,
    fix,
    until_live,
    until_state,
)

RENAMED = "sensor.diesel"
DISABLED = "number.tanks_tank_1_setpoint_1_differential"
REFUSED = "sensor.tanks_tank_1_status"


def choices(hass):
    """The ids of the first tank, and all that the user chose for it."""
    registry = er.async_get(hass)
    entities = [registry.async_get(entity_id) for entity_id in (RENAMED, DISABLED, REFUSED)]
    tank = dr.async_get(hass).async_get(entities[0].device_id)
    return (
        [(e.id, e.device_id, e.name, e.area_id, e.labels, e.disabled_by) for e in entities],
        (tank.id, tank.name_by_user, tank.area_id, tank.labels, tank.via_device_id),
    )


def holders(hass):
    """The integrations that hold an entity or a device."""
    domains = {entity.platform for entity in er.async_get(hass).entities.values()}
    for entry in hass.config_entries.async_entries():
        for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id):
            assert er.async_entries_for_device(er.async_get(hass), device.id, True), "it is empty"
            domains |= {entry.domain, *(domain for domain, _ in device.identifiers)}
    unique_ids = [entity.unique_id for entity in er.async_get(hass).entities.values()]
    assert len(unique_ids) == len(set(unique_ids)), "there are doubles"
    return domains


async def until_held_by(hass, bridge, domain):
    await until(lambda: holders(hass) == {domain}, f"{domain} to hold everything", timeout=20)
    await bridge.settle()
    assert holders(hass) == {domain}


@pytest.fixture
async def chosen(hass, bridge):
    """Discovery's entities, after the user has made them their own."""
    bridge.announce()
    bridge.send_discovery()
    await until_state(hass, "sensor.tanks_tank_2_level", "100")
    await until_state(hass, "number.tanks_tank_1_setpoint_1", "5000")
    area, label = ar.async_get(hass).async_create("Yard"), lr.async_get(hass).async_create("Fuel")
    own = {"area_id": area.id, "labels": {label.label_id}}
    entities = er.async_get(hass)
    entities.async_update_entity(
        "sensor.tanks_tank_1_level", new_entity_id=RENAMED, name="Diesel", **own
    )
    entities.async_update_entity(REFUSED, disabled_by=er.RegistryEntryDisabler.USER)
    dr.async_get(hass).async_update_device(device_id(hass, RENAMED), name_by_user="North", **own)
    await bridge.settle()
    return choices(hass)


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
async def test_the_takeover_keeps_ids_and_all_that_the_user_chose(hass, bridge, chosen, caplog):
    caplog.clear()
    await until_live(await add_entry(hass), bridge)
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen
    assert hass.states.get(RENAMED).state == "4200"
    assert bridge.claims[0] == "migrating"
    assert bridge.claims[-1] == "claimed"
    assert list(bridge.configs.values()) == [b'{"migrate_discovery":true}'] * 4
    assert complaints(caplog) == []


async def test_it_holds_with_the_bridge_down_and_a_description_lost(hass, bridge, chosen):
    bridge.send("bridge/availability", "offline")
    bridge.send("tanks/description", "")
    await bridge.settle()
    await add_entry(hass)
    await until(lambda: "claimed" in bridge.claims, "the claim")
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen
    bridge.announce()
    await until_state(hass, RENAMED, "4200")


@pytest.mark.parametrize(
    ("owner", "step"),
    [
        (takeover, "entity_sources"),
        (takeover, "_move"),
        (er.EntityRegistry, "async_update_entity_platform"),
        (dr.DeviceRegistry, "async_update_device"),
    ],
)
async def test_a_restart_at_any_step_is_made_good(
    hass, bridge, mqtt_entry, chosen, monkeypatch, owner, step
):
    original, calls = getattr(owner, step), []

    def cut_short(*arguments, **options):
        calls.append(step)
        if len(calls) > 2 or owner is takeover:
            calls.append("cut")
            raise TimeoutError
        return original(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(owner, step, cut_short)
        entry = await add_entry(hass)
        await until(lambda: "cut" in calls, "the takeover to get so far")
        await hass.config_entries.async_unload(entry.entry_id)
    assert "claimed" not in bridge.claims
    await hass.config_entries.async_reload(mqtt_entry.entry_id)
    await bridge.settle()

    await hass.config_entries.async_setup(entry.entry_id)
    await until_live(entry, bridge)
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen
    assert hass.states.get(RENAMED).state == "4200"


async def test_it_does_without_the_private_table_of_mqtt(hass, bridge, chosen, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(hass.data[mqtt.DATA_MQTT], "discovery_registry_hooks", None)
        await add_entry(hass)
        await until(lambda: "claimed" in bridge.claims, "the claim")
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen


@pytest.mark.parametrize(
    ("owner", "step", "error"),
    [
        (takeover, "entity_sources", TimeoutError),
        (takeover, "_move", HomeAssistantError),
        (reconciler, "plans", AttributeError),
    ],
)
async def test_one_that_cannot_finish_goes_back_to_discovery_and_can_be_tried_again(
    hass, hass_client, bridge, chosen, monkeypatch, owner, step, error
):
    def broken(*_):
        raise error("it has changed")

    with monkeypatch.context() as patch:
        patch.setattr(reconciler, "RETRY", 0)
        patch.setattr(owner, step, broken)
        await add_entry(hass)
        await until(lambda: "released" in bridge.claims, "the release")
    bridge.send_discovery()
    await until_state(hass, RENAMED, "4200")
    assert (holders(hass), choices(hass)) == ({"mqtt"}, chosen)
    assert "claimed" not in bridge.claims

    assert "it has changed" in (await fix(hass, hass_client, "takeover_failed"))["error"]
    await until(lambda: "claimed" in bridge.claims, "the claim")
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen
    assert not ir.async_get(hass).issues


async def test_a_config_that_comes_after_the_claim_leaves_no_double(hass, bridge, chosen):
    await until_live(await add_entry(hass), bridge)
    bridge.claims.clear()
    bridge.send_discovery()
    await until(lambda: "claimed" in bridge.claims, "a second takeover")
    await until_held_by(hass, bridge, DOMAIN)
    assert choices(hass) == chosen
    assert hass.states.get(RENAMED).state == "4200"


async def test_a_reload_moves_nothing_and_keeps_the_claim(hass, entry, bridge):
    assert bridge.claims == ["claimed"]
    assert await hass.config_entries.async_reload(entry.entry_id)
    await until_live(entry, bridge)
    assert set(bridge.claims) == {"claimed"}
    assert bridge.configs == {}


async def test_a_tank_that_goes_after_the_takeover_goes_quietly(hass, bridge, chosen, caplog):
    await until_live(await add_entry(hass), bridge)
    del bridge.devices["tanks"]["parts"][0]
    bridge.describe("tanks")
    await until_state(hass, RENAMED, None)
    await bridge.settle()
    await bridge.settle()
    assert complaints(caplog) == []


async def test_removal_gives_discovery_the_same_entities_back(hass, bridge, chosen):
    entry = await add_entry(hass)
    await until_live(entry, bridge)
    await hass.config_entries.async_remove(entry.entry_id)
    await until(lambda: bridge.claims[-1] == "released", "the release")
    bridge.send_discovery()
    await until_state(hass, RENAMED, "4200")
    assert holders(hass) == {"mqtt"}
    assert choices(hass) == chosen


async def test_an_entity_that_was_once_deleted_in_mqtt_keeps_its_id_when_it_goes_back(
    hass, bridge, chosen
):
    level = "sensor.tanks_tank_2_level"
    er.async_get(hass).async_remove(level)
    await bridge.settle()
    await until_live(entry := await add_entry(hass), bridge)
    await until_state(hass, level, "100")
    await hass.config_entries.async_remove(entry.entry_id)
    bridge.send_discovery()
    await until_state(hass, RENAMED, "4200")
    await until_state(hass, level, "100")


async def test_removal_without_a_broker_says_how_to_release(hass, entry, mqtt_entry, caplog):
    await hass.config_entries.async_unload(mqtt_entry.entry_id)
    await hass.config_entries.async_remove(entry.entry_id)
    assert "retained, on rs485/bridge/claim" in caplog.text


async def test_discovery_always_is_left_alone_and_actions_still_work(hass, bridge, chosen):
    bridge.send_info(discovery="always")
    await bridge.settle()
    await until_live(await add_entry(hass), bridge)
    assert holders(hass) == {"mqtt"}
    assert bridge.claims == []
    assert [issue.translation_key for issue in ir.async_get(hass).issues.values()] == [
        "discovery_always"
    ]
    call = {"entity_id": RENAMED, "setpoint": 1, "level": 10}
    await hass.services.async_call(DOMAIN, "set_setpoint", call, True)
    assert bridge.requests == [("tanks/tank_1/set/setpoint_1", {"value": 10})]


@pytest.mark.parametrize("configs_first", [False, True])
async def test_a_change_to_discovery_always_hands_the_entities_back(
    hass, bridge, chosen, configs_first
):
    entry = await add_entry(hass)
    await until_live(entry, bridge)
    if configs_first:
        await hass.config_entries.async_unload(entry.entry_id)
    bridge.send_info(discovery="always")
    bridge.send_discovery()
    if configs_first:
        await until_state(hass, "sensor.tanks_tank_1_level", "4200")
        await hass.config_entries.async_setup(entry.entry_id)
    await until_held_by(hass, bridge, "mqtt")
    await until_state(hass, RENAMED, "4200")
    assert choices(hass) == chosen
