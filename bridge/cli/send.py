"""`rs485-bridge send`."""

import json
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress

from bridge.cli.common import BadInput, config_argument, configuration, device_of, run_or_explain
from bridge.config.load import Config
from bridge.devices.catalog import MODELS
from bridge.devices.modbus.points import describe
from bridge.devices.raw import READ_REGISTERS
from bridge.devices.settings import DeviceSettings
from bridge.model import Code, CommandError, Description, Json, Kind, Point
from bridge.mqtt.remote import RESULT_LIMIT, reach
from bridge.values import HEXADECIMAL, parsed, quoted

LONGEST_COMMAND = 660.0  # auto-configuration


@click.command(context_settings={"ignore_unknown_options": True})
@config_argument
@click.argument("target", metavar="DEVICE[/PART]")
@click.argument("name", metavar="KEY|COMMAND")
@click.argument("words", metavar="[VALUE | ARGUMENT=VALUE...]", nargs=-1)
@click.option("--confirm", is_flag=True, help="Allow a command that cannot be undone.")
@click.option("--id", "request_id", help="An id that has been used gets its first result again.")
def send(
    path: Path,
    target: str,
    name: str,
    words: tuple[str, ...],
    confirm: bool,
    request_id: str | None,
) -> None:
    """Change a setting or run a command, through a running bridge.

    \b
      rs485-bridge send config.yaml tanks/tank_1 setpoint_1 5200
      rs485-bridge send config.yaml loader load speed_1=40 speed_2=60
      rs485-bridge send config.yaml loader stop
      rs485-bridge send config.yaml meter read_registers address=0x5000 count=4
    """
    config = configuration(path)
    device, _, part = target.partition("/")
    everything = _offered(device_of(config, device))
    if not all(word.replace("_", "").isalnum() for word in filter(None, (part, name))) or not name:
        raise BadInput("a part, a key or a command is made of letters, digits and _")
    if command := next((command for command in everything.commands if command.key == name), None):
        route, arguments = f"command/{name}", _arguments(words, command.arguments)
        if command.destructive and not confirm:
            raise BadInput(f"{name} cannot be undone; add --confirm")
        arguments |= {"confirm": True} if command.destructive else {}
    elif name == READ_REGISTERS.key:
        raise BadInput(f"{device} does not speak Modbus, so it has no registers to read")
    elif len(words) == 1:
        points = chain(everything.points, *(each.points for each in everything.parts))
        point = next((point for point in points if point.key == name), None)
        route, arguments = f"set/{name}", {"value": _typed(point, words[0])}
    else:
        commands = ", ".join(command.key for command in everything.commands)
        raise BadInput(f"give a key and one value, or one of {device}'s commands: {commands}")
    route = f"{part}/{route}" if part else route
    run_or_explain(_send(config, device, route, arguments, request_id))


def _offered(device: DeviceSettings) -> Description:
    """All that it may have, as the configuration does not tell its firmware or its parts."""
    everything: Description = MODELS[device.model].everything
    commands = [READ_REGISTERS] if device.link.protocol == "modbus" else []
    return replace(
        everything,
        points=(*everything.points, *describe(device.register_map).points),
        commands=tuple(dict.fromkeys((*everything.commands, *commands))),
    )


def _arguments(words: tuple[str, ...], points: tuple[Point, ...]) -> Json:
    arguments = {}
    for word in words:
        key, equals, text = word.partition("=")
        if not equals:
            raise BadInput(f"write each argument as NAME=VALUE, not {quoted(word)}")
        if key in arguments:
            raise BadInput(f"{quoted(key)} is given twice")
        arguments[key] = _typed(next((point for point in points if point.key == key), None), text)
    return arguments


def _typed(point: Point | None, text: str) -> Any:
    """What does not fit its point goes as it is, and the bridge says what is allowed."""
    if point and point.kind in (Kind.TEXT, Kind.TIMESTAMP):
        return text
    if point and point.kind is Kind.INTEGER and HEXADECIMAL.fullmatch(text):
        return int(text, 16)
    with suppress(ValueError):
        if point:
            return parsed(point, text)
    with suppress(ValueError, RecursionError):
        value = json.loads(text)
        json.dumps(value, allow_nan=False)
        return value
    return text


async def _send(
    config: Config, device: str, route: str, arguments: Json, request_id: str | None
) -> None:
    lengthy = route == "command/auto_configure"
    async with reach(config.mqtt) as remote:
        with Progress(console=Console(stderr=True), transient=True, disable=not lengthy) as bar:
            if lengthy:
                task = bar.add_task("Auto-configuration", total=100)
                remote.changed = lambda: bar.update(
                    task, completed=remote.document(device, "state").get("configuration_progress")
                )
                await remote.follow(device)
            limit = LONGEST_COMMAND if lengthy else RESULT_LIMIT
            try:
                data = await remote.ask(device, route, arguments, request_id, limit)
            except CommandError as error:
                if error.code is Code.INVALID:
                    raise BadInput(f"{error.code}: {error}") from None
                raise
    click.echo(json.dumps(data, ensure_ascii=False))
