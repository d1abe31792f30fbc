"""The journal of each device, as it happens."""

from typing import override

from homeassistant.components.event import EventEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .device import JOURNAL
from .entity import BridgeEntity, Plan
from .reconciler import offer_platform

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeJournal)


class BridgeJournal(BridgeEntity[tuple[str, ...]], EventEntity):
    def __init__(self, plan: Plan[tuple[str, ...]]) -> None:
        super().__init__(plan)
        self._attr_event_types = list(plan.subject)

    @property
    @override
    def available(self) -> bool:
        return self.plan.device.reachable  # going offline is itself an event

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.plan.device.watch(None, JOURNAL, self._fire))

    @callback
    def _fire(self) -> None:
        event = self.plan.device.last_event
        if event and event["type"] in self.event_types:
            details = {key: value for key, value in event.items() if key not in ("type", "late")}
            self._trigger_event(event["type"], details)
            self.async_write_ha_state()
