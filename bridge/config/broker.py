"""The `mqtt` and `homeassistant` sections."""

import os
import ssl

from bridge.config import schema
from bridge.config.reader import Reader, line_of
from bridge.config.tree import Section
from bridge.mqtt.connect import tls_context
from bridge.mqtt.session import MqttSettings


def read_broker(reader: Reader, mqtt: Section, home_assistant: Section) -> MqttSettings:
    values = reader.read(mqtt, schema.MQTT) | reader.read(home_assistant, schema.HOME_ASSISTANT)
    files = {
        key: reader.resolved(values[key]) for key in ("ca", "certificate", "key") if key in values
    }
    server = values.pop("server", {})
    settings = MqttSettings(**values | server | files)
    if settings.password is not None and settings.username is None:
        reader.complain(line_of(mqtt, "password"), "`password` needs a `username`")
    if settings.key and not settings.certificate:
        reader.complain(line_of(mqtt, "key"), "`key` needs a `certificate`")
    unreadable = [key for key, path in files.items() if not os.access(path, os.R_OK)]
    for key in unreadable:
        reader.complain(line_of(mqtt, key), f"cannot read {files[key]}")
    if files and not unreadable:
        line = line_of(mqtt, next(iter(files)))
        if not settings.tls:
            reader.complain(line, "certificates need a `server` that starts with mqtts://")
        try:
            tls_context(settings)
        except (ssl.SSLError, OSError) as error:
            reader.complain(line, f"the certificates or the key are not usable PEM files ({error})")
    return settings
