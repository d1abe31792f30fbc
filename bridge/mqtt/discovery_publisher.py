"""Publishes discovery, and stands it down while the integration claims the bridge."""

import json
import logging
from collections.abc import Iterator

from bridge.devices.state import State
from bridge.devices.storage import Memory
from bridge.model import Json
from bridge.mqtt import discovery
from bridge.mqtt.description import describe
from bridge.mqtt.retained import Retained
from bridge.mqtt.session import Message, MqttSettings, payload
from bridge.mqtt.topics import Topics

log = logging.getLogger(__name__)

CLAIMS = ("released", "migrating", "claimed")
FORCED = {"always": "released", "never": "claimed"}
KIND = "discovery"


class DiscoveryPublisher:
    def __init__(self, settings: MqttSettings, memory: Memory, retained: Retained) -> None:
        self._settings, self._memory, self._retained = settings, memory, retained
        self._topics = Topics(settings.base_topic)
        self._key = f"claim/{settings.base_topic}"

    @property
    def claim(self) -> str:
        return FORCED.get(self._settings.discovery) or self._memory.get(self._key, "released")

    def take_claim(self, data: bytes) -> bool:
        """Whether the message changes anything."""
        try:
            claim = json.loads(data[:1024])["state"] if data else "released"
        except (ValueError, TypeError, KeyError, RecursionError):
            claim = None
        before = self.claim
        if claim in CLAIMS:
            self._memory.put(self._key, claim)
            self._retained.save()
        if self.claim != before:
            log.info("Home Assistant's integration has set its claim to %s", claim)
        return self.claim != before

    def tidy(self, devices: list[str]) -> None:
        if self.claim != "migrating":
            self._retained.keep_only(devices if self.claim == "released" else (), [KIND])

    def messages(self, state: State) -> Iterator[Message]:
        if self.claim != "released" or not state.surveyed:
            return
        prefix, device = self._settings.discovery_prefix, state.settings.id
        configs = discovery.configs(describe(state, self._topics), self._topics)
        by_topic = {f"{prefix}/device/{uid}/config": config for uid, config in configs.items()}
        self._retained.own(device, KIND, by_topic)
        known: dict[str, str] = self._memory.get(f"components/{device}", {})
        for topic, config in by_topic.items():
            # An entity is removed by naming its platform alone, once.
            if gone := _without(known.get(topic, ""), config["components"]):
                removal = config | {"components": config["components"] | gone}
                yield Message(topic, payload(removal), retain=True)
            yield Message(topic, payload(config), retain=True)
        components = {topic: " ".join(config["components"]) for topic, config in by_topic.items()}
        self._memory.put(f"components/{device}", components)


def _without(known: str, components: Json) -> Json:
    return {key: {"platform": key.split("-")[0]} for key in known.split() if key not in components}
