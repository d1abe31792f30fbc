"""Keeps entities and devices when their uids change, as they do with the base topic."""

from collections.abc import Mapping

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .takeover import owner_uid


class KnownUids:
    """The uid that each device and part, by its path below the base topic, was last seen with."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self._entry_id = entry.entry_id
        self._store = Store[dict[str, str]](hass, 1, f"{DOMAIN}.{entry.entry_id}")
        self._uids: dict[str, str] | None = None

    async def update(self, uids: Mapping[str, str]) -> None:
        if self._uids is None:
            self._uids = await self._store.async_load() or {}
        known = self._uids
        if uids.items() <= known.items():
            return
        # A device with a new id has taken its uid along. Its old path may be another's by now.
        paths = {uid: path for path, uid in uids.items()}
        left = {path for path, uid in known.items() if paths.get(uid, path) != path}
        for path in [path for path in known if path.partition("/")[0] in left]:
            del known[path]
        self._rename(
            {known[path]: uid for path, uid in uids.items() if known.get(path, uid) != uid}
        )
        known.update(uids)
        await self._store.async_save(known)

    async def remove(self) -> None:
        await self._store.async_remove()

    def _rename(self, new_uids: dict[str, str]) -> None:
        devices, entities = dr.async_get(self._hass), er.async_get(self._hass)
        for entity in er.async_entries_for_config_entry(entities, self._entry_id):
            if new := new_uids.get(old := owner_uid(entity.unique_id)):
                unique_id = new + entity.unique_id.removeprefix(old)
                if not entities.async_get_entity_id(entity.domain, DOMAIN, unique_id):
                    entities.async_update_entity(entity.entity_id, new_unique_id=unique_id)
        for old, new in new_uids.items():
            device = devices.async_get_device_by_identifier((DOMAIN, old), self._entry_id)
            if device and not devices.async_get_device_by_identifier((DOMAIN, new), self._entry_id):
                devices.async_update_device(device.id, new_identifiers={(DOMAIN, new)})
