"""Settings that are on or off, and outputs."""

from typing import Any, override

from homeassistant.components.switch import SwitchDeviceClass, SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.enum import try_parse_enum

from .bridge import BridgeConfigEntry
from .contract import Point
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # the bridge has the queue


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeSwitch)


class BridgeSwitch(PointEntity, SwitchEntity):
    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        self._attr_device_class = try_parse_enum(SwitchDeviceClass, plan.subject.device_class)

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
