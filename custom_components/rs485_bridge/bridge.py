"""One bridge, as seen through Home Assistant's MQTT client."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Final

from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalType

from .claim import publish_claim
from .const import CONF_BASE_TOPIC, DOMAIN, LOGGER
from .contract import (
    BRIDGE_ID,
    Description,
    Info,
    Json,
    Listing,
    MalformedError,
    OtherContractError,
    Value,
    decode,
    required,
)
from .device import Change, Device, Notice
from .errors import bad_call
from .requests import Requests

type BridgeConfigEntry = ConfigEntry[Bridge]

SIGNAL_NOTICE: Final[SignalType[Notice]] = SignalType(f"{DOMAIN}_notice")
"""Every bridge's notices, for a listener that outlives the reload of an entry."""

MAX_MALFORMED: Final = 200


class Bridge:
    def __init__(self, hass: HomeAssistant, entry: BridgeConfigEntry) -> None:
        self.base_topic: str = entry.data[CONF_BASE_TOPIC]
        self.info: Info | None = None
        self.other_contract: int | None = None
        self.claim: str | None = None  # as the broker holds it
        self.takeover_failure: str | None = None  # why the entities went back to discovery
        self.itself = Device(hass, Listing(BRIDGE_ID, None, BRIDGE_ID, entry.title), self._notify)
        self.devices = {BRIDGE_ID: self.itself}
        self.malformed: set[str] = set()  # topics that the log has named
        self._hass = hass
        self._entry = entry
        self._requests = Requests(hass)
        self._listeners: list[Callable[[Notice], None]] = []
        self._unsubscribe: dict[Device, list[CALLBACK_TYPE]] = {}
        self._was_online = False

    @property
    def online(self) -> bool:
        return self.itself.online

    @property
    def expired(self) -> bool:
        """Its own state has expired, as after a power cut that left no last will."""
        reading = self.itself.readings.get(None)
        return reading is not None and not reading.fresh

    async def start(self) -> None:
        entry = self._entry
        entry.async_on_unload(self._stop)
        entry.async_on_unload(mqtt.async_subscribe_connection_status(self._hass, self._connection))
        await self._subscribe(self.itself)

    @callback
    def listen(self, listener: Callable[[Notice], None]) -> CALLBACK_TYPE:
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    async def set(self, device: Device, key: str, value: Value, part: str | None = None) -> Json:
        """Writes a point. Returns the result's data, or raises its translated error."""
        owner = device.description.parts.get(part) if device.description else None
        if not owner or not (point := owner.points.get(key)) or not point.access:
            raise bad_call("not_offered", device=device.name, name=key)
        topic = "/".join(filter(None, (self.base_topic, device.id, part, "set", key)))
        once = point.risky and not point.is_engaged_by(value)
        return await self._requests.send(device, topic, {"value": value}, point.access, once=once)

    async def command(self, device: Device, name: str, arguments: Json | None = None) -> Json:
        """Runs a command. Returns the result's data, or raises its translated error."""
        command = device.description.commands.get(name) if device.description else None
        # A loader that has not yet described itself may still be moving.
        if (not command or device.cached) and name != "stop":
            raise bad_call("not_offered", device=device.name, name=name)
        topic = f"{self.base_topic}/{device.id}/command/{name}"
        access, motion = (command.access, command.motion) if command else (None, False)
        return await self._requests.send(device, topic, arguments or {}, access, once=motion)

    async def set_claim(self, state: str) -> None:
        """Raises HomeAssistantError if the broker is away."""
        await publish_claim(self._hass, self.base_topic, state)
        self.claim = state

    @callback
    def note_takeover_failure(self, cause: str) -> None:
        self.takeover_failure = cause
        self._notify(Notice(Change.STATUS, self.itself))

    @callback
    def log_malformed(self, device: Device, path: str, error: MalformedError) -> None:
        """Logs a malformed message, once for each topic."""
        topic = f"{self.base_topic}/{device.id}/{path[:100]}"
        if topic not in self.malformed and len(self.malformed) < MAX_MALFORMED:
            self.malformed.add(topic)
            LOGGER.warning("Malformed message on %s: %s", topic, error)

    async def _subscribe(self, device: Device) -> None:
        prefix = f"{self.base_topic}/{device.id}/"
        receive = callback(lambda message: self._receive(device, prefix, message))
        # At QoS 0 the broker keeps all of a device's topics in one order.
        topic = f"{prefix}#"
        self._unsubscribe[device] = [
            await mqtt.async_subscribe(self._hass, topic, receive, encoding=None),
            mqtt.async_on_subscribe_done(self._hass, topic, 0, partial(self._subscribed, device)),
        ]

    @callback
    def _subscribed(self, device: Device) -> None:
        if not device.subscribed:
            device.subscribed = True
            self._notify(Notice(Change.DESCRIPTION, device))

    @callback
    def _stop(self) -> None:
        self._requests.abandon()
        for device in list(self.devices.values()):
            self._drop(device)
        async_dispatcher_send(self._hass, SIGNAL_NOTICE, Notice(Change.DESCRIPTION, self.itself))

    def _drop(self, device: Device) -> None:
        del self.devices[device.id]
        for unsubscribe in self._unsubscribe.pop(device, ()):
            unsubscribe()
        device.close()

    @callback
    def _notify(self, notice: Notice) -> None:
        for listener in tuple(self._listeners):
            listener(notice)
        async_dispatcher_send(self._hass, SIGNAL_NOTICE, notice)

    @callback
    def _connection(self, connected: bool) -> None:
        if not connected:
            # The broker may come back without its retained messages, so nothing is assumed.
            self.claim = None
            self._set_online(False)
            for device in self.devices.values():
                device.set_status(reachable=False, answers=False)
        self._notify(Notice(Change.STATUS, self.itself))

    def _set_online(self, online: bool) -> None:
        if online == self.online:
            return
        if not online:
            LOGGER.info("The bridge at %s is unavailable", self.base_topic)
            self._requests.abandon()
        elif self._was_online:
            LOGGER.info("The bridge at %s is available again", self.base_topic)
        self._was_online = True
        for device in self.devices.values():
            answers = online if device is self.itself else device.answers
            device.set_status(reachable=online, answers=answers)

    def _receive(self, device: Device, prefix: str, message: mqtt.ReceiveMessage) -> None:
        if self.devices.get(device.id) is not device:
            return  # a subscription cannot be ended once the MQTT integration has been reloaded
        path = message.topic.removeprefix(prefix)
        try:
            self._route(device, path.split("/"), message)
        except MalformedError as error:
            self.log_malformed(device, path, error)

    def _route(self, device: Device, path: list[str], message: mqtt.ReceiveMessage) -> None:
        payload, itself = message.payload, device is self.itself
        match path:
            case ["availability"]:
                if payload not in (b"online", b"offline", b""):
                    raise MalformedError("it is neither `online` nor `offline`")
                if itself:
                    self._set_online(payload == b"online")
                else:
                    device.set_status(reachable=self.online, answers=payload == b"online")
            case ["info"] if itself and payload:
                self._take_info(decode(payload))
            case ["claim"] if itself:
                self.claim = required(decode(payload), "state", str) if payload else "released"
                self._notify(Notice(Change.STATUS, device))
            case ["description"] if payload and self.other_contract is None:
                device.describe(Description.parse(decode(payload)))
            case ["description", name] if name != "state" and self.other_contract is None:
                if text := device.pieces.take(name, payload):
                    device.describe(Description.parse(decode(text)))
            case ["state"] | [_, "state"] if path[0] not in ("set", "command"):
                part = path[0] if len(path) == 2 else None
                if payload:
                    device.take_state(part, decode(payload), retained=message.retain)
                else:
                    device.forget(part)
            case ["result"] if payload:
                self._requests.take_result(decode(payload))
            case ["event"] if payload and not message.retain:
                event = decode(payload)
                required(event, "type", str)
                device.take_event(event)

    def _take_info(self, message: Json) -> None:
        try:
            self.info, self.other_contract = Info.parse(message), None
        except OtherContractError as error:
            self.info, self.other_contract = None, error.contract

        listed = {listing.id: listing for listing in self.info.devices} if self.info else {}
        listed[BRIDGE_ID] = self.itself.listing
        for device in list(self.devices.values()):
            if device.id not in listed:
                device.set_status(reachable=False, answers=False)
                self._drop(device)
        for listing in listed.values():
            if listing.id not in self.devices:
                device = self.devices[listing.id] = Device(self._hass, listing, self._notify)
                device.reachable = self.online
                self._entry.async_create_task(self._hass, self._subscribe(device))
            self.devices[listing.id].relist(listing)
        self._notify(Notice(Change.DESCRIPTION, self.itself))


async def probe(hass: HomeAssistant, base_topic: str, seconds: float) -> Info:
    """A bridge's retained info. Raises TimeoutError where there is none, or MalformedError."""
    found: asyncio.Future[str | bytes | bytearray] = hass.loop.create_future()

    @callback
    def receive(message: mqtt.ReceiveMessage) -> None:
        if message.payload and not found.done():
            found.set_result(message.payload)

    topic = f"{base_topic}/{BRIDGE_ID}/info"
    unsubscribe = await mqtt.async_subscribe(hass, topic, receive, encoding=None)
    try:
        async with asyncio.timeout(seconds):
            return Info.parse(decode(await found))
    finally:
        unsubscribe()
