"""Which of a line's devices one port can hear, where their serial settings differ."""

from collections.abc import Sequence

from bridge.model import Framing, Parity


def hears(port: Framing, device: Framing) -> bool:
    """A port that listens checks no parity, so only the length of a character matters.

    One that expects a parity bit takes any bit there, also a second stop bit. One that expects
    none needs a stop bit in that place.
    """
    if port.baudrate != device.baudrate:
        return False
    if port.parity is Parity.NONE:
        return device.parity is Parity.NONE
    return device.parity is not Parity.NONE or device.stopbits == 2


def best_framing(devices: Sequence[Framing]) -> Framing:
    """The settings that hear most devices; among equals, those of most devices, or the first."""

    def merit(port: Framing) -> tuple[int, int]:
        return sum(hears(port, device) for device in devices), devices.count(port)

    return max(devices, key=merit, default=Framing())


def deafness(port: Framing, device: Framing) -> str | None:
    """Why the port may not hear a device, and what to do. None if it hears it."""
    if hears(port, device):
        return None
    verdict = "may not hear" if port.baudrate == device.baudrate else "cannot hear"
    return (
        f"the port listens at {port}, and {verdict} it at {device}; connect a second adapter to"
        " the same wires, and give it a line of its own"
    )
