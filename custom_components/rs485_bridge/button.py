"""Commands that need no arguments."""

from typing import override

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeConfigEntry
from .contract import Command
from .entity import BridgeEntity
from .reconciler import offer_platform

PARALLEL_UPDATES = 0  # stop must never wait for another press


async def async_setup_entry(
    hass: HomeAssistant, entry: BridgeConfigEntry, _: AddConfigEntryEntitiesCallback
) -> None:
    offer_platform(hass, entry, BridgeButton)


class BridgeButton(BridgeEntity[Command], ButtonEntity):
    @property
    @override
    def available(self) -> bool:
        command, device = self.plan.subject, self.plan.device
        return device.reachable if command.stop or command.local else device.live()

    @override
    async def async_press(self) -> None:
        plan, command = self.plan, self.plan.subject
        if await self.accepts_call(command.access, risky=command.motion, safe=command.stop):
            await plan.bridge.command(plan.device, plan.key)
