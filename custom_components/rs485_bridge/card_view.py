"""A device as the cards get it, cut down to what one user may see."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .bridge import BridgeConfigEntry
from .const import DOMAIN
from .contract import Json, Listing
from .device import Device
from .takeover import owner_uid
from .water import statistic_id


@dataclass(frozen=True)
class CardView:
    device: Device
    listing: Listing  # kept here, so that views differ when the configuration has changed
    parts: dict[str | None, Json]  # those that the user may read; the device's own is under None
    outline: Json  # what stands in for the device's own part where that is withheld
    complete: bool
    described: Json  # as the bridge sent it

    @property
    def status(self) -> str:
        device = self.device
        if not self.listing.enabled:
            return "disabled"
        if not device.online:
            return "offline" if device.reachable else "bridge_offline"
        fresh = [device.live(part) for part in self.parts if part in device.readings]
        return "live" if fresh and all(fresh) else "stale"

    @property
    def statistic_id(self) -> str | None:
        description = self.device.description
        if not description or "read_archive" not in description.commands:
            return None
        return statistic_id(description)

    def state(self, part: str | None) -> Json:
        reading = self.device.readings.get(part)
        return {**reading.values, "time": reading.time.isoformat()} if reading else {}

    def covers(self, device_id: str) -> bool:
        return any(part["device_id"] == device_id for part in (self.outline, *self.parts.values()))

    def message(self) -> Json:
        parts = {key: {**part, "state": self.state(key)} for key, part in self.parts.items()}
        return {
            **parts.pop(None, self.outline),
            "uid": self.device.uid,
            "model": self.listing.model,
            "status": self.status,
            "listening": self.listing.listening,
            "complete": self.complete,
            "layout": self.described.get("layout") or {},
            "commands": self.described.get("commands") or [],
            "parts": list(parts.values()),
            "statistic_id": self.statistic_id,
        }

    @classmethod
    def of(cls, device: Device, registry: _Registry) -> Self | None:
        """None if the device is disabled in Home Assistant, or the user may read nothing of it."""
        if not device.uid:
            return None
        whole: Json = device.description.raw if device.description else {"uid": device.uid}
        parent = registry.device(device.uid)
        if parent and parent.disabled:
            return None

        def head(raw: Json, own: dr.DeviceEntry | None) -> Json:
            home = own or parent
            return {
                "id": raw.get("id", device.id),
                "slug": raw.get("slug", raw["uid"]),
                "name": (own and (own.name_by_user or own.name)) or raw.get("name", device.name),
                "index": raw.get("index"),
                "device_id": home and home.id,
                "controllable": registry.may_control(raw["uid"]),
            }

        parts: dict[str | None, Json] = {}
        every = [(None, whole), *((part["id"], part) for part in whole.get("parts") or ())]
        for key, raw in every:
            own = registry.device(raw["uid"])
            if registry.may_read(raw["uid"]) and not (own and own.disabled):
                parts[key] = {**head(raw, own), "points": registry.points(raw)}
        if not parts:
            return None
        outline = {**head(whole, parent), "points": [], "state": {}}
        complete = len(parts) == len(every)
        return cls(device, device.listing, parts, outline, complete, described=whole)


class _Registry:
    """One bridge's devices and entities, and one user's rights to them."""

    def __init__(self, hass: HomeAssistant, entry: BridgeConfigEntry, user: User) -> None:
        self._devices = dr.async_get(hass)
        self._entry_id = entry.entry_id
        self._rights = user.permissions
        self._entities: dict[str, dict[str, er.RegistryEntry]] = {}
        for entity in er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id):
            self._entities.setdefault(owner_uid(entity.unique_id), {})[entity.unique_id] = entity

    def device(self, uid: str) -> dr.DeviceEntry | None:
        return self._devices.async_get_device_by_identifier((DOMAIN, uid), self._entry_id)

    def may_read(self, uid: str) -> bool:
        """A state is sent whole, so it takes the right to every entity that is made from it."""
        rights = self._each(uid, POLICY_READ)
        return all(rights) if rights else self._rights.access_all_entities(POLICY_READ)

    def may_control(self, uid: str) -> bool:
        """Whether controls are worth showing. Each action checks for itself."""
        rights = self._each(uid, POLICY_CONTROL)
        return any(rights) if rights else self._rights.access_all_entities(POLICY_CONTROL)

    def points(self, part: Json) -> list[Json]:
        entities = self._entities.get(part["uid"], {})

        def with_entities(point: Json) -> Json:
            found = {
                member: entities.get(f"{part['uid']}-{infix}{point['key']}")
                for member, infix in (("entity_id", ""), ("lock_entity_id", "lock-"))
            }
            enabled = {m: each.entity_id for m, each in found.items() if each and not each.disabled}
            return {**point, **enabled} if enabled else point

        return [with_entities(point) for point in part.get("points") or ()]

    def _each(self, uid: str, policy: str) -> list[bool]:
        entities = self._entities.get(uid, {}).values()
        return [self._rights.check_entity(entity.entity_id, policy) for entity in entities]


def card_views(hass: HomeAssistant, user: User, device_id: str | None = None) -> Iterator[CardView]:
    """Every device of every bridge, or the one that is, or holds, a device of the registry."""
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        registry = _Registry(hass, entry, user)
        for device in entry.runtime_data.devices.values():
            view = CardView.of(device, registry)
            if view and (device_id is None or view.covers(device_id)):
                yield view
