"""Puts the configuration together: a line for each port, and a device for each unit address."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path

from bridge.config.modbus.entries import entry
from bridge.config.modbus.keys import assign_keys, slug
from bridge.config.modbus.schema import MOST_ENTRIES
from bridge.config.writer import Hex, Row
from bridge.devices.modbus.model import MODEL
from bridge.importing.entries import Carried, carry
from bridge.importing.hubs import Settings, UnusableError
from bridge.importing.notes import Notes
from bridge.importing.scalars import FileError
from bridge.importing.search import Hub, Search, TooLargeError
from bridge.importing.source import Source
from bridge.line.port import PortKind
from bridge.model import Json
from bridge.mqtt.topics import BRIDGE
from bridge.protocols.modbus import BROADCAST


@dataclass
class _Line:
    name: str
    keys: Json
    device_keys: Json
    units: dict[int | str, list[Carried]] = field(default_factory=dict)


def convert(path: Path) -> tuple[Json, list[str]]:
    """The `lines` of a configuration, and the notes. Raises FileError."""
    notes = Notes()
    source = Source(notes)
    try:
        hubs = Search(source, notes).hubs(source.load(path))
    except TooLargeError as error:
        raise FileError(f"{path}: {error}") from None
    lines: dict[str, _Line] = {}
    for hub in hubs:
        _add(hub, lines, source, notes)
    line_ids, device_ids = set[str](), {BRIDGE}
    result = {
        _fresh(line.name, line_ids): line.keys | {"devices": _devices(line, device_ids)}
        for line in lines.values()
        if line.units
    }
    return result, notes.report()


def _add(hub: Hub, lines: dict[str, _Line], source: Source, notes: Notes) -> None:
    settings = Settings(hub, source, notes)
    try:
        own = _Line(settings.name(), settings.line(), settings.device())
    except UnusableError as why:
        notes.add(hub.place, f"this hub is left out with its {len(hub.entries)} entries: {why}")
        return
    settings.note_the_rest()
    if not hub.entries:
        notes.add(hub.place, "this hub is left out: it has no entries")
    line = lines.setdefault(own.keys["port"], own)
    if line is not own:
        notes.add(hub.place, "this hub is joined to an earlier one, which has the same port")
    for kind, fields in hub.entries:
        if carried := carry(kind, fields, source, notes):
            if (
                carried.unit == BROADCAST
                and PortKind.of(line.keys["port"]) is not PortKind.MODBUS_TCP
            ):
                notes.add(carried.place, "left out: address 0 is for broadcasts; correct `slave`")
            elif _size([*line.units.get(carried.unit, ()), carried]) > MOST_ENTRIES:
                notes.add(carried.place, f"left out: a device takes up to {MOST_ENTRIES} entries")
            else:
                line.units.setdefault(carried.unit, []).append(carried)


def _size(entries: list[Carried]) -> int:
    return sum(1 + each.draft.copies for each in entries)


def _devices(line: _Line, taken: set[str]) -> Json:
    devices = {}
    for unit, entries in line.units.items():
        name = line.name or "Modbus"
        name += f" {unit}" if len(line.units) > 1 else ""
        keys = {"model": MODEL.key, "address": unit, "name": name, **line.device_keys}
        devices[_fresh(name, taken)] = keys | _description(entries)
    return devices


def _description(entries: list[Carried]) -> Json:
    pairs = [(each, draft) for each in entries for draft in each.draft.expanded()]
    intervals = [draft.values.get("scan_interval", MODEL.interval) for _, draft in pairs]
    usual = Counter(list(filter(None, intervals)) or [MODEL.interval]).most_common(1)[0][0]
    keys = assign_keys([draft for _, draft in pairs])
    description: Json = {"interval": _plain(usual)}
    for (each, draft), key, interval in zip(pairs, keys, intervals, strict=True):
        row = Row(entry(draft, key, usual).written)
        if each.hexadecimal:
            row["address"] = Hex(row["address"])
        if interval != usual:
            row["scan_interval"] = _plain(interval)
        description.setdefault(draft.kind, []).append(row)
    return description


def _plain(seconds: float) -> float:
    return int(seconds) if seconds == int(seconds) else seconds


def _fresh(name: str, taken: set[str]) -> str:
    stem = slug(name) or MODEL.key
    fresh = next(n for n in chain([stem], (f"{stem}_{n}" for n in count(2))) if n not in taken)
    taken.add(fresh)
    return fresh
