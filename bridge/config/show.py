"""The effective configuration, in the form of the file, with its secrets masked."""

from dataclasses import asdict
from zoneinfo import available_timezones

from bridge.config.load import Config
from bridge.devices.settings import DeviceSettings
from bridge.model import Json, Parity
from bridge.mqtt.description import present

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
                **{key: str(path) for key, path in files.items() if path},
                "version": mqtt.version,
                "base_topic": mqtt.base_topic,
            }
        ),
        "homeassistant": {"discovery": mqtt.discovery, "discovery_prefix": mqtt.discovery_prefix},
        "data_dir": str(config.data_dir),
        **({"timezone": zone} if named else {}),
        "retention": asdict(config.retention),
        "lines": {
            line.name: {"port": line.port, "devices": {d.id: _device(d) for d in line.devices}}
            for line in config.lines
        },
    }


def _device(device: DeviceSettings) -> Json:
    framing = device.link.framing
    return present(
        {
            "model": device.model,
            "address": device.link.address,
            "name": device.name,
            "protocol": device.link.protocol,
            "baudrate": framing.baudrate,
            "parity": None if framing.parity is Parity.NINTH_BIT else framing.parity.value,
            "interval": device.interval,
            "timeout": device.timeout,
            "access": str(device.access),
            **device.options,
        }
    )
