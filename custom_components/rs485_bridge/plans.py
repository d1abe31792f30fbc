"""The entities that a description asks for, under the ids that discovery gives them."""

from collections.abc import Iterator
from typing import Any, Final

from homeassistant.const import Platform

from .bridge import Bridge
from .contract import Command, Description, Part, Point
from .device import Device
from .entity import Plan
from .naming import Names

TYPES: Final[dict[str | None, tuple[str, ...]]] = {
    Platform.BINARY_SENSOR: ("boolean",),
    Platform.NUMBER: ("number", "integer"),
    Platform.SELECT: ("enum",),
    Platform.SENSOR: ("number", "integer", "enum", "text", "timestamp"),
    Platform.SWITCH: ("boolean",),
    Platform.TEXT: ("text",),
}


def plans(
    bridge: Bridge, device: Device, description: Description, names: Names
) -> Iterator[Plan[Any]]:
    whole = description.whole

    def plan(
        platform: Platform, part: Part, subject: Point | Command | tuple[str, ...]
    ) -> Plan[Any]:
        index: int | None = None
        infix = ""
        match subject:
            case Point(key=key, label=label, index=index, name=english):
                infix = "lock-" if platform is Platform.LOCK else ""
            case Command(key=key, name=english):
                label, infix = key, "command-"
            case _:
                key, label, english = "events", "events", "Events"
        translation_key, name = names.entity(platform, label, index, english)
        return Plan(
            bridge=bridge,
            device=device,
            platform=platform,
            part=part,
            subject=subject,
            key=key,
            unique_id=f"{part.uid}-{infix}{key}",
            device_uid=part.uid if part.own_device else whole.uid,
            translation_key=translation_key,
            name=name if part.own_device else names.within(part, name),
        )

    for part in description.parts.values():
        for point in part.points.values():
            if point.platform and point.type in TYPES.get(point.platform, ()):
                yield plan(Platform(point.platform), part, point)
                if point.lock:
                    yield plan(Platform.LOCK, part, point)
    for command in description.commands.values():
        if command.platform == Platform.BUTTON:
            yield plan(Platform.BUTTON, whole, command)
    if description.events:
        yield plan(Platform.EVENT, whole, description.events)
