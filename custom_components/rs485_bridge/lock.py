"""A loader's interlock. Locked is engaged."""

from typing import Any, override

from homeassistant.components.lock import LockEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .entity import PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # engaging must never wait for another call


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeLock)


class BridgeLock(PointEntity, LockEntity):
    @property
    @override
    def is_locked(self) -> bool | None:
        return value if isinstance(value := self.reported, bool) else None

    @override
    async def async_lock(self, **kwargs: Any) -> None:
        await self.write(True)

    @override
    async def async_unlock(self, **kwargs: Any) -> None:
        await self.write(False)
