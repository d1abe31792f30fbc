"""Turns the settings of a hub into those of a line."""

import re

import voluptuous as vol

from bridge.config import fields, schema
from bridge.importing.entries import NOT_NEEDED
from bridge.importing.notes import Notes
from bridge.importing.scalars import Scalar
from bridge.importing.search import Hub
from bridge.importing.source import Source
from bridge.model import Json

SCHEMES = {"tcp": "modbus-tcp", "rtuovertcp": "socket"}
UNKNOWN_PORT = "<port>"
HOST = re.compile(r"[\w.-]+|\[?[0-9a-fA-F:]+\]?")
PAUSE = "message_wait_milliseconds"
LEFT_OUT = {
    "timeout": "`timeout` is left out: the bridge waits a second, and learns a network's delay."
    " Give a slower device a `timeout` of its own",
}


class UnusableError(Exception):
    """The bridge cannot serve this hub. The text never holds a value, which may be a secret."""


class Settings:
    """Whatever has not been asked for by the end is noted as left out."""

    def __init__(self, hub: Hub, source: Source, notes: Notes) -> None:
        self._place, self._left = hub.place, dict(hub.settings)
        self._source, self._notes = source, notes

    def name(self) -> str:
        return " ".join((self._take("name") or "").split())[: fields.LONGEST_TEXT // 2]

    def line(self) -> Json:
        """Raises UnusableError."""
        kind = (self._take("type") or "").strip().lower()
        if not kind and not self._left.keys() & {"host", "port"}:
            self._notes.add(self._place, f"these entries have no hub; fill in {UNKNOWN_PORT}")
            return {"port": UNKNOWN_PORT}
        if kind == "serial":
            return {"port": self._serial_port(), **self._framing()}
        if kind not in SCHEMES:
            raise UnusableError("the bridge takes the types serial, tcp and rtuovertcp")
        return {"port": f"{SCHEMES[kind]}://{self._endpoint()}"}

    def device(self) -> Json:
        """What each device of the hub gets."""
        pause = self._checked(PAUSE, schema.device("modbus"))
        return {PAUSE: pause} if pause else {}

    def note_the_rest(self) -> None:
        for name, (key, _) in self._left.items():
            self._notes.add(key, LEFT_OUT.get(name, NOT_NEEDED.format(name[:50])))

    def _serial_port(self) -> str:
        if (self._take("method") or "rtu").strip().lower() != "rtu":
            raise UnusableError("the bridge speaks Modbus RTU, and not ASCII")
        if (self._take("bytesize") or "8").strip() != "8":
            raise UnusableError("the bridge always uses 8 data bits")
        port = self._take("port")
        try:
            if port and "@" not in port:
                return str(fields.port(port))
        except vol.Invalid:
            pass
        raise UnusableError("`port` takes a serial port, such as /dev/ttyUSB0")

    def _framing(self) -> Json:
        values = {name: self._checked(name, schema.SERIAL) for name in schema.SERIAL}
        return {
            name: value if isinstance(value, int) else str(value)
            for name, value in values.items()
            if value is not None
        }

    def _endpoint(self) -> str:
        host = self._take("host")
        if host is None or not (host.unknown or HOST.fullmatch(host.strip())):
            raise UnusableError("`host` takes a name or an IP address")
        name = host.strip(" []")
        port = self._checked("port", {"port": fields.whole(1, 65535)}) or 502
        return f"[{name}]:{port}" if ":" in name else f"{name}:{port}"

    def _checked(self, name: str, keys: schema.Keys) -> object:
        value = self._take(name)
        if value is None or value.unknown:
            return value and str(value)
        try:
            return keys[name](value)
        except vol.Invalid as error:
            why = "holds a secret that does not fit it" if value.secret else error.msg
            raise UnusableError(f"`{name}` {why}") from None

    def _take(self, name: str) -> Scalar | None:
        key, node = self._left.pop(name, (None, None))
        if key and key.replaces:
            self._notes.add(key, f"`{name}` replaces the one on line {key.replaces}")
        value = self._source.value(name, node)
        return value if isinstance(value, Scalar) else None
