"""Raises a repair for each thing that a user can put right, and withdraws it when they have."""

import asyncio
from typing import Final, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir

from .bridge import BridgeConfigEntry
from .const import DOMAIN
from .contract import CONTRACT
from .device import Change, Device, Notice
from .naming import escape_markdown
from .risky import RiskyEntities

# The other diagnoses may pass by themselves; the line's sensor shows them.
LINE_FAULTS: Final = frozenset(
    {"no_permission", "port_missing", "port_busy", "address_clash", "other_master", "wrong_model"}
)


class Issue(NamedTuple):
    key: str
    severity: ir.IssueSeverity
    placeholders: dict[str, str]
    fixable: bool = False  # by the flow that has its key
    device: str | None = None


class Issues:
    def __init__(self, hass: HomeAssistant, entry: BridgeConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._raised: dict[str, Issue] = {}
        self._risky = False
        self._risk_check: asyncio.Task[None] | None = None

    @callback
    def start(self) -> None:
        on_unload, bus = self._entry.async_on_unload, self._hass.bus
        on_unload(self._withdraw)
        on_unload(self._entry.runtime_data.listen(self._notice))
        on_unload(bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._check_risk_soon))

    @callback
    def _notice(self, notice: Notice) -> None:
        bridge, device = self._entry.runtime_data, notice.device
        if notice.change is Change.DESCRIPTION:
            self._check_risk_soon()
        concerned = device is bridge.itself or device.value("clock_alarm") is not None
        if notice.change is not Change.EVENT and concerned:
            self._show(self._current())

    @callback
    def _withdraw(self) -> None:
        if self._risk_check:
            self._risk_check.cancel()
        self._show({})

    @callback
    def _check_risk_soon(self, _: object = None) -> None:
        if not self._risk_check or self._risk_check.done():
            # Not eager, so that one check serves many changes.
            self._risk_check = self._entry.async_create_task(
                self._hass, self._check_risk(), eager_start=False
            )

    async def _check_risk(self) -> None:
        self._risky = bool(RiskyEntities.find(self._hass, self._entry.runtime_data))
        self._show(self._current())

    def _current(self) -> dict[str, Issue]:
        bridge = self._entry.runtime_data
        where = {"base_topic": escape_markdown(bridge.base_topic)}
        issues = {}
        if bridge.other_contract is not None:
            older = "bridge" if bridge.other_contract < CONTRACT else "integration"
            versions = {"theirs": str(bridge.other_contract), "ours": str(CONTRACT)}
            issues["contract"] = Issue(f"update_{older}", ir.IssueSeverity.ERROR, where | versions)
        if bridge.info and bridge.info.discovery == "always":
            issues["discovery"] = Issue("discovery_always", ir.IssueSeverity.WARNING, where)
        if bridge.takeover_failure is not None:
            cause = where | {"error": escape_markdown(bridge.takeover_failure)}
            issues["takeover"] = Issue("takeover_failed", ir.IssueSeverity.ERROR, cause, True)
        if self._risky:
            issues["risky"] = Issue("risky_entities", ir.IssueSeverity.WARNING, where, True)
        if bridge.itself.value("storage_alarm"):
            detail = {"detail": escape_markdown(str(bridge.itself.value("storage_fault") or ""))}
            issues["storage"] = Issue("storage", ir.IssueSeverity.ERROR, where | detail)
        for part, reading in bridge.itself.readings.items():
            if (diagnosis := reading.values.get("diagnosis")) in LINE_FAULTS:
                line = {
                    "line_name": str(part).removeprefix("line_"),
                    "detail": escape_markdown(str(reading.values.get("detail") or "")),
                }
                issues[str(part)] = Issue(f"line_{diagnosis}", ir.IssueSeverity.ERROR, where | line)
        for device in bridge.devices.values():
            listing = device.listing
            if listing.enabled and listing.model == "bar" and device.value("clock_alarm"):
                issues[f"clock_{device.id}"] = _clock_issue(device)
        return issues

    def _show(self, issues: dict[str, Issue]) -> None:
        entry_id = self._entry.entry_id
        raised, self._raised = self._raised, issues
        for name in raised.keys() - issues.keys():
            ir.async_delete_issue(self._hass, DOMAIN, f"{entry_id}_{name}")
        for name, issue in issues.items():
            if issue != raised.get(name):
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    f"{entry_id}_{name}",
                    data={"entry_id": entry_id, "key": issue.key, "device": issue.device},
                    is_fixable=issue.fixable,
                    severity=issue.severity,
                    translation_key=issue.key,
                    translation_placeholders=issue.placeholders,
                )


def _clock_issue(device: Device) -> Issue:
    settable = device.description is not None and "sync_clock" in device.description.commands
    return Issue(
        "clock_drift" if settable else "clock_drift_read_only",
        ir.IssueSeverity.WARNING,
        {"name": device.name, "device": escape_markdown(device.name)},  # a title is not Markdown
        settable,
        device.id,
    )
