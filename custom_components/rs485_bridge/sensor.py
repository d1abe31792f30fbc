"""Readings: levels, temperatures, flows, positions and statuses."""

from datetime import datetime
from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.enum import try_parse_enum

from .bridge import BridgeConfigEntry
from .contract import Point, Value
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeSensor)


class BridgeSensor(PointEntity, SensorEntity):
    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        point = plan.subject
        if point.type == "enum":
            self._attr_device_class = SensorDeviceClass.ENUM
            self._attr_options = list(point.options)
        elif point.type == "timestamp":
            self._attr_device_class = SensorDeviceClass.TIMESTAMP
        elif point.type != "text":
            self._attr_device_class = try_parse_enum(SensorDeviceClass, point.device_class)
            self._attr_state_class = try_parse_enum(SensorStateClass, point.state_class)
            self._attr_native_unit_of_measurement = point.unit
            self._attr_suggested_display_precision = point.precision

    @property
    @override
    def native_value(self) -> Value | datetime:
        value = self.reported
        if self.plan.subject.type == "timestamp" and isinstance(value, str):
            return datetime.fromisoformat(value)
        return value
