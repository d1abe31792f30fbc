"""Keeps the retained topics equal to what is known of the devices."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from bridge import __version__
from bridge.devices.state import State
from bridge.devices.storage import Memory
from bridge.model import Json
from bridge.mqtt.description import describe
from bridge.mqtt.discovery_publisher import DiscoveryPublisher
from bridge.mqtt.outbox import Outbox
from bridge.mqtt.retained import Retained
from bridge.mqtt.session import Message, MqttSettings, payload
from bridge.mqtt.topics import BRIDGE, Topics
from bridge.values import iso

CONTRACT = 1


class Publisher:
    def __init__(self, settings: MqttSettings, memory: Memory, states: Mapping[str, State]) -> None:
        self.outbox, self.retained = Outbox(), Retained(memory)
        self.discovery = DiscoveryPublisher(settings, memory, self.retained)
        self._settings, self._states = settings, states
        self._topics = Topics(settings.base_topic)

    def everything(self) -> None:
        """The bridge comes online last, so that no value of an earlier run ever looks live."""
        self.outbox.clear()
        self.roster()
        for state in self._states.values():
            self.described(state)
            if state.online:
                for part in state.readings:
                    self.changed(state, part)
            self.availability(state)
        self.availability(self._states[BRIDGE])

    def roster(self) -> None:
        """The set of devices has changed."""
        self.retained.keep_only(self._states, ("availability", "described"))
        self.discovery.tidy(list(self._states))
        self._put(BRIDGE, "info", self._info)

    def announce(self) -> None:
        self.discovery.tidy(list(self._states))
        for state in self._states.values():
            self._defer(state, "discovery", partial(self.discovery.messages, state))

    def described(self, state: State) -> None:
        if state.surveyed:
            device, of = state.settings.id, self._topics.of
            leaves = ["description", *(["info"] if device == BRIDGE else [])]
            topics = [of(device, "state", part) for part in state.readings]
            self.retained.own(
                device, "described", [*topics, *(of(device, leaf) for leaf in leaves)]
            )
            self._put(device, "description", partial(describe, state, self._topics))
            self._defer(state, "discovery", partial(self.discovery.messages, state))

    def changed(self, state: State, part: str | None) -> None:
        self._defer(state, ("state", part), partial(self._state, state, part))

    def availability(self, state: State) -> None:
        topic = self._topics.of(state.settings.id, "availability")
        self.retained.own(state.settings.id, "availability", [topic])
        self._defer(
            state,
            "availability",
            lambda: [Message(topic, b"online" if state.online else b"offline", retain=True)],
            last=True,
        )

    def health(self, report: Callable[[], Json]) -> None:
        self._put(BRIDGE, "state", report)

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

    def _state(self, state: State, part: str | None) -> Iterator[Message]:
        reading = state.readings.get(part)
        if reading is None or reading.time is None:
            return
        left = state.expire_after - max(0, int(state.clock() - reading.time))
        if left > 0:
            topic = self._topics.of(state.settings.id, "state", part)
            document = payload({"time": iso(reading.time), **reading.values})
            yield Message(topic, document, retain=True, expiry=left)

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
                    "uid": self._topics.uid(d.id),
                    "model": d.model,
                    "name": d.name,
                    "line": d.line,
                }
                for d in devices
            ],
        }
