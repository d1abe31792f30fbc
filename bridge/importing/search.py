"""Finds the hubs and their entries, wherever people keep them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from bridge.config.tree import Node, Section
from bridge.importing.notes import Notes
from bridge.importing.scalars import Scalar, first_key
from bridge.importing.source import Fields, Source

KINDS = {"sensor": "sensors", "binary_sensor": "binary_sensors", "switch": "switches"}
OTHER_KINDS = {"climate": "climates", "cover": "covers", "light": "lights", "fan": "fans"}
LISTS = (*KINDS.values(), *OTHER_KINDS.values())
PLATFORM_LISTS = ("registers", "coils", "inputs")  # until 2021.4, under `platform: modbus`
DEEPEST_PACKAGE = 4
MOST_ENTRIES = 20_000


class TooLargeError(Exception):
    pass


@dataclass
class Hub:
    place: Scalar
    settings: Fields
    entries: list[tuple[str, Fields]] = field(default_factory=list)  # each with its kind


class Search:
    def __init__(self, source: Source, notes: Notes) -> None:
        self._source, self._notes = source, notes
        self._hubs: list[Hub] = []
        self._loose: list[tuple[str, Fields]] = []  # entries that stand outside their hub
        self._seen = 0

    def hubs(self, root: Node) -> list[Hub]:
        """Raises TooLargeError."""
        self._anything(root, 0)
        for kind, entry in self._loose:
            self._owner(entry).entries.append((kind, entry))
        return self._hubs

    def _anything(self, node: Node, depth: int) -> None:
        for section in self._sections(node):
            fields = self._source.fields(section)
            if "platform" in fields:
                self._platform(None, fields)
            elif fields.keys() & {"address", "register", "coil"} and "name" in fields:
                self._loose.append((_kind_by_keys(fields), fields))
            elif "modbus" not in fields and (
                fields.keys() & LISTS or {"type", "port"} <= {*fields}
            ):
                self._hub(section)
            else:
                self._package(fields, depth)

    def _package(self, fields: Fields, depth: int) -> None:
        for name, (key, value) in fields.items():
            domain = name.partition(" ")[0]
            if domain == "modbus":
                if key.replaces:
                    message = f"left out: `modbus` on line {key.replaces}, which this one replaces"
                    self._notes.add(key, message)
                for section in self._sections(value):
                    self._hub(section)
            elif domain in KINDS | OTHER_KINDS:
                for section in self._sections(value):
                    self._platform((KINDS | OTHER_KINDS)[domain], self._source.fields(section))
            elif depth < DEEPEST_PACKAGE and name in ("homeassistant", "packages"):
                inner = self._source.fields(value)
                packages = [inner[each][1] for each in inner] if name == "packages" else [value]
                for package in packages:
                    self._package(self._source.fields(package), depth + 1)
            elif not depth and isinstance(value, Section) and "modbus" in value:
                self._package(self._source.fields(value), depth + 1)  # a package under its name

    def _hub(self, section: Section) -> None:
        hub = Hub(first_key(section), self._source.fields(section))
        for kind in LISTS:
            if kind in hub.settings:
                key, value = hub.settings.pop(kind)
                if key.replaces:
                    message = f"left out: `{kind}` on line {key.replaces}, which this one replaces"
                    self._notes.add(key, message)
                hub.entries += [(kind, self._source.fields(s)) for s in self._sections(value)]
        self._hubs.append(hub)

    def _platform(self, kind: str | None, fields: Fields) -> None:
        if fields.pop("platform", (None, None))[1] != "modbus":
            return
        lists = [fields.pop(name)[1] for name in PLATFORM_LISTS if name in fields]
        for entry in [self._source.fields(each) for each in self._sections(lists)] or [{}]:
            if whole := entry | {name: pair for name, pair in fields.items() if name not in entry}:
                self._loose.append((kind or _kind_by_keys(whole), whole))

    def _owner(self, entry: Fields) -> Hub:
        """The hub that it names, or else the only one, or else one whose port is unknown."""
        named = entry.pop("hub", None)
        name = named and named[1]
        for hub in self._hubs:
            own = hub.settings.get("name", (None, None))[1]
            if own == name or (name is None and len(self._hubs) == 1):
                return hub
        self._hubs.append(Hub(place_of(entry), {"name": named} if named else {}))
        return self._hubs[-1]

    def _sections(self, node: Node) -> Iterator[Section]:
        for section in self._source.sections(node):
            self._seen += 1
            if self._seen > MOST_ENTRIES:
                raise TooLargeError(f"with its includes, it has more than {MOST_ENTRIES} entries")
            yield section


def place_of(fields: Fields) -> Scalar:
    return next(iter(fields.values()))[0]


def _kind_by_keys(fields: Fields) -> str:
    """For a bare list. What shows no sign of another kind is a sensor, which writes nothing."""
    if "target_temp_register" in fields:
        return "climates"
    if fields.keys() & {"status_register", "state_open", "state_closed"}:
        return "covers"
    if fields.keys() & {"write_type", "command_on", "command_off", "verify"}:
        return "switches"
    table = fields.get("input_type", (None, None))[1]
    return (
        "binary_sensors" if "coil" in fields or table in ("coil", "discrete_input") else "sensors"
    )
