"""This machine's serial ports, by names that survive a replug."""

import re
import sys
from pathlib import Path

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

LINKS = Path("/dev/serial")
KINDS = ("by-id", "by-path")  # by the adapter's serial number, or else by its socket


def stable_name(device: str) -> str:
    if sys.platform == "win32":
        return device.upper() if re.fullmatch("COM[0-9]+", device, re.IGNORECASE) else device
    path = Path(device).absolute()
    if not path.is_symlink():
        for link in (link for kind in KINDS for link in sorted((LINKS / kind).glob("*"))):
            if link.resolve() == path:
                return str(link)
    return str(path)


def serial_ports() -> dict[str, str]:
    """What is known of each, by its stable name."""
    ports = sorted(list_ports.comports(), key=lambda port: (len(port.device), port.device))
    return {stable_name(port.device): _details(port) for port in ports}


def _details(port: ListPortInfo) -> str:
    # Windows names no product. Its description is the one in the Device Manager.
    product = port.description if sys.platform == "win32" else port.product
    return ", ".join(filter(None, (port.device, port.manufacturer, product)))
