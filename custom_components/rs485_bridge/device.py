"""What is known of one device: its description, its latest values, and whether they count."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from functools import partial
from typing import Final

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.util import dt as dt_util

from .const import LOGGER
from .contract import Description, Json, Listing, MalformedError, Value, instant
from .pieces import Pieces

MAX_PARTS: Final = 256  # bounds the states that wait for a description
FAULT_ALARM: Final = "fault_alarm"
# These stand in for a key, to watch events, or only whether a state counts.
JOURNAL: Final = "/journal"
FRESHNESS: Final = "/freshness"


class Change(Enum):
    DESCRIPTION = auto()  # a device came or went, or describes itself anew
    STATUS = auto()  # it, or one part's state, began or ceased to count
    STATE = auto()
    EVENT = auto()


@dataclass(frozen=True, slots=True)
class Notice:
    change: Change
    device: Device
    part: str | None = None
    event: Json | None = None


@dataclass(slots=True)
class Reading:
    """The latest state of one part."""

    message: Json
    time: datetime
    as_of: datetime  # by this machine's clock, wherever that is known
    values: dict[str, Value]
    fresh: bool = False
    cancel_expiry: CALLBACK_TYPE | None = None


class Device:
    def __init__(
        self, hass: HomeAssistant, listing: Listing, notify: Callable[[Notice], None]
    ) -> None:
        self.listing = listing
        self.description: Description | None = None
        self.cached = False  # the description is Home Assistant's copy, and may be out of date
        self.subscribed = False  # the broker has confirmed it, so no result can be missed
        self.pieces = Pieces()
        self.readings: dict[str | None, Reading] = {}
        self.last_event: Json | None = None
        self.answers = False  # by its own availability topic
        self.reachable = False  # the broker is connected and the bridge is online
        self._hass = hass
        self._notify = notify
        self._watchers: defaultdict[str | None, defaultdict[str, list[CALLBACK_TYPE]]]
        self._watchers = defaultdict(lambda: defaultdict(list))

    @property
    def id(self) -> str:
        return self.listing.id

    @property
    def uid(self) -> str | None:
        return self.description.whole.uid if self.description else self.listing.uid

    @property
    def name(self) -> str:
        return self.listing.name

    @property
    def online(self) -> bool:
        return self.reachable and self.answers

    def live(self, part: str | None = None) -> bool:
        """Whether a part's values count: it is online, and they have not expired."""
        reading = self.readings.get(part)
        return self.online and reading is not None and reading.fresh

    def value(self, key: str, part: str | None = None) -> Value:
        """The latest value, live or not."""
        reading = self.readings.get(part)
        return reading.values.get(key) if reading else None

    @callback
    def watch(self, part: str | None, key: str, changed: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Calls back when one value changes, or may have begun or ceased to count."""
        watchers = self._watchers[part][key]
        watchers.append(changed)
        return partial(watchers.remove, changed)

    @callback
    def relist(self, listing: Listing) -> None:
        self.listing = listing
        self._wake(None, [FAULT_ALARM])

    @callback
    def set_status(self, *, reachable: bool, answers: bool) -> None:
        if (reachable, answers) == (self.reachable, self.answers):
            return
        if reachable and self.reachable and self.readings:
            LOGGER.info("%s %s", self.name, "answers" if answers else "does not answer")
        self.reachable, self.answers = reachable, answers
        for part in list(self._watchers):
            self._wake(part)
        self._notify(Notice(Change.STATUS, self))

    @callback
    def describe(self, description: Description, *, cached: bool = False) -> None:
        self.cached = cached
        if self.description and self.description.raw == description.raw:
            return
        gone = self.description.parts.keys() - description.parts.keys() if self.description else ()
        self.description = description
        for part in gone:
            self.forget(part)
        faults = [fault for part in self.readings if (fault := self._interpret(part))]
        self._notify(Notice(Change.DESCRIPTION, self))
        if faults:
            # A new option can reach us before the description that lists it, and the reverse.
            LOGGER.debug("The last state of %s does not fit its description: %s", self.name, faults)

    @callback
    def take_state(self, part: str | None, message: Json, *, retained: bool) -> None:
        """Takes every sound value, and then raises MalformedError if one was not."""
        time, now = instant(message, "time"), dt_util.utcnow()
        # Only a retained state has to be dated by the bridge's clock, which may be wrong.
        as_of = min(time, now) if retained else now
        if reading := self.readings.get(part):
            reading.message, reading.time, reading.as_of = message, time, as_of
        elif len(self.readings) < MAX_PARTS:
            self.readings[part] = Reading(message, time, as_of, {})
        else:
            raise MalformedError("the device has too many parts")
        fault = self._interpret(part)
        self._notify(Notice(Change.STATE, self, part))
        if fault:
            raise fault

    @callback
    def take_event(self, event: Json) -> None:
        if event.get("late") is False:
            self.last_event = event
            self._wake(None, [JOURNAL])
            self.last_event = None
        self._notify(Notice(Change.EVENT, self, event=event))

    @callback
    def forget(self, part: str | None) -> None:
        if reading := self.readings.pop(part, None):
            if reading.cancel_expiry:
                reading.cancel_expiry()
            self._wake(part)

    @callback
    def close(self) -> None:
        self._watchers.clear()
        for part in list(self.readings):
            self.forget(part)

    def _interpret(self, part: str | None) -> MalformedError | None:
        if not self.description or part not in self.description.parts:
            return None
        reading, fault = self.readings[part], None
        values: dict[str, Value] = {}
        for key, point in self.description.parts[part].points.items():
            try:
                values[key] = point.read(reading.message)
            except MalformedError as error:
                values[key], fault = None, error
        changed = [key for key, value in values.items() if value != reading.values.get(key)]
        reading.values = values

        if reading.cancel_expiry:
            reading.cancel_expiry()
        left = self.description.expire_after - (dt_util.utcnow() - reading.as_of).total_seconds()
        fresh = left > 0
        expire = callback(lambda _: self._set_fresh(part, fresh=False))
        reading.cancel_expiry = async_call_later(self._hass, left, expire) if fresh else None
        if fresh == reading.fresh:
            self._wake(part, changed)
        else:
            self._set_fresh(part, fresh=fresh)
        return fault

    def _set_fresh(self, part: str | None, *, fresh: bool) -> None:
        self.readings[part].fresh = fresh
        self._wake(part)
        self._notify(Notice(Change.STATUS, self, part))

    def _wake(self, part: str | None, keys: list[str] | None = None) -> None:
        watchers = self._watchers[part]
        for key in list(watchers) if keys is None else keys:
            for changed in tuple(watchers.get(key, ())):
                changed()
