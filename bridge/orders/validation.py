"""Checks an order against the device's description."""

import difflib
from collections.abc import Iterable
from typing import Any

from bridge.devices.state import State
from bridge.model import Access, Code, Command, CommandError, Json, Point
from bridge.orders.order import Bare, Order
from bridge.values import checked, parsed, quoted

LONGEST_LIST = 12


def command_of(order: Order, state: State) -> Command | None:
    commands = state.description.commands if order.action == "command" else ()
    return next((command for command in commands if command.key == order.name), None)


def validate_set(order: Order, state: State) -> tuple[Point, Any]:
    """The point and its new value. Raises CommandError."""
    reading = state.readings.get(order.part)
    if reading is None:
        raise _unknown("part", str(order.part), filter(None, state.readings), state)
    point = reading.points.get(order.name)
    if point is None or point.write is None:
        writable = (key for key, point in reading.points.items() if point.write is not None)
        raise _unknown("writable key", order.name, writable, state)
    if set(order.arguments) - {"confirm"} != {"value"}:
        raise CommandError(Code.INVALID, 'send a bare value, or {"value": …, "id": …}')
    value = _value(point, order.arguments["value"], state)
    require_access(point.write, order, state)
    return point, value


def validate_command(order: Order, state: State) -> tuple[Command, Json]:
    """The command and all of its arguments. Raises CommandError."""
    if order.part is not None:
        raise CommandError(Code.INVALID, "commands go to the device, not to one of its parts")
    command = command_of(order, state)
    if command is None:
        raise _unknown("command", order.name, (c.key for c in state.description.commands), state)
    given = dict(order.arguments)
    confirmed = given.pop("confirm", None) is True
    arguments = {}
    for point in command.arguments:
        if point.key in given:
            arguments[point.key] = _value(point, given.pop(point.key), state)
        elif point.required:
            raise CommandError(Code.INVALID, f"{command.key} needs the argument {point.key}")
        else:
            arguments[point.key] = point.default
    if given:
        known = ", ".join(arguments) or "none"
        raise CommandError(
            Code.INVALID, f"{command.key} has no argument {quoted(min(given))}; it takes {known}"
        )
    require_access(command.access, order, state)
    if command.destructive and not confirmed:
        raise CommandError(Code.INVALID, f'{command.key} cannot be undone; add "confirm": true')
    return command, arguments


def _value(point: Point, value: object, state: State) -> Any:
    try:
        if isinstance(value, Bare):
            return parsed(point, str(value), state.settings.timezone)
        return checked(point, value, state.settings.timezone)
    except ValueError as error:
        raise CommandError(Code.INVALID, str(error)) from None


def require_access(access: Access, order: Order, state: State) -> None:
    settings = state.settings
    if access > settings.access:
        raise CommandError(
            Code.FORBIDDEN,
            f"{order.name} needs `access: {access}`, and {settings.id} has `{settings.access}`",
        )


def _unknown(what: str, name: str, known: Iterable[str], state: State) -> CommandError:
    if not state.surveyed and what != "command":
        return CommandError(Code.OFFLINE, f"{state.settings.id} has not answered yet")
    names = list(known)
    if len(names) > LONGEST_LIST:
        names = [*difflib.get_close_matches(name[:64], names, LONGEST_LIST, 0), "…"]
    return CommandError(
        Code.INVALID, f"there is no {what} {quoted(name)}; there are: {', '.join(names) or 'none'}"
    )
