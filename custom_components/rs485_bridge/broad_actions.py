"""Tells a call that is meant for an entity from one that takes it along with many others.

A category keeps areas, floors and Assist away from an entity, but not `entity_id: all` or a scene.
Home Assistant gives an entity only the context of a call, so the calls themselves are noted here.
"""

from dataclasses import dataclass, field
from typing import Any, Final

from homeassistant.const import (
    ATTR_ENTITY_ID,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback, split_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER, PLATFORMS

BROAD_ACTIONS: Final[HassKey[BroadActions]] = HassKey(f"{DOMAIN}_broad_actions")
MAX_CONTEXTS: Final = 1000


@dataclass(slots=True)
class Calls:
    """What has been called in one context, such as one run of a script."""

    # For each domain that was called with `all`, the entities that have been named since.
    named_since_all: dict[str, set[str]] = field(default_factory=dict)
    in_scenes: set[str] = field(default_factory=set)


class BroadActions:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._calls: dict[str, Calls] = {}
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._note)

    def must_skip(self, context: Context | None, entity_id: str, *, risky: bool) -> bool:
        """`all` reaches no control, and a scene no risky one."""
        if not context or not (calls := self._calls.get(context.id)):
            return False
        named = calls.named_since_all.get(split_entity_id(entity_id)[0])
        by_all = named is not None and entity_id not in named
        by_scene = risky and entity_id in calls.in_scenes
        if by_all or by_scene:
            log = LOGGER.warning if risky else LOGGER.debug
            action = "`entity_id: all`" if by_all else "a scene"
            log("%s does not obey %s; call it by its entity id", entity_id, action)
        return by_all or by_scene

    @callback
    def _note(self, event: Event) -> None:
        domain, service, data = (event.data[key] for key in ("domain", "service", "service_data"))
        if domain == Platform.SCENE and service == "apply":
            self._of(event.context).in_scenes |= {str(e).lower() for e in data["entities"]}
        elif domain == Platform.SCENE and service == SERVICE_TURN_ON:
            self._of(event.context).in_scenes |= self._members(data)
        elif domain in PLATFORMS and _targets_all(data):
            self._of(event.context).named_since_all[domain] = set()
        elif (calls := self._calls.get(event.context.id)) and domain in calls.named_since_all:
            calls.named_since_all[domain] |= _selection(data).entity_ids

    def _of(self, context: Context) -> Calls:
        calls = self._calls[context.id] = self._calls.pop(context.id, Calls())
        if len(self._calls) > MAX_CONTEXTS:
            del self._calls[next(iter(self._calls))]
        return calls

    def _members(self, data: dict[str, Any]) -> set[str]:
        """The entities of the scenes that a call turns on."""
        scenes = self._hass.states.async_all(Platform.SCENE)
        if not _targets_all(data):
            found = async_extract_referenced_entity_ids(self._hass, _selection(data))
            targeted = found.referenced | found.indirectly_referenced
            scenes = [scene for scene in scenes if scene.entity_id in targeted]
        return {member for scene in scenes for member in scene.attributes.get(ATTR_ENTITY_ID, ())}


def _targets_all(data: dict[str, Any]) -> bool:
    return str(data.get(ATTR_ENTITY_ID)).lower() == ENTITY_MATCH_ALL


def _selection(data: dict[str, Any]) -> TargetSelection:
    """An event has a call's data as it was typed, where ids may be in capitals or in one text."""
    return TargetSelection(
        data | {ATTR_ENTITY_ID: cv.comp_entity_ids(data.get(ATTR_ENTITY_ID, []))}
    )
