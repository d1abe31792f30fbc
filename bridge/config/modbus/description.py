"""Gathers a device's entries, from the configuration and from the file that it names."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bridge.config import schema, tree
from bridge.config.modbus.drafts import Draft, read_draft
from bridge.config.modbus.entries import entry
from bridge.config.modbus.keys import assign_keys
from bridge.config.modbus.schema import KINDS, MOST_ENTRIES
from bridge.config.reader import Reader, line_of
from bridge.config.tree import Section
from bridge.devices.modbus.entries import ONCE
from bridge.devices.settings import DeviceSettings, RegisterMap
from bridge.textfile import read_text

TOO_MANY = f"a device takes up to {MOST_ENTRIES} entries; remove those that you do not need"


@dataclass(frozen=True)
class _Contents:
    drafts: list[Draft] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)


def described(
    reader: Reader, section: Section, values: dict[str, Any], device: DeviceSettings
) -> DeviceSettings:
    """The device with its entries. `section` is its own, and `values` are the valid ones."""
    shared = _Contents()
    if "description" in values:
        shared = _shared(reader, values["description"], line_of(section, "description"))
    drafts = _drafts(reader, section, values, shared.drafts)
    for draft in drafts:
        for key in draft.values.keys() & {"slave", "device_address"}:
            if draft.values[key] != device.link.address:
                message = (
                    f"`{key}` is {draft.values[key]}, and `{device.id}` has the address"
                    f" {device.link.address}; give each address a device, and remove `{key}`"
                )
                draft.complain(key, message)
    keys = assign_keys(drafts)
    entries = [entry(*pair, device.interval) for pair in zip(drafts, keys, strict=True)]
    facts = shared.values | values
    # A sweep comes as often as the most frequent entry needs one.
    intervals = {each.interval for each in entries} - {ONCE}
    return replace(
        device,
        interval=min(intervals, default=device.interval),
        register_map=RegisterMap(tuple(entries), facts.get("manufacturer"), facts.get("product")),
    )


def _shared(reader: Reader, name: str, line: int) -> _Contents:
    """A file is read once, however many devices name it."""
    path = reader.resolved(name)
    if path not in reader.included:
        try:
            source = read_text(path)
        except ValueError as error:
            reader.complain(line, f"`description`: {path}: {error}")
            return _Contents()
        own = Reader(path)
        reader.included[path] = own, _read_file(own, source, path)
    contents: _Contents = reader.included[path][1]
    return contents


def _read_file(reader: Reader, source: str, path: Path) -> _Contents:
    try:
        root = tree.parse(source, reader.problems)
        if not isinstance(root, Section) or root.keys() & {"modbus", "type"}:
            raise tree.UnreadableError(
                1,
                f"a description holds {', '.join(KINDS)}. For a file from Home Assistant, run"
                f" `rs485-bridge import {path.name}`",
            )
        values = reader.read(root.without_anchors(), schema.DESCRIPTION)
        return _Contents(_drafts(reader, root, values, []), values)
    except tree.UnreadableError as error:
        reader.problems.end(error)
        return _Contents()


def _drafts(
    reader: Reader, owner: Section, values: dict[str, Any], earlier: list[Draft]
) -> list[Draft]:
    drafts = list(earlier)
    for kind in KINDS:
        if len(values.get(kind, ())) > MOST_ENTRIES:
            reader.complain(line_of(owner, kind), TOO_MANY)
            return []
        for section in values.get(kind, ()):
            if draft := read_draft(reader, kind, section):
                drafts += draft.expanded()
            if len(drafts) > MOST_ENTRIES:
                reader.complain(section.line, TOO_MANY)
                return []
    return drafts
