"""The names of topics, and the ids that Home Assistant knows things by."""

import hashlib
import re
from dataclasses import dataclass

BRIDGE = "bridge"
LOCKS = "locks"  # stands where a part would, in the topic of a device's locks
DEFAULT_BASE = "rs485"
ACTIONS = ("set", "command")
OWN_ENDINGS = ("state", "availability", "description", "event", "info", "claim", "config")
LONGEST = 1000  # of a topic that the bridge heeds


@dataclass(frozen=True)
class Topics:
    base: str

    def of(self, device: str, leaf: str, part: str | None = None) -> str:
        return f"{self.base}/{device}/{part}/{leaf}" if part else f"{self.base}/{device}/{leaf}"

    @property
    def orders(self) -> list[str]:
        return [f"{self.base}/{who}/{action}/+" for who in ("+", "+/+") for action in ACTIONS]

    def order(self, topic: str) -> tuple[str, str | None, str, str] | None:
        """The device, part, action and name of a set or a command."""
        if not topic.startswith(f"{self.base}/") or len(topic) > LONGEST:
            return None
        match topic.removeprefix(f"{self.base}/").split("/"):
            case [device, "set" | "command" as action, name]:
                return device, None, action, name
            case [device, part, "set" | "command" as action, name]:
                return device, part, action, name
        return None

    def may_answer_on(self, topic: str) -> bool:
        """Whether a result on this response topic can harm no bridge, under any base topic."""
        levels = topic.split("/")
        own = topic.startswith(f"{self.base}/") and levels[-1] == "result"
        reserved = levels[-1] in OWN_ENDINGS
        command = any(level in ACTIONS for level in levels[-2:])
        malformed = (
            not topic or topic[0] == "$" or "+" in topic or "#" in topic or len(levels) > 100
        )
        return topic.isprintable() and not (own or reserved or command or malformed)

    def uid(self, device: str, part: str | None = None) -> str:
        # Underscores join the words and may be within them too, so a digest keeps it unique.
        digest = hashlib.sha256(self.of(device, "", part).encode()).hexdigest()[:8]
        return "_".join(filter(None, (DEFAULT_BASE, device, part, digest)))

    def slug(self, device: str, part: str | None = None) -> str:
        words = (None if self.base == DEFAULT_BASE else self.base, device, part)
        return re.sub("[^a-z0-9]+", "_", " ".join(filter(None, words)).lower()).strip("_")
