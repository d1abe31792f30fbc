"""The repairs that a dialog can carry out."""

from abc import abstractmethod
from typing import Any, Final, override

import probatio
from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from .bridge import Bridge, BridgeConfigEntry
from .const import DOMAIN
from .naming import escape_markdown
from .risky import RiskyEntities


class ConfirmFlow(RepairsFlow):
    """Says what it would do, and does that when it is submitted."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._entry_id: str = data["entry_id"]
        self._device_id: str | None = data["device"]

    def placeholders(self, bridge: Bridge) -> dict[str, str]:
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        return (issue and issue.translation_placeholders) or {}

    @abstractmethod
    async def repair(self, bridge: Bridge) -> None:
        """Raises HomeAssistantError."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        entry: BridgeConfigEntry | None = self.hass.config_entries.async_get_entry(self._entry_id)
        bridge = entry.runtime_data if entry and entry.state is ConfigEntryState.LOADED else None
        if not bridge or self._device_id not in (None, *bridge.devices):
            return self.async_abort(reason="gone")
        if user_input is None:
            return self.async_show_form(
                step_id="confirm",
                data_schema=probatio.Schema({}),
                description_placeholders=self.placeholders(bridge),
            )
        try:
            await self.repair(bridge)
        except HomeAssistantError as error:
            return self.async_abort(
                reason="failed", description_placeholders={"error": escape_markdown(str(error))}
            )
        return self.async_create_entry(data={})


class SetClockFlow(ConfirmFlow):
    @override
    def placeholders(self, bridge: Bridge) -> dict[str, str]:
        meter = bridge.devices[str(self._device_id)]
        return {"device": escape_markdown(meter.name), "drift": str(meter.value("clock_drift"))}

    @override
    async def repair(self, bridge: Bridge) -> None:
        await bridge.command(bridge.devices[str(self._device_id)], "sync_clock")


class SecureEntitiesFlow(ConfirmFlow):
    @override
    def placeholders(self, bridge: Bridge) -> dict[str, str]:
        found = RiskyEntities.find(self.hass, bridge)
        return {"enabled": _listed(found.enabled), "exposed": _listed(found.exposed)}

    @override
    async def repair(self, bridge: Bridge) -> None:
        RiskyEntities.find(self.hass, bridge).secure(self.hass)


class RetryTakeoverFlow(ConfirmFlow):
    @override
    async def repair(self, bridge: Bridge) -> None:
        # Later, or the end of this flow would delete the repair of a second failure.
        self.hass.loop.call_soon(self.hass.config_entries.async_schedule_reload, self._entry_id)


def _listed(entity_ids: list[str]) -> str:
    return "\n".join(f"- `{entity_id}`" for entity_id in sorted(entity_ids)) or "—"


FLOWS: Final[dict[str, type[ConfirmFlow]]] = {
    "clock_drift": SetClockFlow,
    "risky_entities": SecureEntitiesFlow,
    "takeover_failed": RetryTakeoverFlow,
}


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    return FLOWS[data["key"]](data)
