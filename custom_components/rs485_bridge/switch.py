"""Settings that are on or off, such as the interlock of a loader."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .entity import PointEntity
from .roster import offer_platform

PARALLEL_UPDATES = 0  # the bridge has the queue


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeSwitch)


class BridgeSwitch(PointEntity, SwitchEntity):
    @property
    @override
    def is_on(self) -> bool | None:
        return value if isinstance(value := self.reported, bool) else None

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.write(True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.write(False)
