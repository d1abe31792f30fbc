"""From an action's target to a bridge's devices and tanks."""

from collections.abc import Iterator
from dataclasses import dataclass

from homeassistant.components import mqtt
from homeassistant.const import ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from .bridge import Bridge, BridgeConfigEntry
from .const import DOMAIN
from .contract import Json, Part
from .device import Device
from .errors import bad_call
from .permissions import require_entity, require_level
from .takeover import device_uid


@dataclass(frozen=True, slots=True)
class Target:
    bridge: Bridge
    device: Device
    uid: str
    part: Part | None = None  # a part that is a device of its own

    @property
    def kind(self) -> str | None:
        return self.part.kind if self.part else self.device.listing.model

    async def authorize(
        self, call: ServiceCall, policy: str, platform: Platform, suffix: str, access: str | None
    ) -> None:
        """Checks the caller's right to the entity whose unique id has this suffix."""
        registry, unique_id = er.async_get(call.hass), f"{self.uid}-{suffix}"
        entity_id = registry.async_get_entity_id(
            platform, DOMAIN, unique_id
        ) or registry.async_get_entity_id(platform, mqtt.DOMAIN, unique_id)
        await require_entity(call.hass, call.context, entity_id, policy)
        await require_level(call.hass, call.context, access)

    async def command(self, name: str, arguments: Json | None = None) -> Json:
        return await self.bridge.command(self.device, name, arguments)


def _all_targets(hass: HomeAssistant) -> Iterator[Target]:
    entries: list[BridgeConfigEntry] = hass.config_entries.async_loaded_entries(DOMAIN)
    for bridge in (entry.runtime_data for entry in entries):
        for device in bridge.devices.values():
            if device.uid:
                yield Target(bridge, device, device.uid)
            for part in device.description.parts.values() if device.description else ():
                if part.id and part.own_device:
                    yield Target(bridge, device, part.uid, part)


def _matching(
    hass: HomeAssistant, kind: str | None, device_ids: set[str], entity_ids: set[str]
) -> list[Target]:
    devices, entities = dr.async_get(hass), er.async_get(hass)
    owners = {
        entity.device_id
        for entity_id in entity_ids
        if (entity := entities.async_get(entity_id)) and entity.device_id
    }
    uids = {
        device_uid(device)
        for device_id in device_ids | owners
        if isinstance(device := devices.async_get(device_id), dr.DeviceEntry)
    }
    return [
        target
        for target in _all_targets(hass)
        if target.uid in uids and (target.kind == kind if kind else not target.part)
    ]


def one_target(call: ServiceCall, *kinds: str | None) -> Target:
    """The one device that the call names, by itself or by one of its entities. None is any model.

    An area, a label or a group can gain a member without the caller knowing, so none is taken.
    """
    selection = TargetSelection(call.data)
    indirect = selection.area_ids or selection.floor_ids or selection.label_ids
    named = len(selection.device_ids) + len(selection.entity_ids)
    if indirect or named != 1 or ENTITY_MATCH_ALL in selection.entity_ids:
        raise bad_call("one_target")
    for kind in kinds:
        if targets := _matching(call.hass, kind, selection.device_ids, selection.entity_ids):
            return targets[0]
    raise bad_call(f"no_{kinds[0] or 'device'}")


def any_targets(call: ServiceCall, kind: str, *, all_by_default: bool = False) -> list[Target]:
    """Every device of a kind that the call's target reaches, in whatever way."""
    selection = TargetSelection(call.data)
    if ENTITY_MATCH_ALL in selection.entity_ids or (all_by_default and not call.data):
        targets = [target for target in _all_targets(call.hass) if target.kind == kind]
    else:
        found = async_extract_referenced_entity_ids(
            call.hass, selection, primary_entities_only=False
        )
        entity_ids = found.referenced | found.indirectly_referenced
        targets = _matching(call.hass, kind, found.referenced_devices, entity_ids)
    if not targets:
        raise bad_call(f"no_{kind}")
    return targets
