"""The live table that `watch` and `demo` show."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from bridge.config.load import Config
from bridge.model import Json
from bridge.mqtt.remote import Remote
from bridge.mqtt.topics import BRIDGE

REDRAW = 0.25
REPRINT = 1.0  # where the output is a file or a pipe
GAP = "   "


def board(config: Config, remote: Remote) -> RenderableType:
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column()
    for device in config.devices.values():
        description = remote.document(device.id, "description")
        model = description.get("identity", {}).get("model", device.model)
        title = Text.assemble(
            (device.name, "bold"), " ", ("" if model in device.name else model, "dim")
        )
        rows = (
            _device(remote, device.id, description) if device.enabled else [Text("disabled", "dim")]
        )
        table.add_row(title, Group(*rows))
    lines = remote.document(BRIDGE, "state").get("lines", {}) if remote.online(BRIDGE) else {}
    for name, line in lines.items():
        health = Text(line["detail"], "red") or Text(_traffic(line), "dim")
        table.add_row(Text(f"line {name}", "dim"), health)
    return table


def complete(config: Config, remote: Remote) -> bool:
    return all(remote.online(each.id) for each in config.devices.values() if each.enabled)


async def show(config: Config, remote: Remote, footer: RenderableType = "") -> None:
    """Until cancelled. Raises ConnectionError if the broker goes away."""
    console, ended = Console(), asyncio.ensure_future(remote.session.ended())
    try:
        if console.is_terminal:
            with Live(console=console, auto_refresh=False) as live:
                while not ended.done():
                    live.update(Group(board(config, remote), footer), refresh=True)
                    await asyncio.sleep(REDRAW)
        else:
            console.print(footer, soft_wrap=True)
            while not ended.done():
                console.print(board(config, remote), "")
                await asyncio.sleep(REPRINT if complete(config, remote) else REPRINT / 2)
    finally:
        ended.cancel()
    raise ConnectionError(f"lost the broker: {ended.result()}")


def _traffic(line: Json) -> str:
    if line["load"] is None:  # until the first report, the counts are those of the start
        return "measuring its load"
    return f"load {line['load']:.0f}%, {line['exchanges']} exchanges, {line['errors']} errors"


def _device(remote: Remote, device: str, description: Json) -> Iterator[RenderableType]:
    state = remote.document(device, "state")
    if not remote.online(BRIDGE):
        yield Text("the bridge is not running", "red")
    elif not description:
        yield Text("no answer yet", "yellow")
    elif not remote.online(device):
        yield Text("offline", "red")
    elif not _is_fresh(state, description):
        yield Text("no recent reading", "red")
    else:
        if summary := _summary(description["points"], state):
            yield summary
        if description["parts"]:
            yield _parts(remote, device, description["parts"])


def _is_fresh(state: Json, description: Json) -> bool:
    with suppress(KeyError, TypeError, ValueError):
        age = time.time() - datetime.fromisoformat(state["time"]).timestamp()
        return bool(age < description["expire_after"])
    return False


def _shown(points: list[Json]) -> list[Json]:
    """The values of daily interest: all that the user described, and no settings or diagnostics."""
    return [p for p in points if _is_custom(p) or _is_daily(p)]


def _is_custom(point: Json) -> bool:
    return point.get("label") == "custom"


def _is_daily(point: Json) -> bool:
    return "platform" in point and point.get("enabled", True) and "category" not in point


def _flags(points: list[Json], state: Json) -> list[Text]:
    return [
        Text(f"! {point['name']}", "bold red")
        if point.get("alarm")
        else Text(point["name"], "cyan")
        for point in points
        if point["type"] == "boolean" and state.get(point["key"])
    ]


def _value(point: Json, state: Json) -> str:
    value = state.get(point["key"])
    if value is None:
        return "—"
    if isinstance(value, bool):
        return "on" if value else "off"
    return (
        f"{value:.{point['precision']}f}"
        if "precision" in point and isinstance(value, float)
        else str(value)
    )


def _summary(points: list[Json], state: Json) -> Text:
    def is_listed(point: Json) -> bool:
        if _is_custom(point):
            return not (point.get("alarm") and state.get(point["key"]))
        has_value = state.get(point["key"]) not in (None, "")
        return point["type"] != "boolean" and (point is points[0] or has_value)

    values = [
        Text.assemble(
            (f"{point['name']} ", "dim"), f"{_value(point, state)} {point.get('unit', '')}".strip()
        )
        for point in filter(is_listed, _shown(points))
    ]
    flags = [p for p in points if p.get("alarm") or (_is_daily(p) and not _is_custom(p))]
    items = [*values, *_flags(flags, state)]
    for item in items:
        item.plain = item.plain.replace(" ", "\xa0")  # so that a line breaks only between items
    return Text(GAP).join(items)


def _parts(remote: Remote, device: str, parts: list[Json]) -> Table:
    states = [remote.document(device, "state", part["id"]) for part in parts]
    keys = ("level", "volume", "percent", "status", "temperature", "minimum", "mean", "maximum")
    columns = [point for point in parts[0]["points"] if point["key"] in keys]
    table = Table(box=None, pad_edge=False, header_style="dim", padding=(0, 1))
    for heading in ("", *(point["name"] for point in columns), ""):
        table.add_column(
            heading.replace("Temperature", "Temp."), justify="right" if heading else "left"
        )
    for part, state in zip(parts, states, strict=True):
        own = {point["key"]: point for point in part["points"]}
        cells = [own[column["key"]] for column in columns]
        values = (Text(f"{_value(p, state)}\xa0{p.get('unit', '')}".strip()) for p in cells)
        table.add_row(
            Text(part["name"]), *values, Text(" ").join(_flags(_shown(part["points"]), state))
        )
    return table
