"""Tells retained orders from plain ones under MQTT 3.1.1, which hides a new message's flag.

Orders wait while the bridge subscribes again, so that the broker shows what it now retains.
"""

from dataclasses import dataclass
from enum import Enum, auto
from itertools import count

from bridge.mqtt.session import Message

EMPTY = hash(b"")


class Verdict(Enum):
    PLAIN = auto()
    RETAINED = auto()
    CLEARING = auto()  # the empty message that removes a retained one


@dataclass(frozen=True)
class Arrival:
    number: int
    topic: str
    digest: int


class RetainCheck:
    def __init__(self) -> None:
        self._numbers = count(1)
        self._held: dict[str, int] = {}  # what the broker retains on each topic
        self._held_before: dict[str, int] = {}
        self._uncleared: set[str] = set()  # where an empty message may be one that clears
        self._latest: dict[tuple[str, int], int] = {}  # the last arrival of each payload

    def shown(self, message: Message) -> None:
        """The broker retains this."""
        self._held[message.topic] = hash(message.payload)
        self._uncleared.add(message.topic)

    def arrived(self, message: Message) -> Arrival:
        arrival = Arrival(next(self._numbers), message.topic, hash(message.payload))
        self._latest[arrival.topic, arrival.digest] = arrival.number
        return arrival

    def ask_again(self, first: Arrival) -> None:
        """The broker is about to show all that it retains, for `first` and those after it."""
        self._held_before, self._held = self._held, {}
        self._latest = {key: n for key, n in self._latest.items() if n >= first.number}

    def judge(self, arrival: Arrival) -> Verdict:
        """In doubt it is not plain: a later message may have replaced or cleared this one."""
        topic, held = arrival.topic, self._held.get(arrival.topic)
        kept_since = held is not None and self._latest.get((topic, held), 0) >= arrival.number
        if arrival.digest != EMPTY:
            # Some brokers show a new retained message before they have passed it on.
            changed = held not in (None, self._held_before.get(topic))
            if changed or kept_since or self._latest.get((topic, EMPTY), 0) > arrival.number:
                self._uncleared.add(topic)
                return Verdict.RETAINED
        elif topic in self._uncleared and (held is None or kept_since):
            if held is None:
                self._uncleared.remove(topic)
            return Verdict.CLEARING
        return Verdict.PLAIN
