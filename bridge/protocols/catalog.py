"""Every protocol that the bridge knows, and what follows from their sharing one wire."""

from collections.abc import Iterator

from bridge.model import Link
from bridge.protocols import bar, dcon, elektropribor, kontakt1, modbus
from bridge.protocols.protocol import Protocol

PROTOCOLS: dict[str, Protocol] = {
    module.PROTOCOL.name: module.PROTOCOL for module in (modbus, kontakt1, elektropribor, bar, dcon)
}
CRC_FRAMED = {name for name, protocol in PROTOCOLS.items() if protocol.crc_framed}
PADDING = b"\x00\xff"  # what a line delivers as its drivers turn on and off
SHORTEST_GAP = 0.00175  # Modbus RTU's, above 19200 baud


def gap(link: Link) -> float:
    """The silence that a device needs before a request."""
    protocol = PROTOCOLS.get(link.protocol)
    return (protocol and protocol.least_gap) or max(link.framing.seconds(3.5), SHORTEST_GAP)


def clash(one: Link, other: Link) -> bool:
    """Whether two devices would answer the same frame."""
    if one.protocol == other.protocol:
        return one.address == other.address
    alike = {one.protocol, other.protocol} <= CRC_FRAMED
    same_speed = one.framing.baudrate == other.framing.baudrate
    return alike and same_speed and one.address % 256 == other.address % 256


def could_write(frame: bytes) -> bool:
    """Whether a device of any protocol could take a frame for a write.

    Three protocols share a CRC, so a frame of one is intact in all three, and only the place of
    the command differs. No device is trusted to check a frame's length.
    """
    return any(protocol.could_write(frame) for protocol in PROTOCOLS.values())


def addressees(traffic: bytes) -> set[int]:
    """The addresses to which these bytes hold a well-formed read."""
    return {address for protocol in PROTOCOLS.values() for address in protocol.addressees(traffic)}


def may_come_from(reply: bytes, link: Link) -> bool:
    """Whether an intact reply is in that device's protocol, and names no other sender."""
    frame = PROTOCOLS[link.protocol].read_reply(reply)
    return frame is not None and frame.address in (None, link.address)


def replies(traffic: bytes) -> Iterator[bytes]:
    """The intact replies that these bytes open with, one after another."""
    while traffic:
        frames = (protocol.read_reply(traffic) for protocol in PROTOCOLS.values())
        if frame := next(filter(None, frames), None):
            yield traffic[: frame.size]
        elif traffic[0] not in PADDING:
            return
        traffic = traffic[frame.size if frame else 1 :]
