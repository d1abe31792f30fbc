"""Settings with a few named values."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .contract import Point
from .entity import Plan, PointEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # the bridge has the queue


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeSelect)


class BridgeSelect(PointEntity, SelectEntity):
    def __init__(self, plan: Plan[Point]) -> None:
        super().__init__(plan)
        self._attr_options = list(plan.subject.options)

    @property
    @override
    def current_option(self) -> str | None:
        return value if isinstance(value := self.reported, str) else None

    @override
    async def async_select_option(self, option: str) -> None:
        await self.write(option)
