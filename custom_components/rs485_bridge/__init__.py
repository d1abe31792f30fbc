"""RS-485 Bridge: plant instruments in Home Assistant, through its own MQTT client."""

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .bridge import Bridge, BridgeConfigEntry
from .broad_actions import BROAD_ACTIONS, BroadActions
from .claim import release
from .const import CONF_BASE_TOPIC, DOMAIN, PLATFORMS
from .frontend import async_setup_frontend
from .issues import Issues
from .known_loaders import KnownLoaders
from .known_uids import KnownUids
from .reconciler import RECONCILERS, Reconciler
from .services import async_setup_services
from .takeover import hand_back
from .water import WaterHistory
from .websocket import async_setup_websocket

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    hass.data[RECONCILERS] = {}
    hass.data[BROAD_ACTIONS] = BroadActions(hass)
    async_setup_services(hass)
    async_setup_websocket(hass)
    await async_setup_frontend(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: BridgeConfigEntry) -> bool:
    """Does not wait for the bridge: its devices join whenever it describes them."""
    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="no_mqtt")

    bridge = entry.runtime_data = Bridge(hass, entry)
    reconciler = hass.data[RECONCILERS][entry.entry_id] = Reconciler(hass, entry)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    reconciler.start()
    Issues(hass, entry).start()
    if "recorder" in hass.config.components:
        entry.async_on_unload(bridge.listen(WaterHistory(hass, entry).notice))
    await bridge.start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: BridgeConfigEntry) -> bool:
    """The claim stays, so that a reload or a restart does not bring discovery back."""
    await hass.data[RECONCILERS].pop(entry.entry_id).stop()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: BridgeConfigEntry) -> None:
    await hand_back(hass, entry)
    await KnownUids(hass, entry).remove()
    await KnownLoaders(hass, entry).remove()
    await release(hass, entry.data[CONF_BASE_TOPIC])
