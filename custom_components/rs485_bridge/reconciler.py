"""Keeps Home Assistant's devices and entities in step with what a bridge describes."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from typing import Any, Final

from homeassistant.components import mqtt
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import EntityPlatform, async_get_current_platform
from homeassistant.helpers.event import async_call_later
from homeassistant.util.hass_dict import HassKey

from .bridge import BridgeConfigEntry
from .const import DOMAIN, LOGGER
from .contract import Description, Info
from .device import Change, Device, Notice
from .entity import BridgeEntity, Plan
from .known_loaders import KnownLoaders
from .known_uids import KnownUids
from .naming import Names
from .plans import plans
from .takeover import device_uid, hand_back, owner_uid, take_over

type Factory = Callable[[Plan[Any]], BridgeEntity[Any]]
type Slot = tuple[str, str]  # a platform and a unique id

RECONCILERS: Final[HassKey[dict[str, Reconciler]]] = HassKey(DOMAIN)
RETRY: Final = 10
ATTEMPTS: Final = 3  # at a takeover, while the broker seems to be there


@callback
def offer_platform(hass: HomeAssistant, entry: BridgeConfigEntry, factory: Factory) -> None:
    """Called while a platform is set up, with the class of its entities."""
    platform = async_get_current_platform()
    hass.data[RECONCILERS][entry.entry_id].platforms[Platform(platform.domain)] = platform, factory


class Reconciler:
    def __init__(self, hass: HomeAssistant, entry: BridgeConfigEntry) -> None:
        self.platforms: dict[Platform, tuple[EntityPlatform, Factory]] = {}
        self._hass = hass
        self._entry = entry
        self._bridge = entry.runtime_data
        self._entities: dict[Slot, BridgeEntity[Any]] = {}
        self._planned: dict[Device, tuple[Description, dict[Slot, Plan[Any]]]] = {}
        self._known_uids = KnownUids(hass, entry)
        self._known_loaders = KnownLoaders(hass, entry)
        self._uids: set[str] = set()
        self._task: asyncio.Task[None] | None = None
        self._due = False
        self._failures = 0
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._stop_listening: list[CALLBACK_TYPE] = []

    @callback
    def start(self) -> None:
        self._stop_listening = [
            self._bridge.listen(self._notice),
            self._hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED, self._schedule, self._is_discovered_duplicate
            ),
        ]

    async def stop(self) -> None:
        while self._stop_listening:
            self._stop_listening.pop()()
        self._due = False
        if self._task:
            await asyncio.wait([self._task])
        if self._cancel_retry:
            self._cancel_retry()

    @callback
    def _notice(self, notice: Notice) -> None:
        bridge = self._bridge
        unclaimed = notice.device is bridge.itself and bridge.claim in (None, "released")
        if notice.change is Change.DESCRIPTION or (notice.change is Change.STATUS and unclaimed):
            self._schedule()

    @callback
    def _is_discovered_duplicate(self, data: er.EventEntityRegistryUpdatedData) -> bool:
        """A config that crossed the claim on its way, or that a broker brought back."""
        entity = er.async_get(self._hass).async_get(data["entity_id"])
        return (
            data["action"] == "create"
            and entity is not None
            and entity.platform == mqtt.DOMAIN
            and owner_uid(entity.unique_id) in self._uids
        )

    @callback
    def _schedule(
        self, _: Event[er.EventEntityRegistryUpdatedData] | datetime | None = None
    ) -> None:
        self._due = True
        if not self._task or self._task.done():
            # Not eager, so that messages which arrive together are dealt with together.
            self._task = self._entry.async_create_task(self._hass, self._run(), eager_start=False)

    async def _run(self) -> None:
        while self._due:
            self._due = False
            if self._cancel_retry:
                self._cancel_retry()
            info = self._bridge.info
            if not (info and self._bridge.itself.description and mqtt.is_connected(self._hass)):
                return
            try:
                if self._bridge.takeover_failure is None:
                    await self._reconcile(info)
                else:
                    await self._return_to_discovery()
                self._failures = 0
            except Exception as error:
                self._failed(error)

    def _failed(self, error: Exception) -> None:
        """A takeover that is left half done would leave no entity at all, not even Stop."""
        bridge = self._bridge
        if mqtt.is_connected(self._hass):
            self._failures += 1
        passing = isinstance(error, HomeAssistantError) and self._failures < ATTEMPTS
        if passing or not mqtt.is_connected(self._hass) or bridge.takeover_failure is not None:
            LOGGER.info("The takeover of %s has to wait: %r", bridge.base_topic, error)
            self._cancel_retry = async_call_later(self._hass, RETRY, self._schedule)
        elif bridge.claim == "claimed":
            LOGGER.error("The entities of %s are out of date", bridge.base_topic, exc_info=error)
        else:
            LOGGER.error("The takeover of %s has failed", bridge.base_topic, exc_info=error)
            bridge.note_takeover_failure(repr(error))
            self._due = True

    async def _return_to_discovery(self) -> None:
        bridge = self._bridge
        try:
            await self._unload({})
            await hand_back(self._hass, self._entry)
        except Exception:  # the release matters more
            LOGGER.exception("Some entities of %s may get new ids", bridge.base_topic)
        if bridge.claim != "released":
            await bridge.set_claim("released")

    async def _reconcile(self, info: Info) -> None:
        hass, entry, bridge = self._hass, self._entry, self._bridge
        await self._known_loaders.update(bridge.devices.values())
        described = {d: d.description for d in bridge.devices.values() if d.description}
        uids = {d.id: d.uid for d in bridge.devices.values() if d.uid}
        undescribed = set(uids.values()) - {device.uid for device in described}
        for device, description in described.items():
            uids |= {f"{device.id}/{p.id}": p.uid for p in description.parts.values() if p.id}
        self._uids = set(uids.values())
        await self._known_uids.update(uids)

        if info.discovery == "always":
            await self._unload({})
            await hand_back(hass, entry)
            return

        moved = await take_over(hass, entry, self._uids)
        if moved:
            await self._unload({})  # a duplicate that was loaded may have lost to an older entry
        names = Names(hass)
        planned, self._planned = self._planned, {}
        for device, description in described.items():
            if not moved and device in planned and planned[device][0] is description:
                self._planned[device] = planned[device]
                continue
            self._register(device, description, names)
            made = plans(bridge, device, description, names)
            self._planned[device] = description, {(p.platform, p.unique_id): p for p in made}
        wanted = {slot: p for _, made in self._planned.values() for slot, p in made.items()}
        await self._unload(wanted)
        self._prune(wanted, undescribed)
        await self._load(wanted)
        if moved or bridge.claim != "claimed":
            await bridge.set_claim("claimed")

    def _register(self, device: Device, description: Description, names: Names) -> None:
        registry, entry_id = dr.async_get(self._hass), self._entry.entry_id
        identity = description.identity
        hub = registry.async_get_device_by_identifier(
            (DOMAIN, self._bridge.itself.uid or ""), entry_id
        )
        parent = registry.async_get_or_create(
            config_entry_id=entry_id,
            identifiers={(DOMAIN, description.whole.uid)},
            name=description.whole.name,
            manufacturer=identity["manufacturer"],
            model=identity["model"],
            model_id=description.model,
            serial_number=identity["serial_number"],
            sw_version=identity["firmware"],
            hw_version=identity["hardware"],
            via_device_id=hub.id if hub and device is not self._bridge.itself else None,
        )
        for part in description.parts.values():
            if part.id and part.own_device:
                registry.async_get_or_create(
                    config_entry_id=entry_id,
                    identifiers={(DOMAIN, part.uid)},
                    name=names.part(part),
                    manufacturer=identity["manufacturer"],
                    model=identity["model"],
                    model_id=part.kind,
                    via_device_id=parent.id,
                )

    async def _unload(self, wanted: dict[Slot, Plan[Any]]) -> None:
        for slot, entity in list(self._entities.items()):
            if (plan := wanted.get(slot)) is not entity.plan and plan != entity.plan:
                del self._entities[slot]
                platform, _ = self.platforms[entity.plan.platform]
                if platform.entities.get(entity.entity_id) is entity:
                    await entity.async_remove(force_remove=True)

    def _prune(self, wanted: dict[Slot, Plan[Any]], undescribed: set[str]) -> None:
        """Removes what the bridge no longer has. A device that is yet to answer keeps all."""
        devices, entities = dr.async_get(self._hass), er.async_get(self._hass)
        held = dr.async_entries_for_config_entry(devices, self._entry.entry_id)
        kept = {device.id for device in held if device_uid(device) in undescribed}
        kept |= {device.id for device in held if device.via_device_id in kept}
        for entity in er.async_entries_for_config_entry(entities, self._entry.entry_id):
            if (entity.domain, entity.unique_id) not in wanted and entity.device_id not in kept:
                entities.async_remove(entity.entity_id)
        for device in held:
            if device_uid(device) not in self._uids and device.id not in kept:
                devices.async_remove_device(device.id)

    async def _load(self, wanted: dict[Slot, Plan[Any]]) -> None:
        new: defaultdict[EntityPlatform, list[BridgeEntity[Any]]] = defaultdict(list)
        for slot, plan in wanted.items():
            if slot not in self._entities:
                self._enable(plan)
                platform, factory = self.platforms[plan.platform]
                self._entities[slot] = factory(plan)
                new[platform].append(self._entities[slot])
        for platform, entities in new.items():
            await platform.async_add_entities(entities)

    def _enable(self, plan: Plan[Any]) -> None:
        """Follows an option, such as a УКТ-12's `sensors`, that was turned on since."""
        registry = er.async_get(self._hass)
        entity_id = registry.async_get_entity_id(plan.platform, DOMAIN, plan.unique_id)
        if (
            entity_id
            and registry.entities[entity_id].disabled_by is er.RegistryEntryDisabler.INTEGRATION
            and plan.enabled
            and not self._entry.pref_disable_new_entities
        ):
            registry.async_update_entity(entity_id, disabled_by=None)
