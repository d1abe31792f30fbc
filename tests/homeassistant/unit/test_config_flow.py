import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.rs485_bridge import config_flow
from tests.homeassistant.harness import until
from tests.homeassistant.unit.helpers import DOMAIN, until_live, until_state


async def enter(hass, base_topic):
    form = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    assert (form["type"], form["errors"]) == ("form", {})
    return await hass.config_entries.flow.async_configure(
        form["flow_id"], {"base_topic": base_topic}
    )


def offers(hass):
    return hass.config_entries.flow.async_progress_by_handler(DOMAIN)


@pytest.mark.parametrize("base", ["rs485", "plant/north"])
async def test_a_running_bridge_is_offered_once_and_added_with_one_click(
    hass, connect_bridge, base
):
    bridge = await connect_bridge(base)
    bridge.announce()
    (offer,) = await until(lambda: offers(hass), "the offer")
    assert offer["context"]["title_placeholders"] == {"base_topic": base}
    done = await hass.config_entries.flow.async_configure(offer["flow_id"], {})
    assert (done["data"], done["result"].unique_id) == ({"base_topic": base}, base)
    await until_live(done["result"], bridge)

    bridge.send_info(version="0.1.1")
    await bridge.settle()
    assert offers(hass) == []


@pytest.mark.parametrize("info", [{"version": "2.6.0", "coordinator": {}}, {"contract": 2}, "?"])
async def test_what_is_not_a_bridge_of_ours_is_not_offered(hass, bridge, info):
    bridge.send("bridge/info", info)
    await bridge.settle()
    assert offers(hass) == []


async def test_a_bridge_is_added_by_its_base_topic_and_only_once(hass, connect_bridge):
    bridge = await connect_bridge("a/b/c")
    bridge.announce()
    done = await enter(hass, " a/b/c/ ")
    assert (done["title"], done["data"]) == ("RS-485 Bridge (a/b/c)", {"base_topic": "a/b/c"})
    assert (await enter(hass, "a/b/c"))["reason"] == "already_configured"


@pytest.mark.parametrize(
    ("typed", "info", "error"),
    [
        ("rs485/#", "", "invalid_topic"),
        ("/", "", "invalid_topic"),
        ("elsewhere", "", "no_bridge"),
        ("rs485", "?", "no_bridge"),
        ("rs485", {"contract": 2}, "other_contract"),
    ],
)
async def test_the_form_says_what_is_wrong_and_can_be_put_right(
    hass, bridge, monkeypatch, typed, info, error
):
    bridge.send("bridge/info", info)
    with monkeypatch.context() as patch:
        if typed == "elsewhere":
            patch.setattr(config_flow, "PROBE_TIMEOUT", 0.1)
        form = await enter(hass, typed)
    assert form["errors"] == {"base_topic": error}
    bridge.announce()
    await bridge.settle()
    done = await hass.config_entries.flow.async_configure(form["flow_id"], {"base_topic": "rs485"})
    assert done["title"] == "RS-485 Bridge"


async def test_the_form_says_when_the_broker_is_away(hass, entry, broker):
    await broker.stop(kill=True)
    await until_state(hass, "sensor.tap_position", "unavailable")
    assert (await enter(hass, "north"))["errors"] == {"base_topic": "broker_offline"}


async def test_without_mqtt_the_flow_explains_and_an_entry_waits(hass, enable_custom_integrations):
    form = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    assert form["reason"] == "no_mqtt"
    entry = MockConfigEntry(domain=DOMAIN, data={"base_topic": "rs485"})
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_RETRY


async def test_a_new_base_topic_keeps_the_entities(hass, entry, bridge, connect_bridge):
    def identities():
        entities = er.async_get(hass).entities
        return {entity_id: (entity.id, entity.device_id) for entity_id, entity in entities.items()}

    before = identities()
    moved = await connect_bridge("north")
    moved.states["tap"]["position"] = 3
    moved.announce()
    await until(lambda: offers(hass), "the new topic to be offered")
    form = await entry.start_reconfigure_flow(hass)
    done = await hass.config_entries.flow.async_configure(form["flow_id"], {"base_topic": "north"})
    assert done["reason"] == "reconfigure_successful"
    await until_state(hass, "sensor.tap_position", "3")
    await until_live(entry, moved)
    assert identities() == before
    assert (entry.unique_id, moved.claims) == ("north", ["claimed"])
    assert bridge.claims[-1] == "released"
    assert offers(hass) == []
