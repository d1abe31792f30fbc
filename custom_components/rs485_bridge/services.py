"""The actions. Each waits for the bridge's result."""

import asyncio
from collections.abc import Callable, Coroutine
from datetime import datetime
from typing import Any, Final

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .contract import Json, Part, Value
from .errors import bad_call, failure
from .targets import Target, any_targets, one_target

type Handler = Callable[[ServiceCall], Coroutine[Any, Any, Json | None]]

LOADER, METER, SILO, TANK, TAP = "buz", "bar", "ukt12", "tank", "up8514"
SILO_PART: Final = "silo"
TARGET_KEYS: Final = frozenset(str(key) for key in cv.ENTITY_SERVICE_FIELDS)


def _arguments(call: ServiceCall) -> Json:
    return {key: value for key, value in call.data.items() if key not in TARGET_KEYS}


async def _command(call: ServiceCall, target: Target) -> None:
    description = target.device.description
    command = description.commands.get(call.service) if description else None
    access = command.access if command else None
    await target.authorize(call, POLICY_CONTROL, Platform.BUTTON, f"command-{call.service}", access)
    await target.command(call.service, _arguments(call))


async def _command_each(call: ServiceCall, targets: list[Target]) -> None:
    """A failure at one device holds up no other."""
    commands = (_command(call, target) for target in targets)
    for outcome in await asyncio.gather(*commands, return_exceptions=True):
        if outcome:
            raise outcome


async def _write(call: ServiceCall, target: Target, values: dict[str, Value]) -> None:
    """Writes in the order given, and nothing unless every value is allowed."""
    if not values:
        raise bad_call("nothing_to_set")
    device = target.device
    part = target.part or (device.description and device.description.whole)
    for key, value in values.items():
        if not part or not (point := part.points.get(key)) or not point.access:
            raise bad_call("not_offered", device=device.name, name=key)
        platform = Platform(point.platform or Platform.SENSOR)
        await target.authorize(call, POLICY_CONTROL, platform, key, point.access)
        low, high = point.minimum, point.maximum
        if type(value) is int and low is not None and high is not None and not low <= value <= high:
            raise bad_call("out_of_range", name=key, minimum=f"{low:g}", maximum=f"{high:g}")
    for key, value in values.items():
        await target.bridge.set(device, key, value, target.part.id if target.part else None)


async def _move(call: ServiceCall) -> None:
    await _command(call, one_target(call, LOADER))


async def _stop(call: ServiceCall) -> None:
    await _command_each(call, any_targets(call, LOADER, all_by_default=True))


async def _accept_faults(call: ServiceCall) -> None:
    await _command(call, one_target(call, None))


async def _sync_clock(call: ServiceCall) -> None:
    await _command_each(call, any_targets(call, METER))


async def _set_setpoint(call: ServiceCall) -> None:
    key = f"setpoint_{call.data['setpoint']}"
    fields = ["direction", "differential", "level"]
    # A setpoint can start a pump, so it is put to use last and taken out of use first.
    fields.insert(len(fields) if call.data.get("enabled") else 0, "enabled")
    values = {
        key if field == "level" else f"{key}_{field}": call.data[field]
        for field in fields
        if field in call.data
    }
    await _write(call, one_target(call, TANK), values)


async def _set_tap_limits(call: ServiceCall) -> None:
    target = one_target(call, TAP)
    present = {key: target.device.value(key) for key in ("low_limit", "high_limit")}
    low, high = (call.data.get(key, value) for key, value in present.items())
    if low is not None and high is not None and low >= high:
        raise bad_call("limits_order")
    # The indicator needs the high limit above the low one after each of the two writes.
    present_high = present["high_limit"]
    rising = low is not None and present_high is not None and low >= present_high
    order = reversed(present) if rising else present
    await _write(call, target, {key: call.data[key] for key in order if key in call.data})


async def _preset_tap_changes(call: ServiceCall) -> None:
    target = one_target(call, TAP)
    await target.authorize(call, POLICY_CONTROL, Platform.SENSOR, "tap_changes", None)
    await target.command("preset_tap_changes", _arguments(call))


