"""The retained message that tells a bridge whether to publish discovery."""

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_dumps

from .const import LOGGER
from .contract import BRIDGE_ID


async def publish_claim(hass: HomeAssistant, base_topic: str, state: str) -> None:
    topic = f"{base_topic}/{BRIDGE_ID}/claim"
    await mqtt.async_publish(hass, topic, json_dumps({"state": state}), qos=1, retain=True)


async def release(hass: HomeAssistant, base_topic: str) -> None:
    try:
        await publish_claim(hass, base_topic, "released")
    except HomeAssistantError:
        LOGGER.warning(
            "The broker is away. If the bridge's entities do not return with it, publish"
            ' {"state": "released"}, retained, on %s/bridge/claim',
            base_topic,
        )
