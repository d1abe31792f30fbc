"""Sets and commands on their way to the bridge, each waiting for its own result."""

import asyncio
from typing import Final
from uuid import uuid4

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_dumps

from .contract import Json, optional, required
from .device import Device
from .errors import failure, rejection

TIMEOUT: Final = 60
SERVICE_TIMEOUT: Final = 300  # a УКТ-12 takes three minutes to configure itself


class Requests:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._waiting: dict[str, asyncio.Future[Json | None]] = {}

    async def send(
        self, device: Device, topic: str, members: Json, access: str | None, *, once: bool = False
    ) -> Json:
        """Returns the result's data, or raises its translated error.

        What is sent `once` would rather be lost than arrive late.
        """
        # The MQTT client would keep the message and deliver it whenever the broker returns.
        if not mqtt.is_connected(self._hass):
            raise failure("broker_offline", device=device.name)
        if not device.reachable:
            raise failure("bridge_offline", device=device.name)

        # So it would if the link is dead and not yet known to be, except at QoS 0.
        qos = 0 if once else 1
        request = uuid4().hex
        future = self._waiting[request] = self._hass.loop.create_future()
        try:
            async with asyncio.timeout(SERVICE_TIMEOUT if access == "service" else TIMEOUT):
                payload = json_dumps(members | {"id": request})
                await mqtt.async_publish(self._hass, topic, payload, qos=qos, retain=False)
                result = await future
        except (TimeoutError, HomeAssistantError) as error:
            raise failure("no_result", device=device.name) from error
        finally:
            del self._waiting[request]

        if result is None:
            raise failure("no_result", device=device.name)
        if not result["ok"]:
            raise rejection(device.name, result.get("error") or {})
        return result.get("data") or {}

    @callback
    def take_result(self, result: Json) -> None:
        required(result, "ok", bool)
        optional(result, "data", dict)
        optional(result, "error", dict)
        future = self._waiting.get(str(result.get("id")))
        if future and not future.done():
            future.set_result(result)

    @callback
    def abandon(self) -> None:
        """No result can come any more, so nobody should wait for one."""
        for future in self._waiting.values():
            if not future.done():
                future.set_result(None)