async def _read_archive(call: ServiceCall) -> Json:
    target = one_target(call, METER)
    await target.authorize(call, POLICY_READ, Platform.SENSOR, "volume", None)
    return await target.command("read_archive", _arguments(call))


async def _read_events(call: ServiceCall) -> Json:
    target = one_target(call, None)
    await target.authorize(call, POLICY_READ, Platform.EVENT, "events", None)
    return await target.command("read_events", _arguments(call))


async def _read_silo_profile(call: ServiceCall) -> Json:
    target = one_target(call, SILO, SILO_PART)
    await target.authorize(call, POLICY_READ, Platform.SENSOR, "maximum", None)
    device, description = target.device, target.device.description
    if not description or not device.live():
        raise failure("no_readings", device=device.name)

    def row(cable: Part, label: str) -> list[Value]:
        keys = [point.key for point in cable.points.values() if point.label == label]
        return [device.value(key, cable.id) if device.live(cable.id) else None for key in keys]

    cables = [part for part in description.parts.values() if part.kind == "cable"]
    if target.part:
        own = str(description.layout.get(f"{target.part.id}_cables")).split(",")
        cables = [cable for cable in cables if str(cable.index) in own]
    return {
        "time": device.readings[None].time.isoformat(),
        **description.layout,
        "cables": [
            {
                "cable": cable.index,
                "temperatures": row(cable, "temperature_n"),
                "rises": row(cable, "rise_n"),
            }
            for cable in cables
        ],
    }


def _whole(minimum: int, maximum: int) -> probatio.All[int]:
    return probatio.All(probatio.Coerce(int), probatio.Range(minimum, maximum))


def _instant(value: object) -> str:
    """A time with no offset is in Home Assistant's zone."""
    time: datetime = cv.datetime(value)
    return dt_util.as_utc(time).isoformat()


SPEED: Final = _whole(1, 255)
SPEEDS: Final[VolDictType] = {"speed_1": SPEED, "speed_2": SPEED}
PERIOD: Final[VolDictType] = {"from": _instant, "to": _instant}
SETPOINT: Final[VolDictType] = {
    "level": _whole(0, 65535),
    "enabled": cv.boolean,
    "direction": probatio.In(("rising", "falling")),
    "differential": _whole(0, 65535),
}
LIMITS: Final[VolDictType] = {"low_limit": _whole(1, 99), "high_limit": _whole(1, 99)}

ACTIONS: Final[dict[str, tuple[Handler, VolDictType]]] = {
    "load": (_move, SPEEDS),
    "unload": (_move, SPEEDS),
    "oscillate": (_move, {"speed": SPEED}),
    "stop": (_stop, {}),
    "accept_faults": (_accept_faults, {}),
    "set_setpoint": (_set_setpoint, {probatio.Required("setpoint"): _whole(1, 4), **SETPOINT}),
    "set_tap_limits": (_set_tap_limits, LIMITS),
    "preset_tap_changes": (
        _preset_tap_changes,
        {probatio.Required("count"): _whole(0, 99_999_999)},
    ),
    "sync_clock": (_sync_clock, {}),
    "read_archive": (
        _read_archive,
        {
            probatio.Required("archive"): probatio.In(("minute", "hourly", "monthly")),
            **PERIOD,
            "limit": _whole(1, 2000),
        },
    ),
    "read_events": (
        _read_events,
        {
            **PERIOD,
            "after": _whole(0, 2**53),
            "type": cv.string,
            "limit": _whole(1, 500),
            "newest": cv.boolean,
        },
    ),
    "read_silo_profile": (_read_silo_profile, {}),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    for name, (handler, fields) in ACTIONS.items():
        # Every kind of target is let in, so that a wrong one gets an error that explains.
        schema = probatio.Schema({**cv.ENTITY_SERVICE_FIELDS, **fields})
        response = SupportsResponse.ONLY if name.startswith("read_") else SupportsResponse.NONE
        hass.services.async_register(DOMAIN, name, handler, schema, response)
