"""A running bridge, as a program on the other side of the broker sees it."""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from itertools import count, takewhile
from typing import Any

from bridge.model import Code, CommandError, Json
from bridge.mqtt.connect import connect
from bridge.mqtt.session import Message, MqttSettings, Session, payload
from bridge.mqtt.topics import BRIDGE, Topics

RESULT_LIMIT = 45.0  # beyond a command's expiry and its confirmation
COMEBACK = 6.5  # by when a bridge that the broker has dropped is connected again
SAME_ID = (
    "the broker takes the client id from the user name, so it dropped the bridge for this command,"
    " and this command for the bridge. Nothing was sent. Use a copy of the configuration with"
    " another `username` or `certificate`"
)
OTHER_LOGIN = "use a copy of the configuration with a `username` that may send commands"


class Remote:
    session: Session

    def __init__(self, settings: MqttSettings) -> None:
        self.topics = Topics(settings.base_topic)
        self.changed: Callable[[], None] = lambda: None
        self._has_name = bool(settings.username or settings.certificate)
        self._latest: dict[str, bytes] = {}
        self._results: dict[tuple[str, str], asyncio.Future[Json]] = {}

    def online(self, device: str) -> bool:
        both = (self.topics.of(who, "availability") for who in (BRIDGE, device))
        return all(self._latest.get(topic) == b"online" for topic in both)

    def document(self, device: str, leaf: str, part: str | None = None) -> Json:
        """The latest message on a topic; empty if there is none, or it is no JSON object."""
        topic = self.topics.of(device, leaf, part)
        with suppress(ValueError, RecursionError):
            found = json.loads(self._latest.get(topic) or self._joined(topic))
            if isinstance(found, dict):
                return found
        return {}

    async def follow(self, device: str = "+") -> None:
        leaves = ("availability", "description", "description/+", "state", "+/state")
        await self.session.subscribe([self.topics.of(device, leaf) for leaf in leaves])

    async def ask(
        self,
        device: str,
        path: str,
        arguments: Json,
        request_id: str | None = None,
        limit: float = RESULT_LIMIT,
    ) -> Json:
        """Send one order, such as `tank_1/set/name`, and return its data. Raises CommandError."""
        results = self.topics.of(device, "result")
        await self.session.subscribe([results, self.topics.of(BRIDGE, "availability")])
        await self.require_own_id()
        if not self.online(BRIDGE):
            raise CommandError(Code.OFFLINE, f"no bridge is running under {self.topics.base}/")
        request_id = request_id or secrets.token_hex(8)
        answer = self._results[results, request_id] = asyncio.get_running_loop().create_future()
        order = payload(arguments | {"id": request_id})
        try:
            await self.session.deliver(Message(self.topics.of(device, path), order))
            result = await self._await(answer, limit)
        except PermissionError as error:
            raise PermissionError(f"{error}; {OTHER_LOGIN}") from None
        except ConnectionError as error:
            message = f"{error}; the order's id is {request_id}"
            raise CommandError(Code.UNKNOWN_OUTCOME, message) from None
        if not result["ok"]:
            raise CommandError(Code(result["error"]["code"]), result["error"]["message"])
        data: Json = result["data"]
        return data

    async def require_own_id(self) -> None:
        """Raises CommandError if the bridge is offline only because this connection took its place.

        That shows when the bridge takes its place back, so it may take some seconds.
        """
        has_run = self.topics.of(BRIDGE, "availability") in self._latest
        if self._has_name and has_run and not self.online(BRIDGE):
            with suppress(TimeoutError):
                await asyncio.wait_for(self.session.ended(), COMEBACK)
                raise CommandError(Code.OFFLINE, SAME_ID)

    def received(self, message: Message) -> None:
        self._latest[message.topic] = message.payload
        if message.topic.endswith("/result") and not message.retain:
            with suppress(ValueError, TypeError, KeyError, RecursionError):
                result = json.loads(message.payload)
                if not (answer := self._results.pop((message.topic, result["id"]))).done():
                    answer.set_result(result)
        while self._results and not self.online(BRIDGE):
            self._results.popitem()[1].cancel()
        self.changed()

    def _joined(self, topic: str) -> bytes:
        """A description that came in pieces. It is no JSON until all of them have come."""
        return b"".join(takewhile(bool, (self._latest.get(f"{topic}/{n}", b"") for n in count(1))))

    async def _await(self, answer: asyncio.Future[Json], limit: float) -> Json:
        ended = asyncio.ensure_future(self.session.ended())
        either: list[asyncio.Future[Any]] = [answer, ended]
        done, _ = await asyncio.wait(either, timeout=limit, return_when=asyncio.FIRST_COMPLETED)
        ended.cancel()
        if answer.cancelled():
            raise ConnectionError("the bridge went offline before it answered")
        if answer in done:
            return answer.result()
        if done:
            raise ConnectionError("the broker is gone")
        # Under MQTT 3.1.1 a broker acknowledges what it refuses, too.
        guess = "" if self.session.modern else " (the broker's ACL may have dropped the order)"
        raise ConnectionError(f"no result came in {limit:g} s{guess}")


@asynccontextmanager
async def reach(settings: MqttSettings) -> AsyncIterator[Remote]:
    """Raises ConnectionError."""
    remote = Remote(settings)
    try:
        remote.session = await connect(settings, None, remote.received)
    except ConnectionError as error:
        raise ConnectionError(f"no connection to {settings.server}: {error}") from None
    try:
        yield remote
    finally:
        remote.session.close()
