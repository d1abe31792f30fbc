"""Names that a device keeps, such as those of tanks."""

from typing import override

from homeassistant.components.text import TextEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .contract import MAX_TEXT, Point
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # the bridge has the queue


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeText)


class BridgeText(PointEntity, TextEntity):
    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        self._attr_native_min = int(plan.subject.minimum or 0)
        self._attr_native_max = min(int(plan.subject.maximum or MAX_TEXT), MAX_TEXT)

    @property
    @override
    def native_value(self) -> str | None:
        # Home Assistant raises on a state that could not have been entered.
        value = self.reported
        return value if isinstance(value, str) and self.min <= len(value) <= self.max else None

    @override
    async def async_set_value(self, value: str) -> None:
        await self.write(value)
