"""All that the integration knows of a bridge. The broker's credentials never reach it."""

from dataclasses import asdict
from typing import Final

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .bridge import BridgeConfigEntry
from .contract import Json
from .device import Device

# A modem string can hold a PIN, free text anything, and a line's detail a gateway's address.
SECRETS: Final = frozenset(
    {"description", "detail", "gauge_serial", "modem_init", "note", "probe_serial", "serial_number"}
)


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: BridgeConfigEntry) -> Json:
    bridge = entry.runtime_data
    report = {
        "base_topic": bridge.base_topic,
        "info": asdict(bridge.info) if bridge.info else None,
        "other_contract": bridge.other_contract,
        "claim": bridge.claim,
        "malformed_topics": sorted(bridge.malformed),
        "devices": [_device(device) for device in bridge.devices.values()],
    }
    return async_redact_data(report, SECRETS)


def _device(device: Device) -> Json:
    return {
        "id": device.id,
        "online": device.online,
        "described": device.description.raw if device.description else None,
        "states": [
            {"part": part, "fresh": reading.fresh, "state": reading.message}
            for part, reading in device.readings.items()
        ],
    }
