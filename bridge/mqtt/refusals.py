"""Names in the log, once for a session, what its broker does not take."""

import logging

log = logging.getLogger(__name__)

MOST_NAMED = 1000  # strangers choose the topics of replies
LARGE = 8000


class Refusals:
    """A broker reports a refusal only at QoS 1, so one message of each kind of topic goes so.

    A kind is a topic's first and last level, such as those of discovery or of the states. As a
    broker may limit payloads without saying so, large messages are also told apart by size.
    """

    def __init__(self) -> None:
        self._tried: set[object] = set()
        self._named: set[object] = set()

    def is_first_of_kind(self, topic: str, size: int) -> bool:
        kind = _kind(topic), max(size, LARGE).bit_length()
        first = kind not in self._tried
        self._tried.add(kind)
        return first

    def refused(self, topic: str, code: str) -> None:
        advice = "check its ACL" if code == "Not authorized" else "check its limits, and its log"
        self._name(_kind(topic), f"the broker refuses {topic} ({code}); {advice}")

    def too_large(self, topic: str, size: int, largest: int) -> None:
        self._name(
            topic,
            f"{topic} is not published: it has {size} bytes, and the broker takes {largest} in"
            " a packet; raise its limit (max_packet_size in Mosquitto)",
        )

    def _name(self, subject: object, message: str) -> None:
        if subject not in self._named and len(self._named) < MOST_NAMED:
            self._named.add(subject)
            log.warning("%s", message)


def _kind(topic: str) -> tuple[str, str]:
    return topic.partition("/")[0], topic.rpartition("/")[2]
