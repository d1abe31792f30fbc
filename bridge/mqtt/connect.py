"""Connects to the broker, by MQTT 5 if it can, and names the cause if it cannot.

Each connection has a client of its own and a clean session, so nothing that was queued for one,
at either end, is ever sent on the next.
"""

import asyncio
import secrets
import socket
import ssl
import threading
from concurrent.futures import Future

from paho.mqtt import client as mqtt
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from bridge.mqtt.paho import CONNECT_LIMIT, KEEPALIVE, PahoSession
from bridge.mqtt.session import Message, MqttSettings, Receiver, Session

LARGEST_PACKET = 16 << 20
MOST_QUEUED = 20_000
MOST_IN_FLIGHT = 10  # paho ignores the broker's own limit, and some allow no more
CLIENT_ID = f"rs485-{secrets.token_hex(6)}"  # the same on each reconnect, and no one else's
BAD_CREDENTIALS = ("Bad user name or password", "Not authorized")


class UnansweredError(ConnectionError):
    """The broker hung up, or kept silent."""


class VersionError(ConnectionError):
    """The broker does not speak this version of MQTT."""


async def connect(settings: MqttSettings, will: Message | None, receive: Receiver) -> Session:
    if settings.version != "auto":
        return await _attempt(settings, will, settings.version == "5", receive)
    # An old broker may just hang up, but so does one that is restarting, and MQTT 5 is the safer.
    for _ in range(2):
        try:
            # Some old brokers misread a will or a property of MQTT 5, and wait for more for ever.
            scout = await _attempt(settings, None, True, receive)
        except VersionError:
            break
        except UnansweredError:
            continue
        if will is None:
            return scout
        scout.close()
        return await _attempt(settings, will, True, receive)
    return await _attempt(settings, will, False, receive)


async def _attempt(
    settings: MqttSettings, will: Message | None, modern: bool, receive: Receiver
) -> Session:
    try:
        session = PahoSession(await _dial_aside(settings, will, modern), receive)
    except (OSError, ValueError) as error:
        raise ConnectionError(_explain(error)) from None
    try:
        code = await session.start()
    except ConnectionError as error:
        hint = "it may want a client certificate" if settings.tls else "it may want mqtts://"
        raise UnansweredError(f"{error}; {hint}") from None
    except BaseException:
        session.close(will=True)
        raise
    if not code.is_failure:
        return session
    session.close(will=True)
    if str(code) in BAD_CREDENTIALS:
        raise ConnectionError(f"it refuses the login ({code}); check `username` and `password`")
    if str(code) == "Unsupported protocol version":
        raise VersionError(f"it does not speak MQTT {settings.version}; check `version`")
    raise ConnectionError(f"it refuses the connection ({code})")


def _explain(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            cause = error.verify_message
            return f"its certificate does not verify ({cause}); check `ca` and the host name"
        case ssl.SSLError():
            return f"TLS fails ({error.reason or error}); check the port, `certificate` and `key`"
        case socket.gaierror() | UnicodeError():
            return "its host name is not known"
        case ConnectionResetError():
            return "it hangs up on TLS; check the port, `certificate` and `key`"
        case ConnectionRefusedError():
            return "nothing listens there; check that the broker runs, and `server`"
    return getattr(error, "strerror", None) or str(error)


async def _dial_aside(settings: MqttSettings, will: Message | None, modern: bool) -> mqtt.Client:
    """On a daemon thread, as a name lookup cannot be interrupted and must not delay an exit."""
    outcome: Future[mqtt.Client] = Future()
    outcome.set_running_or_notify_cancel()

    def work() -> None:
        try:
            outcome.set_result(_dial(settings, will, modern))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="mqtt", daemon=True).start()
    return await asyncio.wrap_future(outcome)


def _dial(settings: MqttSettings, will: Message | None, modern: bool) -> mqtt.Client:
    """A client with an open socket and its CONNECT sent. Blocks, and raises OSError."""
    client = mqtt.Client(
        CallbackAPIVersion.VERSION2,
        CLIENT_ID if will else f"rs485-{secrets.token_hex(6)}",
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
    if settings.certificate:
        context.load_cert_chain(settings.certificate, settings.key, password="")
    return context
