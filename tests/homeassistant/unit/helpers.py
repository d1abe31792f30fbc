"""Waits and look-ups that the tests share."""

import logging

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.homeassistant.harness import until

DOMAIN = "rs485_bridge"


async def until_state(hass, entity_id, expected):
    def reached():
        state = hass.states.get(entity_id)
        assert (state and state.state) == expected
        return True

    await until(reached, f"{entity_id} to be {expected}", timeout=20)


async def add_entry(hass, base="rs485"):
    entry = MockConfigEntry(domain=DOMAIN, data={"base_topic": base}, unique_id=base)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    return entry


async def until_live(entry, bridge):
    """Waits until the entry has all that the bridge has announced."""

    def live():
        devices = entry.runtime_data.devices
        paths = (path.partition("/") for path in bridge.states)
        return all(id_ in devices and devices[id_].live(part or None) for id_, _, part in paths)

    await until(live, timeout=20)
    await bridge.settle()


async def fix(hass, hass_client, key):
    """Submits a repair, and returns the placeholders of its dialog."""
    assert await async_setup_component(hass, "repairs", {})
    (issue,) = (i for i in ir.async_get(hass).issues.values() if i.translation_key == key)
    client, path = await hass_client(), "/api/repairs/issues/fix"
    opened = await client.post(path, json={"handler": DOMAIN, "issue_id": issue.issue_id})
    form = await opened.json()
    done = await (await client.post(f"{path}/{form['flow_id']}", json={})).json()
    assert done["type"] == "create_entry"
    return form["description_placeholders"]


def device_id(hass, entity_id):
    return er.async_get(hass).async_get(entity_id).device_id


def complaints(caplog):
    return [
        record.getMessage()
        for record in (*caplog.get_records("setup"), *caplog.records)
        if record.levelno >= logging.WARNING
        and record.name
        not in ("asyncio", "aiohttp_fast_zlib")  # they speak of this machine's speed
        and "We found a custom integration" not in record.getMessage()
        and "async_forward_entry_setups for integration mqtt" not in record.getMessage()
    ]
