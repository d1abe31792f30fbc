"""Carries one entry over, by the rules of the configuration itself."""

import re
from dataclasses import dataclass
from pathlib import Path

import voluptuous as vol

from bridge.config import fields as validators
from bridge.config import tree
from bridge.config.modbus import schema
from bridge.config.modbus.drafts import ONLY_FOR_NUMBERS, Draft, read_draft
from bridge.config.reader import Reader
from bridge.config.schema import Keys
from bridge.config.tree import Node, Section
from bridge.importing.notes import Notes
from bridge.importing.older import modernise, word
from bridge.importing.scalars import Scalar
from bridge.importing.search import KINDS, place_of
from bridge.importing.source import Fields, Source
from bridge.values import quoted

DISPENSABLE = ("device_class", "state_class", "count", "scan_interval")
LIMITS = {"scan_interval": 86400, "delay": schema.LONGEST_DELAY}
OCTAL = re.compile(r"0+[1-7][0-7]+")  # those that differ from their decimal reading
DEFAULT_UNIT = 1
NOT_NEEDED = "`{}` is left out: the bridge has no such key"


class _LeftOutError(Exception):
    def __init__(self, where: Scalar, why: str) -> None:
        super().__init__(why)
        self.where = where


@dataclass(frozen=True)
class Carried:
    unit: int | str  # text where it stands for a secret
    draft: Draft
    place: Scalar
    hexadecimal: bool  # how its address was written


def carry(kind: str, fields: Fields, source: Source, notes: Notes) -> Carried | None:
    """None if it is left out, which the notes then say."""
    try:
        return _Entry(kind, fields, source, notes).carried()
    except _LeftOutError as reason:
        name = fields.get("name", (None, None))[1]
        title = quoted(str(name)) if isinstance(name, Scalar) and not name.secret else "this entry"
        at = "" if reason.where is place_of(fields) else f" (line {reason.where.line})"
        notes.add(place_of(fields), f"{title} is left out: {reason}{at}")
        return None


class _Entry:
    def __init__(self, kind: str, fields: Fields, source: Source, notes: Notes) -> None:
        self._kind, self._source, self._notes = kind, source, notes
        self._place, self._fields = place_of(fields), dict(fields)
        # An anchor or an include brings keys from elsewhere, so they are numbered afresh.
        self._origins: list[tuple[str, Scalar, Node]] = []

    def carried(self) -> Carried:
        kind, fields = self._kind, self._fields
        if kind not in KINDS.values():
            raise _LeftOutError(self._place, f"the bridge has no {kind}")
        modernise(kind, fields)
        if word(fields, "data_type") == "custom" or "structure" in fields:
            why = "the bridge has no custom structures; write a sensor for each of its values"
            raise _LeftOutError(self._place, why)
        unit = self._unit()
        if "unique_id" in fields:
            message = "`unique_id` is left out: the bridge makes new entities, with ids of its own"
            self._notes.add(fields.pop("unique_id")[0], message)
        draft = self._draft(self._section(fields, schema.KINDS[kind]))
        if kind == "sensors" and "precision" in draft.values and "precision" not in fields:
            # Home Assistant's default pays no heed to the scale.
            draft.values["precision"] = 2 if draft.values["data_type"].startswith("float") else 0
        return Carried(unit, draft, self._place, word(fields, "address").startswith("0x"))

    def _unit(self) -> int | str:
        given = [self._fields.pop(n) for n in ("slave", "device_address") if n in self._fields]
        if not given or given[0][1] is None:
            return DEFAULT_UNIT
        key, node = given[0]
        value = self._value("slave", node)
        if isinstance(value, Scalar) and value.unknown:
            return str(value)
        try:
            return int(validators.whole(0, 255)(value))
        except vol.Invalid:
            raise _LeftOutError(key, f"`{key}` takes a whole number from 0 to 255") from None

    def _section(self, fields: Fields, keys: Keys) -> Section:
        section = Section()
        section.line = 0
        for name, (key, node) in fields.items():
            if key.replaces:
                self._notes.add(key, f"`{name}` replaces the one on line {key.replaces}")
            if name not in keys:
                self._notes.add(key, NOT_NEEDED.format(name[:50]))
                continue
            if name == "verify" and (inner := self._source.fields(node)):
                value: Node = self._section(inner, schema.VERIFY)
            else:
                value = self._value(name, node)
            if name != "verify" or isinstance(value, Section):
                self._origins.append((name, key, value))
                section[tree.text(name, len(self._origins))] = value
        return section

    def _value(self, name: str, node: Node) -> Node:
        if isinstance(node, list):
            return [self._value(name, item) for item in node]
        value = self._source.value(name, node)
        if not isinstance(value, Scalar) or value.unknown:
            return value
        if name in ("name", "unit_of_measurement"):
            return value.with_text(" ".join(value.split()))
        text = value.replace("_", "") if value[:1].isdigit() else value
        if OCTAL.fullmatch(text) and not value.quoted:
            self._note_octal(name, value, text)
        if text.isdecimal() and len(text) < 20 and int(text) > LIMITS.get(name, int(text)):
            self._notes.add(value, f"`{name}` is lowered to its limit, {LIMITS[name]}")
            text = str(LIMITS[name])
        return value.with_text(text)

    def _note_octal(self, name: str, value: Scalar, text: str) -> None:
        reading = "its secret" if value.secret else f"{text[:20]} as {int(text[:20], 8)}, that is"
        fact = f"Home Assistant reads {reading} as octal"
        if self._kind == "switches":
            raise _LeftOutError(value, f"{fact}; write `{name}` without leading zeros")
        self._notes.add(value, f"`{name}` is taken as decimal, but {fact}; check which is meant")

    def _draft(self, section: Section) -> Draft:
        """Drops the keys that it can do without, for as long as they are all that is wrong."""
        string = word(self._fields, "data_type") == "string"
        dispensable = {*DISPENSABLE, *ONLY_FOR_NUMBERS} - {"count"} if string else {*DISPENSABLE}
        while True:
            reader = Reader(Path())
            if draft := read_draft(reader, self._kind, section):
                return draft
            number, problem = next(iter(reader.problems))
            name, key, value = self._origins[number - 1] if number else ("", self._place, None)
            values = value if isinstance(value, list) else [value]
            if any(isinstance(each, Scalar) and each.secret for each in values):
                problem = f"the secret for `{name}` does not fit it"
            if name not in dispensable or name not in section:
                raise _LeftOutError(key, problem)
            self._notes.add(key, f"`{name}` is left out: {problem}")
            del section[tree.text(name, number)]
