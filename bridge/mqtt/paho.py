"""A session on a paho client, driven by the event loop."""

import asyncio
import socket
import ssl
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from paho.mqtt import client as mqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from bridge.mqtt.packets import is_plain, plain_packet
from bridge.mqtt.refusals import LARGE, Refusals
from bridge.mqtt.session import NOWHERE, UNLIMITED, Message, Receiver

KEEPALIVE = 30
CONNECT_LIMIT = 5.0
ANSWER_LIMIT = 30.0
MOST_IN_FLIGHT = 10  # paho ignores the broker's own limit, and some allow no more
HUNG_UP = "it closed the connection"
PACKET_TOO_LARGE, QUOTA_EXCEEDED = b"\x95", b"\x97"


class Client(mqtt.Client):
    def send_packets(self, packets: bytes) -> None:
        """In their turn among paho's own, which then takes no notice of them."""
        self._packet_queue(0, packets, 0, 0)

    def _handle_pubackcomp(self, cmd: Any) -> Any:
        """Mosquitto's message_size_limit gives a reason that paho would hang up on as illegal."""
        packet = self._in_packet["packet"]
        if packet[2:3] == PACKET_TOO_LARGE:
            packet[2:3] = QUOTA_EXCEEDED
        return super()._handle_pubackcomp(cmd)


