"""The `share` of one line."""

from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from urllib.parse import urlsplit

import voluptuous as vol

from bridge.config import fields
from bridge.config.reader import Reader, line_of
from bridge.config.schema import Keys
from bridge.config.tree import Section, Text
from bridge.share.settings import ShareSettings
from bridge.values import quoted


def _bind(value: object) -> dict[str, str | int]:
    word = fields.text(value).strip()
    try:
        url = urlsplit(f"//{'127.0.0.1:' if word.isdecimal() else ''}{word}")
        host = "127.0.0.1" if url.hostname == "localhost" else str(ip_address(url.hostname or ""))
        if url.port and not url.path:
            return {"host": host, "port": url.port}
    except ValueError:
        pass
    raise vol.Invalid("takes an IP address of this machine and a port, such as 127.0.0.1:5020")


def _network(value: object) -> IPv4Network | IPv6Network:
    word = fields.text(value).strip()
    try:
        return ip_network(word, strict=False)
    except ValueError:
        message = f"takes addresses or networks, such as 192.0.2.0/24, not {quoted(word)}"
        raise vol.Invalid(message) from None


SHARE: Keys = {
    "bind": _bind,
    "allow": fields.each(_network),
    "max_age": fields.seconds(0, 3600),
    "writes": fields.each(fields.whole(1, 255)),
}


def read_share(reader: Reader, line: Text, section: Section) -> ShareSettings:
    values = reader.read(section, SHARE)
    bind = values.pop("bind", {})
    settings = ShareSettings(**values | bind)
    if not (ip_address(settings.host).is_loopback or settings.allow):
        reader.complain(
            line_of(section, "bind"),
            "Modbus TCP has no login, so a `bind` that other machines can reach needs `allow`:"
            " the addresses or networks that may connect",
        )
    reader.require_unique("`bind` port", str(settings.port), line)
    return settings
