"""Connects to the broker, by MQTT 5 if it can, and names the cause if it cannot.

Each connection has a client of its own and a clean session, so nothing that was queued for one,
at either end, is ever sent on the next.
"""

import secrets
import ssl
from dataclasses import dataclass, replace
from functools import partial

from paho.mqtt import client as mqtt
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from bridge.loop import abandonable
from bridge.mqtt import causes, packet_limit
from bridge.mqtt.paho import CONNECT_LIMIT, KEEPALIVE, MOST_IN_FLIGHT, Client, PahoSession
from bridge.mqtt.session import UNLIMITED, Message, MqttSettings, Receiver, Session

LARGEST_PACKET = 16 << 20
MOST_QUEUED = 20_000
CLIENT_ID = f"rs485-{secrets.token_hex(6)}"  # the same on each reconnect, and no one else's

# For each broker, the size of a message that may have cost the bridge its latest session.
_suspects: dict[str, int] = {}


class UnansweredError(ConnectionError):
    """The broker hung up, or kept silent."""


class VersionError(ConnectionError):
    """The broker does not speak this version of MQTT."""


@dataclass(frozen=True)
class _Call:
    """One attempt to connect."""

    settings: MqttSettings
    client_id: str
    receive: Receiver
    modern: bool
    will: Message | None = None


async def connect(settings: MqttSettings, will: Message | None, receive: Receiver) -> Session:
    """The bridge itself is the client that has a will."""
    call = _Call(settings, _client_id(settings, bool(will)), receive, settings.version != "3.1.1")
    if settings.version == "auto":
        if (scout := await _scout(call)) and will is None:
            return scout
        if scout:
            scout.close()
        call = replace(call, modern=scout is not None)
    if will is None:
        return await _attempt(call)
    largest = UNLIMITED
    if suspect := _suspects.get(settings.server):
        largest = await packet_limit.measure(partial(_attempt, call), suspect)
    session = await _attempt(replace(call, will=will))
    if largest == UNLIMITED:
        _suspects.pop(settings.server, None)
    if session.largest == UNLIMITED:
        session.largest = largest
        session.on_hang_up = partial(_suspect, settings.server)
    return session


def _suspect(server: str, size: int) -> None:
    if size > packet_limit.SMALLEST:
        _suspects[server] = max(size, _suspects.get(server, 0))


def _client_id(settings: MqttSettings, own: bool) -> str:
    """Another command must not use the bridge's id, or the broker would drop the bridge."""
    if own:
        return settings.client_id or CLIENT_ID
    if settings.client_id:
        return f"{settings.client_id}-{secrets.token_hex(3)}"
    return f"rs485-{secrets.token_hex(6)}"


async def _scout(call: _Call) -> PahoSession | None:
    """A session of MQTT 5, if the broker speaks that.

    It has no will, as some old brokers misread one of MQTT 5, and wait for more for ever.
    """
    # An old broker may just hang up, but so does one that is restarting, and MQTT 5 is the safer.
    for _ in range(2):
        try:
            return await _attempt(call)
        except VersionError:
            break
        except UnansweredError:
            continue
    return None


async def _attempt(call: _Call) -> PahoSession:
    settings = call.settings
    try:
        # Its name lookup cannot be interrupted.
        session = PahoSession(await abandonable(partial(_dial, call)), call.receive)
    except (OSError, ValueError) as error:
        raise ConnectionError(causes.of_dialling(error)) from None
    try:
        code = await session.start()
    except ConnectionError as error:
        raise UnansweredError(causes.of_no_greeting(str(error), settings)) from None
    except BaseException:
        session.close(will=True)
        raise
    if not code.is_failure:
        session.hang_up_advice = causes.same_id_advice(settings)
        return session
    session.close(will=True)
    if str(code) == "Unsupported protocol version":
        version = "5" if call.modern else "3.1.1"
        raise VersionError(f"it does not speak MQTT {version}; check `version`")
    raise ConnectionError(causes.of_refusal(str(code), settings, call.client_id))


def _dial(call: _Call) -> Client:
    """A client with an open socket and its CONNECT sent. Blocks, and raises OSError."""
    settings, will, modern = call.settings, call.will, call.modern
    client = Client(
        CallbackAPIVersion.VERSION2,
        call.client_id,
        protocol=mqtt.MQTTv5 if modern else mqtt.MQTTv311,
        reconnect_on_failure=False,
    )
    client.connect_timeout = CONNECT_LIMIT
    client.max_queued_messages_set(MOST_QUEUED)
    client.max_inflight_messages_set(MOST_IN_FLIGHT)
    if settings.username is not None:
        client.username_pw_set(settings.username, settings.password)
    if settings.tls:
        client.tls_set_context(tls_context(settings))
    if will:
        client.will_set(will.topic, will.payload, 1, will.retain)
    if modern:
        properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        if will:
            properties.MaximumPacketSize = LARGEST_PACKET
        client.connect(
            settings.host, settings.port, KEEPALIVE, clean_start=True, properties=properties
        )
    else:
        client.connect(settings.host, settings.port, KEEPALIVE)
    return client


def tls_context(settings: MqttSettings) -> ssl.SSLContext:
    context = ssl.create_default_context(cafile=settings.ca)
    # Since Python 3.13 a CA needs extensions that Mosquitto's recipe does not give it. The chain,
    # the dates and the name are verified without this flag too.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if settings.certificate:
        context.load_cert_chain(settings.certificate, settings.key, password="")
    return context
