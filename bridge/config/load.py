"""Reads a configuration file, and lists everything that is wrong with it at once."""

import os
import re
from dataclasses import dataclass
from datetime import UTC, tzinfo
from pathlib import Path

import tzlocal

from bridge.config import schema, tree
from bridge.config.broker import read_broker
from bridge.config.devices import read_devices
from bridge.config.reader import ID, Reader, line_of
from bridge.config.share import read_share
from bridge.config.tree import Section, Text
from bridge.devices.settings import DeviceSettings
from bridge.line.port import PLAIN, Direction, PortKind, PortOptions
from bridge.listening.framing import best_framing
from bridge.mqtt.session import MqttSettings
from bridge.mqtt.topics import BRIDGE
from bridge.share.settings import ShareSettings
from bridge.store.store import Retention
from bridge.textfile import read_text
from bridge.values import quoted

WINDOWS_DEVICE = "\\\\.\\"


class ConfigError(Exception):
    """Its text has a line for each problem."""


@dataclass(frozen=True)
class LineSettings:
    name: str
    port: str
    devices: tuple[DeviceSettings, ...]
    options: PortOptions = PLAIN
    share: ShareSettings | None = None

    @property
    def listening(self) -> bool:
        return self.options.listen is not None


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
    reader = Reader(path)
    try:
        config = _config(reader, tree.parse(source, reader.problems))
    except tree.UnreadableError as error:
        reader.problems.end(error)
    if problems := reader.report():
        raise ConfigError("\n".join(problems))
    return config


def _config(reader: Reader, root: tree.Node) -> Config:
    if not isinstance(root, Section):
        raise tree.UnreadableError(1, "it has no `lines:`; start from config.example.yaml")
    values = reader.read(root.without_anchors(), schema.ROOT, ["lines"], root.line)
    zone = values.get("timezone") or local_zone()
    config = Config(
        read_broker(reader, values.get("mqtt", Section()), values.get("homeassistant", Section())),
        reader.resolved(values.get("data_dir", "data")),
        zone,
        Retention(**reader.read(values.get("retention", Section()), schema.RETENTION)),
        tuple(_line(reader, *entry, zone) for entry in reader.named(values.get("lines"), "line")),
    )
    _check_former_ids(reader, config)
    return config


def _line(reader: Reader, name: Text, section: Section, zone: tzinfo) -> LineSettings:
    values = reader.read(section, schema.LINE, ["port", "devices"], name.line)
    port = values.get("port", "")
    if "://" in port:
        reader.require_unique("port", port.lower().partition("://")[2].rstrip("/"), name)
    elif com := re.fullmatch(r"(?:\\\\\.\\)?(COM[0-9]+):?", port, re.IGNORECASE):
        port = com[1].upper()
        reader.require_unique("port", port, name)
    elif port.startswith(WINDOWS_DEVICE):
        reader.require_unique("port", port.upper(), name)
    elif port:
        port = str(reader.resolved(port))
        reader.require_unique("port", os.path.realpath(port), name)
    devices = read_devices(reader, str(name), values | {"port": port}, zone)
    listening = values.get("mode") == "listen"
    framings = [device.link.framing for device in devices if device.enabled]
    options = PortOptions(
        values.get("direction", Direction.AUTO), best_framing(framings) if listening else None
    )
    if listening and PortKind.of(port) is PortKind.MODBUS_TCP:
        message = "nothing can be overheard over Modbus TCP; use a serial port, or socket://"
        reader.complain(line_of(section, "mode"), message)
    if options.direction is not Direction.AUTO and "://" in port:
        message = "`direction` is for a port of this machine; a gateway switches its own driver"
        reader.complain(line_of(section, "direction"), message)
    share = read_share(reader, name, values["share"]) if "share" in values else None
    if share and listening:
        message = "a line in `mode: listen` sends nothing, so it cannot be shared"
        reader.complain(line_of(section, "share"), message)
    return LineSettings(str(name), port, devices, options, share)


def _check_former_ids(reader: Reader, config: Config) -> None:
    owners = {name: f"the id of `{name}`" for name in (BRIDGE, *config.devices)}
    for device in config.devices.values():
        if (former := device.former_id) is None:
            continue
        line = int(device.place("former_id").rpartition(" ")[2])
        if not ID.fullmatch(former):
            reader.complain(line, f"`former_id` takes a device's earlier id, not {quoted(former)}")
        elif former in owners:
            reader.complain(line, f"`former_id` cannot be `{former}`, which is {owners[former]}")
        owners[former] = f"already the `former_id` of `{device.id}`"


def local_zone() -> tzinfo:
    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError, OSError):
        return UTC
