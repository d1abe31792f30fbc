"""The repair that sets a water meter's clock."""

from typing import Any

import probatio
from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .bridge import BridgeConfigEntry
from .naming import plain


class SetClockFlow(RepairsFlow):
    def __init__(self, entry_id: str, device_id: str) -> None:
        self._entry_id = entry_id
        self._device_id = device_id

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        entry: BridgeConfigEntry | None = self.hass.config_entries.async_get_entry(self._entry_id)
        bridge = entry.runtime_data if entry and entry.state is ConfigEntryState.LOADED else None
        if not bridge or not (device := bridge.devices.get(self._device_id)):
            return self.async_abort(reason="gone")
        if user_input is None:
            return self.async_show_form(
                step_id="confirm",
                data_schema=probatio.Schema({}),
                description_placeholders={
                    "device": plain(device.name),
                    "drift": str(device.value("clock_drift")),
                },
            )
        try:
            await bridge.command(device, "sync_clock")
        except HomeAssistantError as error:
            return self.async_abort(
                reason="failed", description_placeholders={"error": plain(str(error))}
            )
        return self.async_create_entry(data={})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    return SetClockFlow(data["entry_id"], data["device"])
