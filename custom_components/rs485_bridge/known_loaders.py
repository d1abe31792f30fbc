"""Keeps the description of each device that can be stopped.

Stop and the interlock are then there even when the bridge has no description to give: when the
loader has not answered since the bridge started, and the broker has lost its retained messages.
"""

from collections.abc import Collection
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .contract import Description, Json, MalformedError
from .device import Device


class KnownLoaders:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._store = Store[dict[str, Json]](hass, 1, f"{DOMAIN}.{entry.entry_id}.loaders")
        self._by_uid: dict[str, Json] | None = None

    async def update(self, devices: Collection[Device]) -> None:
        """Describes each known loader that has no description, and remembers those that have."""
        if self._by_uid is None:
            self._by_uid = await self._store.async_load() or {}
        loaders = {}
        for device in devices:
            uid = device.uid or ""
            known = self._by_uid.get(uid)
            if known and device.subscribed and not device.description:
                with suppress(MalformedError):
                    device.describe(Description.parse(known | {"id": device.id}), cached=True)
            if device.description and "stop" in device.description.commands:
                loaders[uid] = device.description.raw
            elif known and not device.description:
                loaders[uid] = known
        if loaders != self._by_uid:
            self._by_uid = loaders
            await self._store.async_save(loaders)

    async def remove(self) -> None:
        await self._store.async_remove()
