"""The `devices` of one line."""

from dataclasses import replace
from datetime import tzinfo
from itertools import combinations
from typing import Any

import voluptuous as vol

from bridge.config import fields, schema
from bridge.config.reader import Reader, line_of, typed_key
from bridge.config.silos import read_silos
from bridge.config.tree import Section, Text
from bridge.devices.catalog import MODELS
from bridge.devices.settings import DeviceSettings
from bridge.line.port import PortKind
from bridge.model import Access, Parity
from bridge.protocols.catalog import clash
from bridge.protocols.modbus import BROADCAST


def read_devices(
    reader: Reader, name: str, line: dict[str, Any], zone: tzinfo
) -> tuple[DeviceSettings, ...]:
    """`name` and `line` are the line's id and its valid values."""
    devices = {
        device_id: replace(device, line=name, sets_framing=PortKind.of(line["port"]).sets_framing)
        for device_id, keys in reader.named(line.get("devices"), "device")
        if (device := _device(reader, device_id, keys, line, zone))
    }
    for (first, one), (second, other) in combinations(devices.items(), 2):
        if one.enabled and other.enabled and clash(one.link, other.link):
            reader.complain(
                second.line,
                f"`{second}` and `{first}` on line {first.line} would answer the same frames;"
                " give them different addresses",
            )
    return tuple(devices.values())


def _device(
    reader: Reader, name: Text, section: Section, line: dict[str, Any], zone: tzinfo
) -> DeviceSettings | None:
    typed = typed_key(section, "model")
    try:
        keys = schema.device(schema.MODEL(typed and section[typed]).key)
    except vol.Invalid:
        keys = {key: check for model in MODELS for key, check in schema.device(model).items()}
        keys["protocol"] = fields.text
    values = reader.read(section, keys, ["model", "address"], name.line)
    if "model" not in values or "address" not in values:
        return None
    model = values["model"]
    link = model.link(values["address"], values.get("protocol"))
    if link.address not in (addresses := model.addresses[link.protocol]):
        message = f"`address` takes {addresses[0]} to {addresses[-1]} here, not {link.address}"
        reader.complain(line_of(section, "address"), message)
    kind = PortKind.of(line["port"])
    if not kind.carries(link.protocol):
        remedy = "set the gateway to pass bytes as they are, and use socket:// or rfc2217://"
        reader.complain(
            line_of(section, "protocol" if "protocol" in values else "model"),
            f"`{name}` speaks {link.protocol}, which cannot pass modbus-tcp://; {remedy}",
        )
    serial = {key: (line | values)[key] for key in schema.SERIAL if key in line | values}
    if (
        link.framing.parity is Parity.NINTH_BIT
        and serial.pop("parity", None)
        and "parity" in values
    ):
        message = "Kontakt-1 uses the parity bit to mark the address; remove `parity`"
        reader.complain(line_of(section, "parity"), message)
    places = {key: f"{reader.path}, line {line_of(section, key)}" for key in values}
    device = DeviceSettings(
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
        port=line["port"],
        listening=line.get("mode") == "listen",
        enabled=values.get("enabled", True),
        former_id=values.get("former_id"),
        silos=read_silos(reader, values.get("silos")),
        places=places | {"": f"{reader.path}, under `{name}` on line {name.line}"},
    )
    if model.key != "modbus":
        return device
    if link.address == BROADCAST and device.port and kind is not PortKind.MODBUS_TCP:
        message = "address 0 reaches every device on the wire, and none answers; use 1 to 255"
        reader.complain(line_of(section, "address"), message)
    from bridge.config.modbus.description import described

    return described(reader, section, values, device)
