import pytest

from bridge.mqtt.packets import plain_packet
from bridge.mqtt.session import Message


@pytest.mark.parametrize(
    ("message", "modern", "packet"),
    [
        (Message("a/б", b"1", expiry=180), False, "31 07 0004 612fd0b1 31"),
        (Message("a", b""), True, "31 04 0001 61 00"),
        (Message("a", b"1", expiry=180), True, "31 0a 0001 61 05 02 000000b4 31"),
        (Message("a", bytes(124)), False, "31 7f 0001 61" + "00" * 124),
        (Message("a", bytes(125)), False, "31 8001 0001 61" + "00" * 125),
        (Message("a", bytes(16381)), False, "31 808001 0001 61" + "00" * 16381),
    ],
    ids=range(6),
)
def test_a_packet_is_as_the_standard_has_it(message, modern, packet):
    assert plain_packet(message, modern) == bytes.fromhex(packet)
