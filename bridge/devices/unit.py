"""Remembers which unit stands behind a device's id, and notices when it is another one."""

import logging
from collections.abc import Callable

from bridge.devices.settings import DeviceSettings
from bridge.devices.state import State
from bridge.devices.storage import ABSENT, Memory
from bridge.model import Json, Link

log = logging.getLogger(__name__)


def place_of(settings: DeviceSettings, link: Link) -> Json:
    return {"model": settings.model, "port": settings.port, "address": link.address}


def is_new(memory: Memory) -> bool:
    """Whether no unit has stood behind this id yet. Release 0.1.0 stored only `online`."""
    return memory.get("unit") is None and memory.get("online") is None


def stood_elsewhere(memory: Memory, place: Json) -> bool:
    return bool(memory.get("unit", {}).get("place", place) != place)


def predecessors(memory: Memory, place: Json) -> list[Memory]:
    """The ids that may have stood for the unit at this place: it was theirs, or they have left."""

    def places(other: Memory) -> tuple[Json | None, Json | None]:
        unit = other.get("unit", {})
        return unit.get("place"), unit.get("former_place")

    return [other for other in memory.others() if other.get(ABSENT) or place in places(other)]


class Unit:
    """A serial number decides where the unit has one. Otherwise its port and address do."""

    def __init__(self, state: State, changed: Callable[[], None]) -> None:
        self._state, self._changed = state, changed

    @property
    def serial(self) -> str | None:
        """The last that was read."""
        return self._known.get("serial")

    def found_at(self, link: Link) -> None:
        """The configuration looks for it here."""
        memory, place = self._state.memory, place_of(self._state.settings, link)
        if stood_elsewhere(memory, place):
            before = self._known["place"]
            self._remember(former_place=before)
            if self.serial is None or before.get("model") != place["model"]:
                self._replace(_words(before), _words(place))
        self._remember(place=place)
        memory.put(ABSENT, None)

    def moved_to(self, link: Link) -> None:
        """The bridge itself gave it a new address, so it is still the same unit."""
        place = place_of(self._state.settings, link)
        self._remember(place=place, seen_at=place)

    def identified(self, serial: str | None) -> None:
        """It gave its serial number, or None if it could not."""
        known, place = self.serial, self._known["place"]
        if serial is None:
            if known is not None and self._known["seen_at"] != place:
                self._replace(f"serial number {known}", _words(place))
            return
        if known not in (None, serial):
            self._replace(f"serial number {known}", f"serial number {serial}")
        self._remember(serial=serial, seen_at=place)

    def forget_serial(self) -> None:
        self._remember(serial=None)

    @property
    def _known(self) -> Json:
        return dict(self._state.memory.get("unit", {}))

    def _remember(self, **facts: object) -> None:
        self._state.memory.put("unit", self._known | facts)

    def _replace(self, before: str, after: str) -> None:
        message = "%s: this is another unit (%s; before, %s), so its counts take a new baseline"
        log.warning(message, self._state.settings.id, after, before)
        self.forget_serial()
        self._state.event("unit_changed", before=before, after=after)
        self._changed()


def _words(place: Json) -> str:
    return f"address {place['address']} on {place['port']}"