class PahoSession:
    def __init__(self, client: Client, receive: Receiver) -> None:
        self.modern = client.protocol == mqtt.MQTTv5
        self.largest = UNLIMITED
        self.hang_up_advice = ""
        self.on_hang_up: Callable[[int], None] = lambda largest_sent: None
        self._client, self._receive = client, receive
        self._refusals = Refusals()
        self._largest_sent = 0
        self._in_flight: dict[int, str] = {}  # the topics of messages at QoS 1
        self._loop = asyncio.get_running_loop()
        self._answers: dict[int, asyncio.Future[list[ReasonCode]]] = {}
        self._greeting: asyncio.Future[list[ReasonCode]] = self._loop.create_future()
        self._answers[0] = self._greeting
        self._ended: asyncio.Future[str] = self._loop.create_future()
        self._writable = asyncio.Event()
        self._writable.set()
        self._descriptor: int | None = None
        client.on_connect = lambda _c, _u, _flags, code, terms: self._on_connect(code, terms)
        client.on_publish = lambda _c, _u, mid, code, _p: self._on_publish(mid, code)
        client.on_disconnect = lambda _c, _u, flags, code, _p: self._on_disconnect(flags, code)
        client.on_subscribe = lambda _c, _u, mid, codes, _p: self._answer(mid, codes)
        client.on_unsubscribe = lambda _c, _u, mid, codes, _p: self._answer(mid, codes)
        client.on_message = lambda _c, _u, message: self._on_message(message)

    async def start(self) -> ReasonCode:
        """Take over the client's open socket, and return the broker's answer to CONNECT."""
        connection: Any = self._client.socket()
        if connection is None:
            raise ConnectionError(HUNG_UP)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket, self._descriptor = connection, connection.fileno()
        self._client.on_socket_close = lambda *_: self._detach()
        self._loop.add_reader(connection, self._read)
        self._tick()
        return (await self._wait(self._greeting, CONNECT_LIMIT))[0]

    @property
    def congested(self) -> bool:
        return not self._writable.is_set()

    def publish(self, message: Message) -> None:
        self.publish_all((message,))

    def publish_all(self, messages: Iterable[Message]) -> None:
        packets: list[bytes] = []
        for message in messages:
            if (size := message.size) > self.largest:
                self._refusals.too_large(message.topic, size, self.largest)
                continue
            # With no room in flight, paho would let the topic's later messages overtake this one.
            may_ask = self.modern and message.retain and len(self._in_flight) < MOST_IN_FLIGHT
            asks = may_ask and self._refusals.is_first_of_kind(message.topic, size)
            if is_plain(message) and size < LARGE and not asks:
                self._largest_sent = max(self._largest_sent, size)
                packets.append(plain_packet(message, self.modern))
            else:
                self._send(packets)
                self._publish(message, size, 1 if asks else message.qos)
        self._send(packets)

    async def deliver(self, message: Message) -> None:
        if (size := message.size) > self.largest:
            limit = f"{size} bytes, and it takes {self.largest}"
            raise PermissionError(f"the broker refuses {message.topic} ({limit})")
        (code,) = await self._ask(self._publish(message, size, 1))
        if code.is_failure:
            raise PermissionError(f"the broker refuses {message.topic} ({code})")

    async def drained(self) -> None:
        await self._writable.wait()

    async def subscribe(self, filters: Sequence[str], commands: bool = False) -> None:
        # At QoS 0 a broker sends each message at once and in order, so retained ones precede its
        # next answer, and no stop waits in its queue. A clean session gains nothing from more.
        wanted: list[Any] = [(topic, 0) for topic in filters]
        if self.modern and commands:
            options = SubscribeOptions(0, retainAsPublished=True, retainHandling=2)
            wanted = [(topic, options) for topic in filters]
        codes = await self._ask(self._client.subscribe(wanted)[1])
        await self.unsubscribe([NOWHERE])
        if refused := [
            topic for topic, code in zip(filters, codes, strict=False) if code.is_failure
        ]:
            raise PermissionError(f"the broker refuses a subscription to {refused[0]}")

    async def unsubscribe(self, filters: Sequence[str]) -> None:
        await self._ask(self._client.unsubscribe(list(filters))[1])

    async def ended(self) -> str:
        return await asyncio.shield(self._ended)

    def close(self, will: bool = False) -> None:
        if not self._ended.done() and not will:
            self._client.disconnect()
        self._end("closed")

    def _send(self, packets: list[bytes]) -> None:
        if packets and not self._ended.done():
            self._client.send_packets(b"".join(packets))
            self._watch()
        packets.clear()

    def _publish(self, message: Message, size: int, qos: int) -> int | None:
        if self._ended.done():
            return None
        properties = _properties(message) if self.modern else None
        self._largest_sent = max(self._largest_sent, size)
        sent = self._client.publish(message.topic, message.payload, qos, message.retain, properties)
        self._watch()
        if sent.rc == mqtt.MQTT_ERR_QUEUE_SIZE:
            return None
        if qos:
            self._in_flight[sent.mid] = message.topic
        return sent.mid

    async def _ask(self, mid: int | None) -> list[ReasonCode]:
        self._watch()
        if mid is None or self._ended.done():
            self._end("the broker takes nothing more")
            raise ConnectionError(self._ended.result())
        answer = self._answers[mid] = self._loop.create_future()
        return await self._wait(answer, ANSWER_LIMIT)

    async def _wait(
        self, answer: asyncio.Future[list[ReasonCode]], limit: float
    ) -> list[ReasonCode]:
        either: list[asyncio.Future[Any]] = [answer, self._ended]
        await asyncio.wait(either, timeout=limit, return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            self._end("the broker does not answer")
            raise ConnectionError(self._ended.result())
        return answer.result()

    def _answer(self, mid: int, codes: list[ReasonCode]) -> None:
        if (answer := self._answers.pop(mid, None)) and not answer.done():
            answer.set_result(codes)

    def _on_connect(self, code: ReasonCode, terms: Properties | None) -> None:
        self.largest = getattr(terms, "MaximumPacketSize", UNLIMITED)
        self._answer(0, [code])

    def _on_publish(self, mid: int, code: ReasonCode) -> None:
        if (topic := self._in_flight.pop(mid, None)) is None:
            return
        if code.is_failure and mid not in self._answers:
            self._refusals.refused(topic, str(code))
        self._answer(mid, [code])

    def _on_disconnect(self, flags: mqtt.DisconnectFlags, code: ReasonCode) -> None:
        if str(code) == "Session taken over":
            self._end("another client has connected with the same client id")
        elif flags.is_disconnect_packet_from_server:
            self._hung_up(f"{HUNG_UP} ({code})")
        elif str(code) == "Keep alive timeout":
            self._end("the broker does not answer")

    def _on_message(self, message: mqtt.MQTTMessage) -> None:
        with suppress(UnicodeDecodeError):
            received = Message(
                message.topic,
                bytes(message.payload),
                bool(message.retain),
                response_topic=getattr(message.properties, "ResponseTopic", None),
                correlation=getattr(message.properties, "CorrelationData", None),
            )
            self._loop.call_soon(self._receive, received)

    def _read(self) -> None:
        try:
            self._client.loop_read()
            # TLS may hold bytes that the socket no longer shows.
            while self._descriptor is not None and _buffered(self._socket):
                self._client.loop_read()
        except Exception as error:  # paho raises all sorts for a packet that it cannot parse
            self._end(f"it sent what is not MQTT ({error!r})")
        self._watch()

    def _write(self) -> None:
        self._client.loop_write()
        self._watch()

    def _watch(self) -> None:
        """Wait for room on the socket only while paho has something to write."""
        if self._descriptor is None or self._client.want_write() == self.congested:
            return
        if self._client.want_write():
            self._writable.clear()
            self._loop.add_writer(self._descriptor, self._write)
        else:
            self._writable.set()
            self._loop.remove_writer(self._descriptor)

    def _tick(self) -> None:
        self._timer = self._loop.call_later(KEEPALIVE / 6, self._tick)
        self._client.loop_misc()
        self._watch()

    def _detach(self) -> None:
        """paho is closing its socket. It reports a refused CONNECT only after that."""
        self._unwatch()
        self._loop.call_soon(self._hung_up, HUNG_UP + self.hang_up_advice)

    def _hung_up(self, cause: str) -> None:
        if not self._ended.done():
            self.on_hang_up(self._largest_sent)
            self._end(cause)

    def _unwatch(self) -> None:
        if self._descriptor is not None:
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._descriptor = None
            self._timer.cancel()

    def _end(self, cause: str) -> None:
        if not self._ended.done():
            self._unwatch()
            self._client.on_socket_close = None  # paho would call it when it is collected
            self._socket.close()
            self._writable.set()
            self._ended.set_result(cause)


def _buffered(connection: socket.socket) -> bool:
    return isinstance(connection, ssl.SSLSocket) and connection.pending() > 0


def _properties(message: Message) -> Properties | None:
    if message.correlation is None and message.response_topic is None:
        return _expiring(message.expiry) if message.expiry else None
    properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
    if message.correlation is not None:
        properties.CorrelationData = message.correlation
    if message.response_topic is not None:
        properties.ResponseTopic = message.response_topic
    return properties


@lru_cache(maxsize=64)
def _expiring(seconds: int) -> Properties:
    properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
    properties.MessageExpiryInterval = seconds
    return properties
