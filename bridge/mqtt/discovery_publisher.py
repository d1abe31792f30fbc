"""Publishes discovery, and stands it down while the integration claims the bridge."""

import json
import logging
import sys
from collections.abc import Iterable, Iterator

from bridge.devices.storage import Memory
from bridge.model import Json
from bridge.mqtt import discovery
from bridge.mqtt.pieces import HEADROOM, distribute, removal
from bridge.mqtt.retained import Retained
from bridge.mqtt.session import UNLIMITED, Message, MqttSettings, payload
from bridge.mqtt.topics import Topics

log = logging.getLogger(__name__)

CLAIMS = ("released", "migrating", "claimed")
FORCED = {"always": "released", "never": "claimed"}
KIND = "discovery"
COMPONENTS = "components/"  # in memory: for each config topic of a device, the keys last sent
CATEGORISED = "categorised/"  # in memory: a device's risky entities have had their categories
# Has Home Assistant unload a topic's entities, and keep their ids and all that the user set.
UNLOAD = payload({"migrate_discovery": True})
OWNER = "-*-"  # stands for the id in remembered keys, so that like devices share one long text


class DiscoveryPublisher:
    def __init__(self, settings: MqttSettings, memory: Memory, retained: Retained) -> None:
        self._settings, self._memory, self._retained = settings, memory, retained
        self._topics = Topics(settings.base_topic)
        self._key = f"claim/{settings.base_topic}"

    @property
    def claim(self) -> str:
        return FORCED.get(self._settings.discovery) or self._memory.get(self._key, "released")

    @property
    def birth_topics(self) -> list[str]:
        """Where Home Assistant says that it has started. By default, its prefix plays no part."""
        prefixes = dict.fromkeys(("homeassistant", self._settings.discovery_prefix))
        return [] if self._settings.discovery == "never" else [f"{p}/status" for p in prefixes]

    def pieces(self, devices: Iterable[str]) -> dict[str, int]:
        """By uid, the number of the last piece of each config that has been cut up."""
        last: dict[str, int] = {}
        for device in devices:
            for topic in self._memory.get(f"{COMPONENTS}{device}", ()):
                uid, number = self._place(topic)
                if number > last.get(uid, 1):
                    last[uid] = number
        return last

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

    def rename(self, former: str, device: str) -> None:
        """The config topics stay as they are, under a new owner."""
        self._retained.move(former, device, KIND)
        for prefix in (COMPONENTS, CATEGORISED):
            if (value := self._memory.get(f"{prefix}{former}")) is not None:
                self._memory.put(f"{prefix}{device}", value)
                self._memory.put(f"{prefix}{former}", None)

    def messages(self, description: Json, largest: int, complete: bool) -> Iterator[Message]:
        """The configs of one device, in packets of at most `largest` bytes.

        A description that is not `complete` renews the configs sent before, and removes nothing.
        """
        if self.claim != "released":
            return
        device = description["id"]
        remembered: dict[str, str] = self._memory.get(f"{COMPONENTS}{device}", {})
        owner = f"-{description.get('original_id', device)}-"
        known = {topic: keys.replace(OWNER, owner).split() for topic, keys in remembered.items()}
        configs: dict[str, Json] = {}
        for uid, config in discovery.configs(description, self._topics).items():
            configs |= self._cut(uid, config, known, largest)
        if not complete:
            renewed = (topic for topic in configs if topic in known)
            yield from (Message(topic, payload(configs[topic]), retain=True) for topic in renewed)
            return
        self._retained.own(device, KIND, configs)

        topic_of = {key: topic for topic, config in configs.items() for key in config["components"]}
        recategorised = self._gains_categories(description)
        for topic, keys in known.items():
            moved = any(topic_of.get(key, topic) != topic for key in keys)
            if moved or (recategorised and topic in configs):
                yield Message(topic, UNLOAD)
        for topic, config in configs.items():
            if gone := [key for key in known.get(topic, ()) if key not in topic_of]:
                with_removal = config | {"components": config["components"] | removal(gone)}
                yield Message(topic, payload(with_removal), retain=True)
            yield Message(topic, payload(config), retain=True)
        sent = {
            topic: sys.intern(" ".join(config["components"]).replace(owner, OWNER))
            for topic, config in configs.items()
        }
        self._memory.put(f"{COMPONENTS}{device}", sent)

    def _gains_categories(self, description: Json) -> bool:
        """True once for a loader, whose controls had no category in the first release.

        Home Assistant takes a category only when it loads an entity, and until then an area's
        actions would reach them.
        """
        key = f"{CATEGORISED}{description['id']}"
        if self._memory.get(key) or not any("motion" in each for each in description["commands"]):
            return False
        self._memory.put(key, True)
        return True

    def _cut(
        self, uid: str, config: Json, known: dict[str, list[str]], largest: int
    ) -> dict[str, Json]:
        """By topic, a config or its pieces. Each piece names the same device."""
        last = max((n for owner, n in map(self._place, known) if owner == uid), default=1)
        first = self._topic(uid, 1)
        if largest == UNLIMITED and last == 1:
            return {first: config}
        before = [known.get(self._topic(uid, n), []) for n in range(1, last + 1)]
        room = largest - Message(first, payload(config | {"components": {}})).size - HEADROOM
        return {
            self._topic(uid, n): config | {"components": components}
            for n, components in enumerate(distribute(config["components"], before, room), 1)
            if components or not config["components"]
        }

    def _topic(self, uid: str, piece: int) -> str:
        node = "" if piece == 1 else f"piece_{piece}/"
        return f"{self._settings.discovery_prefix}/device/{node}{uid}/config"

    @staticmethod
    def _place(topic: str) -> tuple[str, int]:
        """The uid and the number of the piece in a config topic."""
        *_, node, uid, _ = topic.split("/")
        return uid, 1 if node == "device" else int(node.removeprefix("piece_"))
