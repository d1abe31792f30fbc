"""Moves a bridge's entities and devices between MQTT discovery and this integration.

The registry entries themselves change hands, so every id and all that the user set stays. Each step
can be repeated, and what is left to do is read from the registries: a restart midway loses nothing.
"""

import asyncio
from collections.abc import Collection
from contextlib import suppress
from typing import Final

from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import entity_sources
from homeassistant.helpers.json import json_dumps

from .bridge import BridgeConfigEntry
from .const import DOMAIN, LOGGER
from .contract import Info

UNLOAD_TIMEOUT: Final = 30
# Has MQTT unload a device's entities and keep their registry entries.
MARKER: Final = json_dumps({"migrate_discovery": True})


def owner_uid(unique_id: str) -> str:
    """The uid of the device or part in an entity's unique id."""
    return unique_id.rpartition("-")[0].removesuffix("-command").removesuffix("-lock")


def device_uid(device: dr.DeviceEntry) -> str | None:
    return next((uid for domain, uid in device.identifiers if domain in (DOMAIN, "mqtt")), None)


def _mqtt_entry(hass: HomeAssistant) -> ConfigEntry | None:
    return next(iter(hass.config_entries.async_entries(mqtt.DOMAIN, include_ignore=False)), None)


@callback
def _owned(
    hass: HomeAssistant, owner: ConfigEntry, uids: Collection[str]
) -> tuple[dict[str, dr.DeviceEntry], list[er.RegistryEntry]]:
    """The devices, by uid, and the entities of these uids that one config entry holds."""
    held = dr.async_entries_for_config_entry(dr.async_get(hass), owner.entry_id)
    devices = {uid: device for device in held if (uid := device_uid(device)) and uid in uids}
    # With no description, a controller's tanks are known only by their place under it.
    parents = {device.id for device in devices.values() if device.via_device_id}
    devices |= {
        uid: device
        for device in held
        if device.via_device_id in parents and (uid := device_uid(device))
    }
    device_ids = {device.id for device in devices.values()}
    entities = [
        entity
        for entity in er.async_entries_for_config_entry(er.async_get(hass), owner.entry_id)
        if entity.device_id in device_ids or owner_uid(entity.unique_id) in uids
    ]
    return devices, entities


@callback
def _move(
    hass: HomeAssistant,
    devices: dict[str, dr.DeviceEntry],
    entities: list[er.RegistryEntry],
    new_owner: ConfigEntry,
) -> None:
    """Where the new_owner has a duplicate, the older of the two is the one that the user knows."""
    device_registry, entity_registry = dr.async_get(hass), er.async_get(hass)
    # Entities go first: a device that changes hands loses those that stay behind.
    for entity in entities:
        duplicate_id = entity_registry.async_get_entity_id(
            entity.domain, new_owner.domain, entity.unique_id
        )
        if duplicate_id and entity_registry.entities[duplicate_id].created_at <= entity.created_at:
            entity_registry.async_remove(entity.entity_id)
            continue
        if duplicate_id:
            entity_registry.async_remove(duplicate_id)
        entity_registry.async_update_entity_platform(
            entity.entity_id, new_owner.domain, new_config_entry_id=new_owner.entry_id
        )

    for uid, device in devices.items():
        identifier = (new_owner.domain, uid)
        duplicate = device_registry.async_get_device_by_identifier(identifier, new_owner.entry_id)
        kept = device
        if duplicate:
            kept, spare = sorted((duplicate, device), key=lambda entry: entry.created_at)
            for entity in er.async_entries_for_device(entity_registry, spare.id, True):
                entity_registry.async_update_entity(entity.entity_id, device_id=kept.id)
            device_registry.async_remove_device(spare.id)
        device_registry.async_update_device(
            kept.id, new_config_entry_id=new_owner.entry_id, new_identifiers={identifier}
        )


async def take_over(hass: HomeAssistant, entry: BridgeConfigEntry, uids: Collection[str]) -> bool:
    """Takes what discovery holds of these uids, and says whether there was anything."""
    bridge = entry.runtime_data
    if not (discovery := _mqtt_entry(hass)):
        return False
    devices, entities = _owned(hass, discovery, uids)
    if not devices and not entities:
        return False

    await bridge.set_claim("migrating")
    unloaded: set[str] = set()
    async with asyncio.timeout(UNLOAD_TIMEOUT):
        while True:
            devices, entities = _owned(hass, discovery, uids)
            if pending := _config_topics(bridge.info, devices) - unloaded:
                await asyncio.gather(*(_unload_config(hass, topic) for topic in pending))
                unloaded |= pending
            elif entity_sources(hass).keys().isdisjoint(entity.entity_id for entity in entities):
                break
            else:
                await asyncio.sleep(0.05)  # MQTT announces no end of an unloading
    try:
        _stop_watching(hass, devices)
    except Exception:  # whatever has become of a private table
        LOGGER.debug("MQTT may warn when a disabled entity is removed", exc_info=True)
    _move(hass, devices, entities, entry)
    return True


def _config_topics(info: Info | None, uids: Collection[str]) -> set[str]:
    if not info:
        return set()
    return {
        f"{info.discovery_prefix}/device/{'' if piece == 1 else f'piece_{piece}/'}{uid}/config"
        for uid in uids
        for piece in range(1, info.discovery_pieces.get(uid, 1) + 1)
    }


def _stop_watching(hass: HomeAssistant, uids: Collection[str]) -> None:
    """Until a restart, MQTT watches the disabled entities, and would warn when one is removed.

    It has no call to end that, so this reaches into its table. Only the warnings are at stake.
    """
    hooks = hass.data[mqtt.DATA_MQTT].discovery_registry_hooks
    for platform, discovery_id in list(hooks):
        if discovery_id.partition(" ")[0] in uids:
            hooks.pop((platform, discovery_id))()


async def _unload_config(hass: HomeAssistant, topic: str) -> None:
    """Replaces a retained config, so that it is gone after a restart even if the bridge is down."""
    # Left to expire, as MQTT logs a warning for the empty message that would clear it.
    with suppress(ServiceValidationError):  # there is no expiry before MQTT 5
        await mqtt.async_publish(hass, topic, MARKER, qos=1, retain=True, message_expiry_interval=1)
        return
    await mqtt.async_publish(hass, topic, MARKER, qos=1, retain=True)


async def hand_back(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Gives discovery all that the entry holds. None of its entities may be loaded."""
    held = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    uids = {uid for device in held if (uid := device_uid(device))}
    if not uids or not (discovery := _mqtt_entry(hass)):
        return
    # If the bridge publishes discovery regardless, MQTT has duplicates or is about to. It lets go
    # of them only by unloading, and finds the entries that it inherits when it loads again.
    reload = discovery.state is ConfigEntryState.LOADED and any(_owned(hass, discovery, uids))
    if reload:
        await hass.config_entries.async_unload(discovery.entry_id)
    try:
        devices, entities = _owned(hass, entry, uids)
        _move(hass, devices, entities, discovery)
        # MQTT would give a new id to each entity that it remembers as deleted.
        deleted = er.async_get(hass).deleted_entities
        for entity in entities:
            deleted.pop((entity.domain, mqtt.DOMAIN, entity.unique_id), None)
    finally:
        if reload:
            await hass.config_entries.async_setup(discovery.entry_id)
