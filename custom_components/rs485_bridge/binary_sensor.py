"""Alarms, limit switches and other flags."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorDeviceClass, BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.enum import try_parse_enum

from .bridge import BridgeConfigEntry
from .contract import Point
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeBinarySensor)


class BridgeBinarySensor(PointEntity, BinarySensorEntity):
    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        self._attr_device_class = try_parse_enum(BinarySensorDeviceClass, plan.subject.device_class)

    @property
    @override
    def is_on(self) -> bool | None:
        return value if isinstance(value := self.reported, bool) else None
