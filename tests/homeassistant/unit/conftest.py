"""Home Assistant in this process, with its real MQTT integration on a real Mosquitto."""

import logging

import pytest
from homeassistant.components import mqtt
from pytest_homeassistant_custom_component.common import MockConfigEntry

import custom_components  # noqa: F401  # ours, before the plugin puts its own on the path
from tests.homeassistant.unit.helpers import add_entry, until_live
from tests.homeassistant.unit.scripted import ScriptedBridge
from tests.rig.processes import Broker

logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


@pytest.fixture
async def broker(tmp_path, socket_enabled):
    broker = Broker(tmp_path)
    await broker.start()
    yield broker
    await broker.stop(kill=True)


@pytest.fixture
def protocol():
    return "5"


@pytest.fixture
async def mqtt_entry(broker, hass, enable_custom_integrations, protocol, monkeypatch, tmp_path):
    for pause in ("INITIAL_SUBSCRIBE_COOLDOWN", "SUBSCRIBE_COOLDOWN", "DISCOVERY_COOLDOWN"):
        monkeypatch.setattr(mqtt.client, pause, 0)
    monkeypatch.setattr(mqtt.client, "RECONNECT_INTERVAL_SECONDS", 0.1)
    hass.config.config_dir = str(tmp_path)
    (tmp_path / "configuration.yaml").touch()
    entry = MockConfigEntry(
        domain=mqtt.DOMAIN,
        data={"broker": "127.0.0.1", "port": broker.port, "protocol": protocol},
        version=mqtt.CONFIG_ENTRY_VERSION,
        minor_version=mqtt.CONFIG_ENTRY_MINOR_VERSION,
    )
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    yield entry
    for loaded in (*hass.config_entries.async_loaded_entries("rs485_bridge"), entry):
        await hass.config_entries.async_unload(loaded.entry_id)


@pytest.fixture
async def connect_bridge(hass, broker, mqtt_entry):
    bridges = []

    async def connect(base="rs485"):
        bridges.append(bridge := ScriptedBridge(hass, broker.port, base))
        await bridge.connect()
        return bridge

    yield connect
    for bridge in bridges:
        bridge.disconnect()


@pytest.fixture
async def bridge(connect_bridge):
    """Connected, and silent so far."""
    return await connect_bridge()


@pytest.fixture
async def entry(hass, bridge):
    """The integration, with every device of the bridge live."""
    bridge.announce()
    entry = await add_entry(hass)
    await until_live(entry, bridge)
    return entry
