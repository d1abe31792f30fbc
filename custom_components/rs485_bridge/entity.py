"""What the entities of all platforms share: ids, names, availability and the way to write."""

import asyncio
from dataclasses import dataclass, field
from typing import override

from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity
from homeassistant.util import slugify
from homeassistant.util.enum import try_parse_enum

from .bridge import Bridge
from .broad_actions import BROAD_ACTIONS
from .const import DOMAIN
from .contract import Command, Part, Point, Value
from .device import FAULT_ALARM, FRESHNESS, Device
from .permissions import require_level


@dataclass(frozen=True, slots=True)
class Plan[T: Point | Command | tuple[str, ...]]:
    """All that an entity is made from. When its plan changes, it is made anew."""

    bridge: Bridge
    device: Device
    platform: Platform
    part: Part
    subject: T  # for the journal, its event types
    key: str
    unique_id: str
    device_uid: str
    translation_key: str | None = field(compare=False)
    name: str

    @property
    def enabled(self) -> bool:
        if self.platform is Platform.LOCK:  # it stands in for the switch that starts disabled
            return True
        return self.subject.enabled if isinstance(self.subject, Point | Command) else True


class BridgeEntity[T: Point | Command | tuple[str, ...]](Entity):
    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, plan: Plan[T]) -> None:
        self.plan = plan
        self.entity_id = f"{plan.platform}.{slugify(f'{plan.part.slug}_{plan.key}')}"
        self._attr_unique_id = plan.unique_id
        self._attr_name = plan.name
        self._attr_translation_key = plan.translation_key
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, plan.device_uid)})
        self._written: tuple[bool, Value] | None = None
        self._attr_entity_registry_enabled_default = plan.enabled
        if isinstance(subject := plan.subject, Point | Command):
            category = try_parse_enum(EntityCategory, subject.category)
            read_only = plan.platform in (Platform.SENSOR, Platform.BINARY_SENSOR)
            # Home Assistant refuses a sensor in the configuration category.
            self._attr_entity_category = (
                EntityCategory.DIAGNOSTIC if category and read_only else category
            )

    @property
    def reported(self) -> Value:
        return None

    @override
    async def async_added_to_hass(self) -> None:
        plan = self.plan
        self._written = self._snapshot()
        self.async_on_remove(plan.device.watch(plan.part.id, plan.key, self._refresh))

    async def accepts_call(self, access: str | None, *, risky: bool, safe: bool) -> bool:
        """Whether to carry out the present call. What is `safe` is done for a broad action too.

        Raises Unauthorized.
        """
        context = self._context
        await require_level(self.hass, context, access)
        # The event of a call that is made during another event comes late. Stop waits for it too,
        # or a motion that was asked for just before would be sent after it.
        await asyncio.sleep(0)
        risky = risky or access == "service"
        broad_actions = self.hass.data[BROAD_ACTIONS]
        return safe or not broad_actions.must_skip(context, self.entity_id, risky=risky)

    def _snapshot(self) -> tuple[bool, Value]:
        return (True, self.reported) if self.available else (False, None)

    @callback
    def _refresh(self) -> None:
        if (snapshot := self._snapshot()) != self._written:
            self._written = snapshot
            self.async_write_ha_state()


class PointEntity(BridgeEntity[Point]):
    @property
    def _current(self) -> bool:
        plan = self.plan
        if plan.subject.local:
            return plan.device.reachable and not plan.bridge.expired
        return plan.device.live(plan.part.id)

    @property
    def _stays_available(self) -> bool:
        """Whether it is unknown, rather than unavailable, while the device gives no value."""
        plan = self.plan
        # An unavailable fault alarm reports an outage, and a device that is switched off has none.
        switched_off = plan.key == FAULT_ALARM and not plan.device.listing.enabled
        # Home Assistant passes no call to an unavailable entity, and engaging must get through.
        return bool(plan.subject.lock) or switched_off

    @property
    @override
    def available(self) -> bool:
        return self.plan.device.reachable if self._stays_available else self._current

    @property
    @override
    def reported(self) -> Value:
        plan = self.plan
        if self._stays_available and not self._current:
            return None
        return plan.device.value(plan.key, plan.part.id)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        if self.plan.subject.local:
            self.async_on_remove(self.plan.bridge.itself.watch(None, FRESHNESS, self._refresh))

    async def write(self, value: Value) -> None:
        """The entity shows the new value only once the bridge has read it back."""
        plan, point = self.plan, self.plan.subject
        if await self.accepts_call(
            point.access, risky=point.risky, safe=point.is_engaged_by(value)
        ):
            await plan.bridge.set(plan.device, plan.key, value, plan.part.id)
