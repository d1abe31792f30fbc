"""Turns the `port` of a configuration into its opener."""

from urllib.parse import urlsplit

from bridge.line.gateway import Gateway
from bridge.line.local import LocalPort
from bridge.line.modbus_tcp import ModbusTcp
from bridge.line.port import PLAIN, Opener, PortKind, PortOptions
from bridge.line.rfc2217 import Rfc2217

GATEWAYS = {PortKind.RAW: Gateway, PortKind.RFC_2217: Rfc2217, PortKind.MODBUS_TCP: ModbusTcp}


def opener_for(port: str, options: PortOptions = PLAIN) -> Opener:
    """Opens nothing yet. Raises ValueError for a port that can never be opened."""
    if "://" not in port:
        if not port or "\0" in port:
            raise ValueError("give the path of a serial port, such as /dev/ttyUSB0 or COM3")
        return LocalPort(port, options)
    try:
        url, gateway = urlsplit(port), GATEWAYS.get(PortKind.of(port))
        host, number = url.hostname, url.port
        if gateway and host and number and host.encode("idna") and "\0" not in host:
            return gateway(host, number, options)
    except ValueError:
        pass
    raise ValueError(
        "write a gateway as socket://HOST:PORT, rfc2217://HOST:PORT or modbus-tcp://HOST:PORT"
    )
