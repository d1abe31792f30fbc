"""Turns the `port` of a configuration into its opener."""

from urllib.parse import urlsplit

from bridge.line.gateway import Gateway
from bridge.line.local import LocalPort
from bridge.line.port import PLAIN, Opener, PortOptions
from bridge.line.rfc2217 import Rfc2217

GATEWAYS = {"socket": Gateway, "rfc2217": Rfc2217}


def opener_for(port: str, options: PortOptions = PLAIN) -> Opener:
    """Opens nothing yet. Raises ValueError for a port that can never be opened."""
    if "://" not in port:
        if not port or "\0" in port:
            raise ValueError("give the path of a serial port, such as /dev/ttyUSB0 or COM3")
        return LocalPort(port, options)
    try:
        url = urlsplit(port)
        host, number = url.hostname, url.port
        if url.scheme in GATEWAYS and host and number and host.encode("idna") and "\0" not in host:
            return GATEWAYS[url.scheme](host, number, options)
    except ValueError:
        pass
    raise ValueError("write a gateway as socket://HOST:PORT or rfc2217://HOST:PORT")


def sets_framing(port: str) -> bool:
    """Whether the bridge chooses the baud rate and parity, and not a gateway."""
    return not port.lower().startswith("socket://")
