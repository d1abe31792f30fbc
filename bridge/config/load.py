"""Reads a configuration file, and lists everything that is wrong with it at once."""

import os
import re
import ssl
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from itertools import combinations
from pathlib import Path
from typing import Any

import tzlocal
import voluptuous as vol

from bridge.config import fields, schema, tree
from bridge.config.tree import Section, Text
from bridge.devices.catalog import MODELS
from bridge.devices.settings import DeviceSettings
from bridge.line.openers import sets_framing
from bridge.model import Access, Parity
from bridge.mqtt.connect import tls_context
from bridge.mqtt.session import MqttSettings
from bridge.mqtt.topics import BRIDGE
from bridge.store.store import Retention
from bridge.textfile import read_text
from bridge.values import quoted

ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,47}")
MOST_DEVICES = 255  # on one line
MOST_PROBLEMS = 50


class ConfigError(Exception):
    """Its text has a line for each problem."""


@dataclass(frozen=True)
class LineSettings:
    name: str
    port: str
    devices: tuple[DeviceSettings, ...]


@dataclass(frozen=True)
class Config:
    mqtt: MqttSettings
    data_dir: Path
    timezone: tzinfo
    retention: Retention
    lines: tuple[LineSettings, ...]

    @property
    def devices(self) -> dict[str, DeviceSettings]:
        return {device.id: device for line in self.lines for device in line.devices}


def load(path: Path) -> Config:
    try:
        source = read_text(path)
    except ValueError as error:
        raise ConfigError(f"{path}: {error}") from None
    return loads(source, path)


def loads(source: str, path: Path) -> Config:
    """`path` names the file in messages, and is where relative paths start."""
    reader = _Reader(path)
    try:
        config = reader.config(tree.parse(source, reader.problems))
    except tree.UnreadableError as error:
        reader.problems.append((error.line, str(error)))
    if reader.problems:
        problems = sorted(dict.fromkeys(reader.problems), key=lambda problem: problem[0])
        raise ConfigError("\n".join(f"{path}:{line}: {message}" for line, message in problems))
    return config


