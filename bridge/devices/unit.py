"""Remembers which unit stands behind a device's id, and notices when it is another one."""

import logging
from collections.abc import Callable

from bridge.devices.state import State
from bridge.model import Json, Link

log = logging.getLogger(__name__)


class Unit:
    """A serial number decides where the unit has one. Otherwise its port and address do."""

    def __init__(self, state: State, changed: Callable[[], None]) -> None:
        self._state, self._changed = state, changed

    def found_at(self, link: Link) -> None:
        """The configuration looks for it here."""
        known, place = self._known, self._place(link)
        if known.get("place", place) != place and "serial" not in known:
            self._replace(_words(known["place"]), _words(place))
        self._remember(place=place)

    def moved_to(self, link: Link) -> None:
        """The bridge itself gave it a new address, so it is still the same unit."""
        self._remember(place=self._place(link))

    def identified(self, serial: str | None) -> None:
        """It gave its serial number, or None if it could not."""
        known = self._known
        if serial is None:
            if known.get("seen_at", known["place"]) != known["place"]:
                self._replace(f"serial number {known['serial']}", _words(known["place"]))
                self._state.memory.put("unit", {"place": known["place"]})
            return
        if known.get("serial", serial) != serial:
            self._replace(f"serial number {known['serial']}", f"serial number {serial}")
        self._remember(serial=serial, seen_at=known["place"])

    @property
    def _known(self) -> Json:
        return dict(self._state.memory.get("unit", {}))

    def _place(self, link: Link) -> Json:
        return {"port": self._state.settings.port, "address": link.address}

    def _remember(self, **facts: object) -> None:
        if (known := self._known | facts) != self._known:
            self._state.memory.put("unit", known)

    def _replace(self, before: str, after: str) -> None:
        message = "%s: this is another unit (%s, and before %s); its counts take a new baseline"
        log.warning(message, self._state.settings.id, after, before)
        self._state.event("unit_changed", before=before, after=after)
        self._changed()


def _words(place: Json) -> str:
    return f"address {place['address']} on {place['port']}"
