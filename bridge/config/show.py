"""The effective configuration, in the form of the file, with its secrets masked."""

from dataclasses import asdict
from zoneinfo import available_timezones

from bridge.config.load import Config, LineSettings
from bridge.config.writer import Row
from bridge.devices.modbus.entries import ONCE
from bridge.devices.settings import DeviceSettings
from bridge.line.port import Direction
from bridge.model import Json, Parity
from bridge.mqtt.description import present
from bridge.share.settings import ShareSettings

MASK = "********"


def effective(config: Config) -> Json:
    mqtt = config.mqtt
    files = {"ca": mqtt.ca, "certificate": mqtt.certificate, "key": mqtt.key}
    zone = str(config.timezone)  # this machine's own may have no name
    named = zone.startswith("UTC") or zone in available_timezones()
    return {
        "mqtt": present(
            {
                "server": mqtt.server,
                "username": mqtt.username,
                "password": None if mqtt.password is None else MASK,
                "client_id": mqtt.client_id,
                **{key: str(path) for key, path in files.items() if path},
                "version": mqtt.version,
                "base_topic": mqtt.base_topic,
            }
        ),
        "homeassistant": {"discovery": mqtt.discovery, "discovery_prefix": mqtt.discovery_prefix},
        "data_dir": str(config.data_dir),
        **({"timezone": zone} if named else {}),
        "retention": asdict(config.retention),
        "lines": {line.name: _line(line) for line in config.lines},
    }


def _line(line: LineSettings) -> Json:
    direction = line.options.direction
    return present(
        {
            "port": line.port,
            "direction": None if direction is Direction.AUTO else direction.value,
            "mode": "listen" if line.listening else None,
            "share": line.share and _share(line.share),
            "devices": {device.id: _device(device) for device in line.devices},
        }
    )


def _share(share: ShareSettings) -> Json:
    return {
        "bind": share.bind,
        "allow": [str(network) for network in share.allow],
        "max_age": share.max_age,
        "writes": list(share.writes),
    }


def _device(device: DeviceSettings) -> Json:
    framing = device.link.framing
    silos = {silo.id: {"name": silo.name, "cables": list(silo.cables)} for silo in device.silos}
    return present(
        {
            "model": device.model,
            "address": device.link.address,
            "name": device.name,
            "protocol": device.link.protocol,
            "baudrate": framing.baudrate,
            "parity": None if framing.parity is Parity.NINTH_BIT else framing.parity.value,
            "stopbits": None if framing.stopbits == 1 else framing.stopbits,
            "interval": device.interval,
            "timeout": device.timeout,
            "access": str(device.access),
            "enabled": None if device.enabled else False,
            "former_id": device.former_id,
            **device.options,
            "silos": silos or None,
            **_description(device),
        }
    )


def _description(device: DeviceSettings) -> Json:
    register_map = device.register_map
    shown: Json = {"manufacturer": register_map.manufacturer, "product": register_map.product}
    for entry in register_map.entries:
        interval = 0 if entry.interval == ONCE else entry.interval
        own = {} if entry.interval == device.interval else {"scan_interval": interval}
        shown.setdefault(entry.kind, []).append(Row(entry.written | own))
    return shown
