"""The WebSocket commands through which the cards read. They write through actions alone."""

from datetime import datetime
from typing import Final

import probatio
from homeassistant.auth import EVENT_USER_UPDATED
from homeassistant.components import websocket_api
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_call_later

from .bridge import SIGNAL_NOTICE
from .card_view import CardView, card_views
from .const import DOMAIN
from .contract import Json
from .device import Change, Device, Notice

SETTLE: Final = 0.25  # seconds; a new tank changes the registries a hundred times at once


@callback
def async_setup_websocket(hass: HomeAssistant) -> None:
    websocket_api.async_register_command(hass, list_devices)
    websocket_api.async_register_command(hass, subscribe)


@websocket_api.websocket_command({probatio.Required("type"): f"{DOMAIN}/devices"})
@callback
def list_devices(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, request: Json
) -> None:
    views = card_views(hass, connection.user)
    connection.send_result(request["id"], [view.message() for view in views])


@websocket_api.websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/subscribe", probatio.Optional("device_id"): str}
)
@callback
def subscribe(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, request: Json
) -> None:
    subscription = Subscription(hass, connection, request)
    connection.subscriptions[request["id"]] = subscription.close
    connection.send_result(request["id"])
    subscription.describe()


class Subscription:
    """Sends the devices, then each change. It outlives reloads, and waits for a missing device."""

    def __init__(
        self, hass: HomeAssistant, connection: websocket_api.ActiveConnection, request: Json
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._request = request
        self._views: dict[Device, CardView] = {}
        self._statuses: dict[Device, str] = {}
        self._unloaded = 0
        self._cancel_describe: CALLBACK_TYPE | None = None
        self._stop_listening = [
            async_dispatcher_connect(hass, SIGNAL_NOTICE, self._notice),
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._entry_changed),
            hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._describe_soon),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._describe_soon),
            hass.bus.async_listen(EVENT_USER_UPDATED, self._describe_soon),
        ]

    @callback
    def close(self) -> None:
        for stop in self._stop_listening:
            stop()
        if self._cancel_describe:
            self._cancel_describe()

    @callback
    def describe(self) -> None:
        self._views = self._look()
        self._statuses = {device: view.status for device, view in self._views.items()}
        self._unloaded = self._count_unloaded()
        devices = [view.message() for view in self._views.values()]
        self._send({"devices": devices, "unloaded": self._unloaded})

    def _count_unloaded(self) -> int:
        """The bridges whose devices are missing from the list, although nobody disabled them."""
        entries = self._hass.config_entries.async_entries(
            DOMAIN, include_ignore=False, include_disabled=False
        )
        return sum(entry.state is not ConfigEntryState.LOADED for entry in entries)

    def _look(self) -> dict[Device, CardView]:
        views = card_views(self._hass, self._connection.user, self._request.get("device_id"))
        return {view.device: view for view in views}

    @callback
    def _describe_soon(self, _: object = None) -> None:
        if not self._cancel_describe:
            self._cancel_describe = async_call_later(self._hass, SETTLE, self._describe_if_changed)

    @callback
    def _describe_if_changed(self, _: datetime) -> None:
        self._cancel_describe = None
        if self._look() != self._views or self._count_unloaded() != self._unloaded:
            self.describe()

    @callback
    def _entry_changed(self, _: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN:
            self._describe_soon()

    @callback
    def _notice(self, notice: Notice) -> None:
        device = notice.device
        if notice.change is Change.DESCRIPTION:
            self._describe_soon()
        if not (view := self._views.get(device)):
            return
        if notice.change is Change.STATE and notice.part in view.parts:
            self._send({"uid": device.uid, "part": notice.part, "state": view.state(notice.part)})
        elif notice.change is Change.EVENT and view.complete:
            self._send({"uid": device.uid, "event": notice.event})
        if (status := view.status) != self._statuses[device]:
            self._statuses[device] = status
            self._send({"uid": device.uid, "status": status})

    def _send(self, message: Json) -> None:
        self._connection.send_event(self._request["id"], message)
