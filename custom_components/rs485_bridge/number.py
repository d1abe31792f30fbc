"""Setpoints, limits and thresholds."""

from typing import Final, override

from homeassistant.components.number import NumberDeviceClass, NumberEntity, NumberMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.enum import try_parse_enum

from .bridge import BridgeConfigEntry
from .contract import Point
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # the bridge has the queue

UNBOUNDED: Final = 1e9  # Home Assistant would otherwise assume 0…100


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeNumber)


class BridgeNumber(PointEntity, NumberEntity):
    _attr_mode = NumberMode.BOX  # a slider writes to the device on every slip of the hand

    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        point = plan.subject
        self._attr_device_class = try_parse_enum(NumberDeviceClass, point.device_class)
        self._attr_native_unit_of_measurement = point.unit
        self._attr_native_min_value = -UNBOUNDED if point.minimum is None else point.minimum
        self._attr_native_max_value = UNBOUNDED if point.maximum is None else point.maximum
        self._attr_native_step = point.step or (1 if point.type == "integer" else 0.001)

    @property
    @override
    def native_value(self) -> float | None:
        return value if isinstance(value := self.reported, int | float) else None

    @override
    async def async_set_native_value(self, value: float) -> None:
        # A value entered in inches comes here as a fraction of a millimetre.
        converted = self.unit_of_measurement != self.native_unit_of_measurement
        whole = self.plan.subject.type == "integer" and (converted or value == round(value))
        await self.write(round(value) if whole else value)
