"""Keeps the retained topics equal to what is known of the devices."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from bridge import __version__
from bridge.devices.state import State
from bridge.devices.storage import Memory
from bridge.model import Json, Value
from bridge.mqtt.description import describe, present
from bridge.mqtt.discovery_publisher import DiscoveryPublisher
from bridge.mqtt.original_ids import OriginalIds
from bridge.mqtt.outbox import Outbox
from bridge.mqtt.pieces import description_pieces
from bridge.mqtt.retained import Retained
from bridge.mqtt.session import UNLIMITED, Message, MqttSettings, payload
from bridge.mqtt.topics import BRIDGE, LOCKS, Topics
from bridge.values import iso

log = logging.getLogger(__name__)

CONTRACT = 1


class Publisher:
    def __init__(self, settings: MqttSettings, memory: Memory, states: Mapping[str, State]) -> None:
        self.outbox, self.retained = Outbox(), Retained(memory)
        self.discovery = DiscoveryPublisher(settings, memory, self.retained)
        self._settings, self._states = settings, states
        self._topics = Topics(settings.base_topic)
        self._original_ids = OriginalIds(memory)
        self._largest = UNLIMITED
        self._too_large: set[str] = set()  # devices that the log has named
        self._health: Json = {}
        self._locks_sent: dict[str, dict[str, Value]] = {}  # by device

    def everything(self, largest: int) -> None:
        """For a new session, whose packets may have `largest` bytes.

        The bridge comes online last, so that no value of an earlier run ever looks live.
        """
        self._largest = largest
        self._locks_sent.clear()
        self.outbox.clear()
        self.roster()
        for state in self._states.values():
            self.described(state)
            if state.online:
                for part in state.readings:
                    self.changed(state, part)
            self.availability(state)
        self.health()
        self.availability(self._states[BRIDGE])

    def roster(self) -> None:
        """The set of devices has changed."""
        renamed = self._original_ids.update([state.settings for state in self._states.values()])
        for former, device in renamed.items():
            self.discovery.rename(former, device)
        self._locks_sent = {d: sent for d, sent in self._locks_sent.items() if d in self._states}
        self.retained.keep_only(self._states, ("availability", "described", "pieces", "locks"))
        self.retained.save()
        self.discovery.tidy(list(self._states))
        self._put(BRIDGE, "info", self._info)

    def announce(self) -> None:
        """Send discovery again, or stand it down."""
        self.discovery.tidy(list(self._states))
        for state in self._states.values():
            if (state.surveyed or _silent_machine(state)) and self.discovery.claim == "released":
                self._defer(state, "discovery", partial(self._discovery, state))

    def described(self, state: State) -> None:
        if state.surveyed:
            device, of = state.settings.id, self._topics.of
            leaves = ["description", *(["info"] if device == BRIDGE else [])]
            topics = [of(device, "state", part) for part in state.readings]
            self.retained.own(
                device, "described", [*topics, *(of(device, leaf) for leaf in leaves)]
            )
            self._defer(state, "description", partial(self._description, state))

    def changed(self, state: State, part: str | None) -> None:
        if state.settings.id == BRIDGE and part is None:
            self.health()  # the two share a topic
        else:
            self._defer(state, ("state", part), partial(self._state, state, part))

    def availability(self, state: State) -> None:
        topic = self._topics.of(state.settings.id, "availability")
        self.retained.own(state.settings.id, "availability", [topic])
        if _silent_machine(state):
            self._defer(state, "discovery", partial(self._discovery, state))
        self._defer(state, "locks", partial(self._locks, state))
        self._defer(
            state,
            "availability",
            lambda: [Message(topic, b"online" if state.online else b"offline", retain=True)],
            last=True,
        )

    def health(self, report: Json | None = None) -> None:
        """Send the bridge's own state, with a new report on its lines or with the last one."""
        self._health = report or self._health
        self._put(BRIDGE, "state", self._own_state)

    def _defer(
        self,
        state: State,
        subject: object,
        render: Callable[[], Iterable[Message]],
        last: bool = False,
    ) -> None:
        device = state.settings.id
        self.outbox.put(
            device, subject, lambda: render() if self._states.get(device) is state else (), last
        )

    def _put(self, device: str, leaf: str, document: Callable[[], Json]) -> None:
        topic = self._topics.of(device, leaf)
        self._defer(
            self._states[device], leaf, lambda: [Message(topic, payload(document()), retain=True)]
        )

    def _describe(self, state: State) -> Json:
        return describe(state, self._topics, self._original_ids.of(state.settings.id))

    def _description(self, state: State) -> Iterator[Message]:
        device, description = state.settings.id, self._describe(state)
        whole = Message(self._topics.of(device, "description"), payload(description), retain=True)
        fits = whole.size <= self._largest
        pieces = [] if fits else description_pieces(whole.topic, description, self._largest)
        if pieces and device not in self._too_large:
            self._too_large.add(device)
            note = "%s has %d bytes, and the broker takes %d in a packet, so it goes in pieces"
            log.warning(note, whole.topic, whole.size, self._largest)
        self.retained.own(device, "pieces", [piece.topic for piece in pieces])
        yield whole if fits else Message(whole.topic, retain=True)
        yield from pieces
        yield from self._discovery(state, description)

    def _discovery(self, state: State, description: Json | None = None) -> Iterator[Message]:
        device = state.settings.id
        before = self.discovery.pieces([device])
        description = description or self._describe(state)
        yield from self.discovery.messages(description, self._largest, complete=state.surveyed)
        if self.discovery.pieces([device]) != before:
            self._put(BRIDGE, "info", self._info)

    def _locks(self, state: State) -> Iterator[Message]:
        """The locks alone. Unlike a state, they turn null while the device is away."""
        device, own = state.settings.id, state.readings.get(None)
        values = {key: own.values[key] for key, p in own.points.items() if p.lock} if own else {}
        if values and values != self._locks_sent.get(device):
            self._locks_sent[device] = values
            topic = self._topics.of(device, "state", LOCKS)
            self.retained.own(device, "locks", [topic])
            yield Message(topic, payload({"time": iso(state.clock()), **values}), retain=True)

    def _own_state(self) -> Json:
        own = self._states[BRIDGE].readings.get(None)
        return {**self._health, **(own.values if own else {})}

    def _state(self, state: State, part: str | None) -> Iterator[Message]:
        reading = state.readings.get(part)
        if reading is None or reading.time is None:
            return
        left = state.expire_after - max(0, int(state.clock() - reading.time))
        if left > 0:
            topic = self._topics.of(state.settings.id, "state", part)
            document = payload({"time": iso(reading.time), **reading.values})
            yield Message(topic, document, retain=True, expiry=left)
        if state.settings.id in self._locks_sent:
            yield from self._locks(state)

    def _info(self) -> Json:
        devices = [state.settings for device, state in self._states.items() if device != BRIDGE]
        return {
            "contract": CONTRACT,
            "version": __version__,
            "base_topic": self._settings.base_topic,
            "discovery": self._settings.discovery,
            "discovery_prefix": self._settings.discovery_prefix,
            "devices": [
                {
                    "id": d.id,
                    "uid": self._topics.uid(self._original_ids.of(d.id)),
                    "model": d.model,
                    "name": d.name,
                    "line": d.line,
                    **({} if d.enabled else {"enabled": False}),
                    **({"listening": True} if d.listening else {}),
                }
                for d in devices
            ],
            **present({"discovery_pieces": self.discovery.pieces(self._states) or None}),
        }


def _silent_machine(state: State) -> bool:
    """It has not answered since the start, and may be moving all the same.

    Its Stop button must work, even if the broker has lost its config or its id has changed.
    """
    silent = state.online is False and not state.surveyed and bool(state.readings)
    return silent and any(command.stop for command in state.description.commands)
