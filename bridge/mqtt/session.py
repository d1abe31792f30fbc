"""What the bridge needs from one connection to a broker."""

import json
from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

NOWHERE = "rs485-bridge/nowhere"  # to unsubscribe from it is a round trip that changes nothing
UNLIMITED = 256 << 20  # the largest packet that MQTT can express
OVERHEAD = 32  # at most, of a packet beyond its topics, its payload and its correlation data


@dataclass(frozen=True)
class MqttSettings:
    host: str = "localhost"
    port: int = 1883
    tls: bool = False
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    client_id: str | None = None
    ca: Path | None = None
    certificate: Path | None = None
    key: Path | None = None
    version: str = "auto"
    base_topic: str = "rs485"
    discovery: str = "auto"
    discovery_prefix: str = "homeassistant"

    @property
    def server(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes = b""
    retain: bool = False
    qos: int = 0
    expiry: int | None = None  # this and the next two exist in MQTT 5 only
    response_topic: str | None = None
    correlation: bytes | None = None

    @property
    def size(self) -> int:
        """The packet that carries it is no larger than this."""
        topics = (self.topic + (self.response_topic or "")).encode()
        return OVERHEAD + len(topics) + len(self.payload) + len(self.correlation or b"")


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def payload(document: object) -> bytes:
    # Half a surrogate pair, from a stranger's JSON, goes back out as the escape that it came as.
    return _ENCODER.encode(document).encode(errors="backslashreplace")


class Session(Protocol):
    """Each awaitable raises ConnectionError once the connection is gone."""

    @property
    def modern(self) -> bool:
        """Whether it speaks MQTT 5."""

    @property
    def largest(self) -> int:
        """The largest `Message.size` that the broker takes."""

    @property
    def congested(self) -> bool: ...

    def publish(self, message: Message) -> None:
        """One that is too large is not sent. The log names it, and one that the broker refuses."""

    def publish_all(self, messages: Iterable[Message]) -> None:
        """As `publish` for each, with as few writes as can be."""

    async def deliver(self, message: Message) -> None:
        """Publish at QoS 1, and wait for the broker. Raises PermissionError if it refuses."""

    async def drained(self) -> None: ...

    async def subscribe(self, filters: Sequence[str], commands: bool = False) -> None:
        """Returns once the retained messages have been received.

        With `commands` under MQTT 5, none are sent, and a new message keeps its retain flag.
        """

    async def unsubscribe(self, filters: Sequence[str]) -> None: ...

    async def ended(self) -> str:
        """Wait for the connection to be lost, and return the cause."""

    def close(self, will: bool = False) -> None:
        """End the connection; with `will`, as if it had broken."""


Receiver = Callable[[Message], None]
Connector = Callable[[MqttSettings, Message | None, Receiver], Awaitable[Session]]
"""Connects with a last will, or raises ConnectionError with a cause for people to read."""