class _Reader:
    def __init__(self, path: Path) -> None:
        self.problems: tree.Problems = []
        self._path = path
        self._seen: dict[tuple[str, str], Text] = {}

    def config(self, root: tree.Node) -> Config:
        if not isinstance(root, Section):
            raise tree.UnreadableError(1, "it has no `lines:`; start from config.example.yaml")
        # Keys that start with x- or a dot only hold anchors.
        for key in [key for key in root if key.startswith(("x-", "."))]:
            del root[key]
        values = self._read(root, schema.ROOT, ["lines"], root.line)
        zone = values.get("timezone") or local_zone()
        lines = [self._line(*entry, zone) for entry in self._named(values.get("lines"), "line")]
        return Config(
            self._mqtt(values.get("mqtt", Section()), values.get("homeassistant", Section())),
            self._resolved(values.get("data_dir", "data")),
            zone,
            Retention(**self._read(values.get("retention", Section()), schema.RETENTION)),
            tuple(lines),
        )

    def _complain(self, line: int, message: str) -> None:
        if len(self.problems) >= MOST_PROBLEMS:
            raise tree.UnreadableError(line, "there are more problems; fix these first")
        self.problems.append((line, message))

    def _read(
        self, section: Section, keys: schema.Keys, required: list[str] | None = None, line: int = 1
    ) -> dict[str, Any]:
        """The values that are valid. The others become problems."""
        values: dict[str, Any] = {}
        spellings, missing = {fields.squeezed(key): key for key in keys}, list(required or ())
        for typed, node in section.items():
            key = spellings.get(fields.squeezed(typed))
            if key is None:
                self._complain(typed.line, _unknown(typed, keys))
            elif node is not None:
                missing = [name for name in missing if name != key]
                try:
                    values[key] = vol.Schema(keys[key])(node)
                except vol.Invalid as error:
                    self._complain(typed.line, f"`{key}` {error.msg}")
        for key in missing:
            self._complain(line, f"`{key}` is missing")
        return values

    def _named(self, section: Section | None, what: str) -> Iterator[tuple[Text, Section]]:
        if section is not None and not 0 < len(section) <= MOST_DEVICES:
            self._complain(section.line, f"give from 1 to {MOST_DEVICES} {what}s here")
            return
        for name, node in (section or Section()).items():
            if not ID.fullmatch(name) or (what == "device" and name.lower() == BRIDGE):
                self._complain(
                    name.line,
                    f"{quoted(str(name))} cannot be a {what}'s id, which goes into topics: use up"
                    " to 48 Latin letters, digits, _ and -, other than `bridge`. A device's `name`"
                    " takes any text",
                )
            self._require_unique(f"{what} id", re.sub("[-_]+", "_", name.lower()), name)
            if isinstance(node, Section):
                yield name, node
            else:
                self._complain(
                    name.line, f"{what} {quoted(str(name))} takes indented keys and values"
                )

    def _require_unique(self, what: str, value: str, owner: Text) -> None:
        if (first := self._seen.get((what, value))) is not None:
            message = f"`{owner}` has the same {what} as `{first}` on line {first.line}"
            self._complain(owner.line, message)
        self._seen.setdefault((what, value), owner)

    def _resolved(self, path: str) -> Path:
        return self._path.parent.absolute() / os.path.expanduser(path)  # noqa: PTH111

    def _mqtt(self, mqtt: Section, home_assistant: Section) -> MqttSettings:
        values = self._read(mqtt, schema.MQTT) | self._read(home_assistant, schema.HOME_ASSISTANT)
        files = {
            key: self._resolved(values[key])
            for key in ("ca", "certificate", "key")
            if key in values
        }
        server = values.pop("server", {})
        settings = MqttSettings(**values | server | files)
        if settings.password is not None and settings.username is None:
            self._complain(_line_of(mqtt, "password"), "`password` needs a `username`")
        if settings.key and not settings.certificate:
            self._complain(_line_of(mqtt, "key"), "`key` needs a `certificate`")
        unreadable = [key for key, path in files.items() if not os.access(path, os.R_OK)]
        for key in unreadable:
            self._complain(_line_of(mqtt, key), f"cannot read {files[key]}")
        if files and not unreadable:
            line = _line_of(mqtt, next(iter(files)))
            if not settings.tls:
                self._complain(line, "certificates need a `server` that starts with mqtts://")
            try:
                tls_context(settings)
            except (ssl.SSLError, OSError) as error:
                self._complain(
                    line, f"the certificates or the key are not usable PEM files ({error})"
                )
        return settings

    def _line(self, name: Text, section: Section, zone: tzinfo) -> LineSettings:
        values = self._read(section, schema.LINE, ["port", "devices"], name.line)
        port = values.get("port", "")
        if port and "://" not in port:
            port = str(self._resolved(port))
        if port:
            self._require_unique("port", port if "://" in port else os.path.realpath(port), name)
        devices = {
            device_id: replace(device, line=str(name), sets_framing=sets_framing(port))
            for device_id, keys in self._named(values.get("devices"), "device")
            if (device := self._device(device_id, keys, values, zone))
        }
        for (first, one), (second, other) in combinations(devices.items(), 2):
            if one.link.clashes(other.link):
                self._complain(
                    second.line,
                    f"`{second}` and `{first}` on line {first.line} would answer the same frames;"
                    " give them different addresses",
                )
        return LineSettings(str(name), port, tuple(devices.values()))

    def _device(
        self, name: Text, section: Section, line: dict[str, Any], zone: tzinfo
    ) -> DeviceSettings | None:
        typed = next((node for key, node in section.items() if _is(key, "model")), None)
        try:
            keys = schema.device(schema.MODEL(typed).key)
        except vol.Invalid:
            keys = {key: check for model in MODELS for key, check in schema.device(model).items()}
            keys["protocol"] = fields.text
        values = self._read(section, keys, ["model", "address"], name.line)
        if "model" not in values or "address" not in values:
            return None
        model = values["model"]
        link = model.link(values["address"], values.get("protocol"))
        if link.address not in (addresses := model.addresses[link.protocol]):
            message = f"`address` takes {addresses[0]} to {addresses[-1]} here, not {link.address}"
            self._complain(_line_of(section, "address"), message)
        serial = {key: (line | values)[key] for key in schema.SERIAL if key in line | values}
        if (
            link.framing.parity is Parity.NINTH_BIT
            and serial.pop("parity", None)
            and "parity" in values
        ):
            message = "Kontakt-1 uses the parity bit to mark the address; remove `parity`"
            self._complain(_line_of(section, "parity"), message)
        places = {str(key).lower(): f"{self._path}, line {key.line}" for key in section}
        return DeviceSettings(
            id=str(name),
            model=model.key,
            name=values.get("name") or str(name),
            line="",
            link=replace(link, framing=replace(link.framing, **serial)),
            interval=values.get("interval", model.interval),
            timeout=values.get("timeout"),
            access=values.get("access", Access.CONTROL),
            timezone=zone,
            options={point.key: values.get(point.key, point.default) for point in model.options},
            places=places | {"": f"{self._path}, under `{name}` on line {name.line}"},
        )


def _is(typed: str, key: str) -> bool:
    return fields.squeezed(typed) == fields.squeezed(key)


def _line_of(section: Section, key: str) -> int:
    return next((typed.line for typed in section if _is(typed, key)), section.line)


def _unknown(typed: str, keys: schema.Keys) -> str:
    if ":" in typed:  # what follows may be a password
        return f"put a space after {quoted(typed.partition(':')[0] + ':')}"
    return f"there is no key {quoted(str(typed))} here; {fields.nearest(typed, keys)}"


def local_zone() -> tzinfo:
    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError, OSError):
        return UTC
