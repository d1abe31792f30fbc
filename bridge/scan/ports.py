"""This machine's serial ports, by names that survive a replug."""

import re
import sys
from contextlib import suppress
from pathlib import Path

from serial.tools.list_ports_common import ListPortInfo

if sys.platform == "win32":
    import winreg

COM_PORTS = r"HARDWARE\DEVICEMAP\SERIALCOMM"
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
    found = {name: name for name in _registered()}
    found |= {port.device: _details(port) for port in _described()}
    names = sorted(found, key=lambda name: (len(name), name))
    return {stable_name(name): found[name] for name in names}


def _described() -> list[ListPortInfo]:
    try:
        from serial.tools import list_ports
    except AttributeError:  # Wine lacks a function that it loads
        return []
    return list(list_ports.comports())


def _registered() -> list[str]:
    """Every COM port of Windows. pyserial misses those that some gateways' own drivers make."""
    if sys.platform == "win32":
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, COM_PORTS) as key:
            _, count, _ = winreg.QueryInfoKey(key)
            return [str(winreg.EnumValue(key, index)[1]) for index in range(count)]
    return []


def _details(port: ListPortInfo) -> str:
    # Windows names no product. Its description is the one in the Device Manager.
    product = port.description if sys.platform == "win32" else port.product
    return ", ".join(filter(None, (port.device, port.manufacturer, product)))
