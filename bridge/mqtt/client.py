"""Keeps a session with the broker, and everything that runs over it."""

import asyncio
import json
import logging
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from bridge.devices.state import State
from bridge.model import Clock, Code, Json
from bridge.mqtt.events import EventPublisher
from bridge.mqtt.inbox import Inbox
from bridge.mqtt.publisher import Publisher
from bridge.mqtt.session import Connector, Message, MqttSettings, Session, payload
from bridge.mqtt.topics import BRIDGE, Topics
from bridge.orders.dispatcher import Dispatcher
from bridge.store.store import Store
from bridge.values import iso

log = logging.getLogger(__name__)

RECONNECT_DELAYS = (0.5, 1.0, 2.0, 5.0)
STEADY = 10.0  # a session that lasts this long resets the delays
CLOSE_LIMIT = 2.0


@dataclass(frozen=True)
class Plant:
    """The daemon's devices. It changes these mappings in place."""

    states: Mapping[str, State]  # with the bridge's own
    dispatchers: Mapping[str, Dispatcher]
    store: Store
    clock: Clock


class MqttClient:
    def __init__(self, settings: MqttSettings, connector: Connector, plant: Plant) -> None:
        self._settings, self._connector, self._plant = settings, connector, plant
        self._topics = Topics(settings.base_topic)
        self.publisher = Publisher(settings, plant.store.memory(BRIDGE), plant.states)
        self.events = EventPublisher(plant.store, self._topics, plant.clock)
        self._will = Message(self._topics.of(BRIDGE, "availability"), b"offline", retain=True)
        self._instance = secrets.token_hex(6)
        self._other_instance: object = None
        self._session: Session | None = None
        self._inbox: Inbox | None = None
        self.subscribed = asyncio.Event()  # set once it has begun to take orders

    async def run(self) -> None:
        now, failures, trouble = asyncio.get_running_loop().time, 0, None
        while True:
            started = now()
            try:
                self._session = await self._connector(self._settings, self._will, self._received)
                version = "5" if self._session.modern else "3.1.1"
                log.info("connected to %s, by MQTT %s", self._settings.server, version)
                trouble = None
                await self._serve(self._session)
            except OSError as error:
                if str(error) != trouble:
                    log.warning("no connection to %s: %s", self._settings.server, error)
                trouble = str(error)
            if self._session:
                self._session.close(will=True)
            self._session = self._inbox = None
            failures = 0 if trouble and now() - started > STEADY else failures + 1
            await asyncio.sleep(RECONNECT_DELAYS[min(failures, len(RECONNECT_DELAYS) - 1)])

    async def close(self) -> None:
        """After `run` is cancelled: deliver the last events, and say that the bridge is offline."""
        if self._session is None:
            return
        said = False
        with suppress(OSError):
            async with asyncio.timeout(CLOSE_LIMIT):
                await self._session.deliver(self._will)
                said = True
                await self.events.catch_up(self._session)
        self._session.close(will=not said)

    def report(self, lines: Json) -> None:
        self.publisher.health(
            {"time": iso(self._plant.clock()), "instance": self._instance, "lines": lines}
        )

    async def _serve(self, session: Session) -> None:
        """Raises OSError when the session ends."""
        inbox = Inbox(session, self._topics, self._plant.dispatchers, self._answer)
        own = [self._topics.of(BRIDGE, leaf) for leaf in ("claim", "state", "availability")]
        self._inbox = inbox
        for subscribing in (inbox.open, lambda: session.subscribe(own)):
            try:
                await subscribing()
            except PermissionError as error:
                log.warning("%s; check its ACL", error)
        self.subscribed.set()
        if births := self.publisher.discovery.birth_topics:
            with suppress(PermissionError):  # an ACL that refuses discovery is logged as such
                await session.subscribe(births)
        self.publisher.everything(session.largest)
        tasks = [
            asyncio.create_task(work)
            for work in (
                self.publisher.outbox.run(session),
                self.publisher.retained.run(session),
                self.events.run(session, self._plant.dispatchers),
                inbox.run(),
                inbox.lag_meter.run(),
                self._watch(session),
            )
        ]
        try:
            await asyncio.gather(*tasks)
        finally:
            for task in tasks:
                task.cancel()

    @staticmethod
    async def _watch(session: Session) -> None:
        raise ConnectionError(await session.ended())

    def _received(self, message: Message) -> None:
        if self._inbox is None:
            return
        if self._topics.order(message.topic):
            self._inbox.received(message)
        elif message.topic == self._topics.of(BRIDGE, "claim"):
            if self.publisher.discovery.take_claim(message.payload):
                self.publisher.announce()
        elif message.topic == self._topics.of(BRIDGE, "state"):
            self._look_for_other_bridge(message)
        elif message.topic == self._will.topic:
            # The will of an earlier run, whose connection the broker has only now given up.
            if message.payload == b"offline" and not message.retain:
                self.publisher.availability(self._plant.states[BRIDGE])
        elif message.topic in self.publisher.discovery.birth_topics:
            # Deleting a device in Home Assistant clears its config from the broker.
            if message.payload == b"online" and not message.retain:
                self.publisher.announce()
        else:
            self.publisher.retained.received(message)

    def _look_for_other_bridge(self, message: Message) -> None:
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            instance = json.loads(message.payload)["instance"]
            if not message.retain and instance not in (self._instance, self._other_instance):
                self._other_instance = instance
                log.error(
                    "another bridge publishes under %s/; give each its own `base_topic`",
                    self._settings.base_topic,
                )
                self.publisher.health()  # so that it hears of the clash too

    def _answer(self, device: str, request: Message, result: Json) -> None:
        if self._session is None:
            return  # the journal has it, and its id fetches it again
        self.publisher.outbox.flush(self._session, device)
        topics = [self._topics.of(device, "result")]
        if request.response_topic and self._topics.may_answer_on(request.response_topic):
            topics.append(request.response_topic)
        for topic in topics:
            message = Message(topic, payload(result), qos=1, correlation=request.correlation)
            if message.size > self._session.largest:
                message = replace(message, payload=payload(_too_large(result, self._session)))
            self._session.publish(message)


def _too_large(result: Json, session: Session) -> Json:
    """Only a read has so long a result. Without an answer, its asker would wait in vain."""
    message = (
        f"the result does not fit the broker's packets of {session.largest} bytes;"
        " ask for less, with `limit`"
    )
    error = {"code": Code.INVALID, "reason": "too_large", "message": message}
    return {"id": result["id"], "ok": False, "error": error}
