"""This machine's serial ports, by names that survive a replug."""

from pathlib import Path

from serial.tools import list_ports

LINKS = Path("/dev/serial")
KINDS = ("by-id", "by-path")  # by the adapter's serial number, or else by its socket


def stable_name(device: str) -> str:
    path = Path(device).absolute()
    if not path.is_symlink():
        for link in (link for kind in KINDS for link in sorted((LINKS / kind).glob("*"))):
            if link.resolve() == path:
                return str(link)
    return str(path)


def serial_ports() -> dict[str, str]:
    """What is known of each, by its stable name."""
    return {
        stable_name(port.device): ", ".join(
            filter(None, (port.device, port.manufacturer, port.product))
        )
        for port in sorted(list_ports.comports(), key=lambda port: port.device)
    }
