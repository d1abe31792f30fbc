"""A device's description as JSON, as far as its `access` allows."""

from functools import lru_cache

from bridge.devices.state import State
from bridge.model import Access, Category, Command, Json, Kind, Part, Point
from bridge.mqtt.topics import Topics

CONTROLS = {
    Kind.NUMBER: "number",
    Kind.INTEGER: "number",
    Kind.BOOLEAN: "switch",
    Kind.ENUM: "select",
    Kind.TEXT: "text",
}


def describe(state: State, topics: Topics, original_id: str) -> Json:
    settings, description = state.settings, state.description
    unusual = {"former_id": settings.former_id, "listening": settings.listening or None}
    if original_id != settings.id:
        unusual |= {"original_id": original_id, "original_slug": topics.slug(original_id)}
    return {
        "id": settings.id,
        "uid": topics.uid(original_id),
        "slug": topics.slug(settings.id),
        "name": settings.name,
        "model": settings.model,
        "line": settings.line,
        "access": str(settings.access),
        "expire_after": state.expire_after,
        "identity": present(vars(description.identity)),
        "layout": dict(description.layout),
        "points": [_point(point, settings.access) for point in description.points],
        "parts": [_part(part, state, topics, original_id) for part in description.parts],
        "commands": [_command(c) for c in description.commands if c.access <= settings.access],
        "events": list(description.events),
        **present(unusual),
    }


def present(members: Json) -> Json:
    return {key: value for key, value in members.items() if value is not None}


def _part(part: Part, state: State, topics: Topics, original_id: str) -> Json:
    kind, _, which = part.key.partition("_")
    return {
        "id": part.key,
        "uid": topics.uid(original_id, part.key),
        "slug": topics.slug(state.settings.id, part.key),
        "name": part.name,
        "label": f"{kind}_n",
        "index": int(which) if which.isdigit() else which,
        "own_device": part.own_device,
        "points": [_point(point, state.settings.access) for point in part.points],
    }


def _value(point: Point) -> Json:
    return {
        "key": point.key,
        "name": point.name,
        "type": point.kind.value,
        "unit": point.unit,
        "min": point.minimum,
        "max": point.maximum,
        "step": point.step,
        "options": list(point.options) or None,
    }


@lru_cache(maxsize=2048)
def _point(point: Point, access: Access) -> Json:
    writable = point.write is not None and point.write <= access
    reader = "binary_sensor" if point.kind is Kind.BOOLEAN else "sensor"
    # Home Assistant allows the category "config" only on what can be changed.
    category = Category.DIAGNOSTIC if point.category and not writable else point.category
    # A risky point starts disabled for fear of its control. Its sensor is harmless.
    enabled = point.enabled or (point.risky and not writable)
    return present(
        _value(point)
        | {
            "label": point.label,
            "index": point.index,
            "precision": point.precision,
            "device_class": point.device_class,
            "state_class": point.state_class,
            "category": category,
            "writable": writable or None,
            "access": str(point.write) if writable else None,
            "local": point.local or None,
            "alarm": point.alarm or None,
            "platform": (CONTROLS[point.kind] if writable else reader) if point.entity else None,
            "enabled": None if enabled else False,
            "risky": (point.risky and writable) or None,
            "lock": (point.lock and writable) or None,
        }
    )


def _command(command: Command) -> Json:
    arguments = [
        present(_value(point) | {"required": point.required or None, "default": point.default})
        for point in command.arguments
    ]
    flags = ("motion", "stop", "destructive", "local")
    return present(
        {
            "key": command.key,
            "name": command.name,
            "access": str(command.access),
            "arguments": arguments,
            "category": command.category,
            "platform": "button" if command.button else None,
            "enabled": None if command.enabled else False,
            **{flag: True for flag in flags if getattr(command, flag)},
        }
    )
