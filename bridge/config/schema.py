"""The keys of each section of the configuration."""

from functools import cache

from bridge.config import fields
from bridge.config.fields import Validator, one_of
from bridge.devices.catalog import MODELS
from bridge.devices.points import flag
from bridge.line.port import Direction
from bridge.model import Access, Parity

Keys = dict[str, Validator]

MODEL = one_of(MODELS, {model.everything.identity.model: key for key, model in MODELS.items()})
PROTOCOL_ALIASES = {
    "Modbus RTU": "modbus",
    "Контакт-1": "kontakt1",
    "Электроприбор": "elektropribor",
    "electropribor": "elektropribor",
}
PARITIES = {parity.value: parity for parity in (Parity.NONE, Parity.EVEN, Parity.ODD)}

ROOT: Keys = {
    "mqtt": fields.section,
    "homeassistant": fields.section,
    "data_dir": fields.text,
    "timezone": fields.zone,
    "retention": fields.section,
    "lines": fields.section,
}

MQTT: Keys = {
    "server": fields.server,
    "username": fields.text,
    "password": fields.text,
    "client_id": fields.text,
    "ca": fields.text,
    "certificate": fields.text,
    "key": fields.text,
    "version": one_of({version: version for version in ("auto", "5", "3.1.1")}, {"5.0": "5"}),
    "base_topic": fields.topic,
}

HOME_ASSISTANT: Keys = {
    "discovery": one_of({mode: mode for mode in ("auto", "always", "never")}),
    "discovery_prefix": fields.topic,
}

RETENTION: Keys = {
    "event_days": fields.whole(1, 36500),
    "event_count": fields.whole(100, 10_000_000),
    "minute_days": fields.whole(2, 36500),
}

SERIAL: Keys = {
    "baudrate": fields.whole(300, 1_000_000),
    "parity": one_of(PARITIES, {name[0]: name for name in PARITIES}),
    "stopbits": fields.whole(1, 2),
}

LINE: Keys = {
    "port": fields.port,
    **SERIAL,
    "direction": one_of({direction.value: direction for direction in Direction}),
    "mode": one_of({mode: mode for mode in ("poll", "listen")}),
    "share": fields.section,
    "devices": fields.section,
}

SILO: Keys = {"name": fields.text, "cables": fields.each(fields.whole(1, 12))}

DEVICE: Keys = {
    "model": MODEL,
    "address": fields.whole(0, 65535),
    "name": fields.text,
    "interval": fields.seconds(0, 86400),
    "timeout": fields.seconds(0.01, 30),
    **SERIAL,
    "access": one_of({str(level): level for level in Access}),
    "enabled": fields.of_point(flag("enabled", "Enabled")),
    "former_id": fields.text,
}

# What a `model: modbus` device has, in its own section or in the file of its `description`.
DESCRIPTION: Keys = {
    "manufacturer": fields.text,
    "product": fields.text,
    **dict.fromkeys(("sensors", "binary_sensors", "switches", "numbers"), fields.sections),
}

OWN_KEYS: dict[str, Keys] = {
    "ukt12": {"silos": fields.section},
    "modbus": {"description": fields.text, **DESCRIPTION},
}


@cache
def device(model: str) -> Keys:
    protocols = {name: name for name in MODELS[model].addresses}
    options = {point.key: fields.of_point(point) for point in MODELS[model].options}
    own = OWN_KEYS.get(model, {})
    return DEVICE | {"protocol": one_of(protocols, PROTOCOL_ALIASES)} | options | own
