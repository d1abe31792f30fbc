"""Risky entities that are easier to reach than they would be on a new installation."""

from dataclasses import dataclass
from typing import Self

from homeassistant.components import mqtt
from homeassistant.components.homeassistant.exposed_entities import (
    KNOWN_ASSISTANTS,
    async_expose_entity,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from .bridge import Bridge
from .const import DOMAIN


@dataclass(frozen=True)
class RiskyEntities:
    enabled: list[str]  # though they start disabled
    exposed: list[str]  # to Assist or another voice assistant

    @classmethod
    def find(cls, hass: HomeAssistant, bridge: Bridge) -> Self:
        registry, found = er.async_get(hass), cls([], [])
        descriptions = [d.description for d in bridge.devices.values() if d.description]
        for uid, point in (each for description in descriptions for each in description.risky):
            for owner in (DOMAIN, mqtt.DOMAIN):
                key = str(point.platform), owner, f"{uid}-{point.key}"
                if not (entity_id := registry.async_get_entity_id(*key)):
                    continue
                entity = registry.entities[entity_id]
                if not entity.disabled and not point.enabled:
                    found.enabled.append(entity_id)
                if not entity.disabled and _is_exposed(entity):
                    found.exposed.append(entity_id)
        return found

    def __bool__(self) -> bool:
        return bool(self.enabled or self.exposed)

    def secure(self, hass: HomeAssistant) -> None:
        for entity_id in {*self.enabled, *self.exposed}:
            for assistant in KNOWN_ASSISTANTS:
                async_expose_entity(hass, assistant, entity_id, False)
        for entity_id in self.enabled:
            er.async_get(hass).async_update_entity(
                entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )


def _is_exposed(entity: er.RegistryEntry) -> bool:
    """Home Assistant stores this when it is first asked, so a category given later is no help."""
    options = entity.options
    return any(options[name].get("should_expose") for name in KNOWN_ASSISTANTS if name in options)
