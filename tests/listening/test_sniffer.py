"""Bytes in, exchanges out: the sniffer and the pairing, with no line and no driver."""

import random

import pytest

from bridge.listening.exchange import Outcome
from bridge.listening.sniffer import Sniffer
from bridge.simulation.modbus import MODBUS


def crc(text):
    return MODBUS.seal(bytes.fromhex(text))


LOW, LOW_REPLY = crc("05 03 0404 0001"), crc("05 03 02 0002")
HIGH, HIGH_REPLY = crc("05 03 0406 0001"), crc("05 03 02 001d")  # of the same shape
POSITION, POSITION_REPLY = crc("05 03 0000 0002"), crc("05 03 04 40e0 0000")
BROADCAST = crc("00 06 0406 0011")
FIVE_PROTOCOLS = [
    (POSITION, POSITION_REPLY),
    (crc("04 b5 02 00"), crc("04 b5 03 0fc0")),
    (crc("0600 40 01"), crc("0600 40 0000e040 00")),
    (bytes.fromhex("250255007c"), bytes.fromhex("2102550412e2664117")),
    (b"#0320\r", b">6620\r"),
    (crc("05 06 0406 0011"), crc("05 06 0406 0011")),
    (crc("05 03 7000 0001"), crc("05 83 02")),
    (LOW, LOW_REPLY),
]
TRAFFIC = b"".join(request + reply for request, reply in FIVE_PROTOCOLS)


def overheard(*pieces, every=0.02):
    """Each request, with the reply that it is given or with None."""
    sniffer, exchanges = Sniffer(), []
    for index, piece in enumerate(pieces):
        exchanges += sniffer.feed(piece, index * every)
    exchanges += sniffer.tick(len(pieces) * every + 60)
    paired = (Outcome.ANSWERED, Outcome.REFUSED)
    return [(e.asked.frame, e.reply if e.outcome in paired else None) for e in exchanges]


def pairs(*pieces, **keys):
    return [pair for pair in overheard(*pieces, **keys) if pair[1]]


def test_the_traffic_of_five_protocols_is_paired_however_it_is_cut():
    assert overheard(TRAFFIC) == FIVE_PROTOCOLS
    assert overheard(*(bytes([byte]) for byte in TRAFFIC), every=0.001) == FIVE_PROTOCOLS
    for cut in range(1, len(TRAFFIC)):
        assert overheard(TRAFFIC[:cut], TRAFFIC[cut:], every=0.5) == FIVE_PROTOCOLS, cut


@pytest.mark.parametrize("stray", [b"\0", b"\xff", b"\0\xff"])
def test_stray_bytes_between_frames_cost_nothing(stray):
    frames = [frame for pair in FIVE_PROTOCOLS for frame in pair]
    assert overheard(stray + stray.join(frames) + stray) == FIVE_PROTOCOLS


def test_starting_anywhere_gives_no_wrong_pair_and_the_next_rounds_are_heard():
    for start in range(1, len(TRAFFIC)):
        found = pairs(TRAFFIC[start:], *[TRAFFIC] * 3, every=6)
        assert set(found) == set(FIVE_PROTOCOLS), start
        assert found[-len(FIVE_PROTOCOLS) :] == FIVE_PROTOCOLS, start


def test_a_reply_to_a_request_from_before_the_start_is_not_given_to_the_next():
    assert pairs(LOW[3:], HIGH, LOW_REPLY) == []


def test_a_request_with_no_reply_takes_none_of_another_shape():
    assert overheard(LOW, POSITION, POSITION_REPLY) == [(LOW, None), (POSITION, POSITION_REPLY)]


def test_a_late_reply_is_not_given_to_the_next_request_and_nor_are_those_behind_it():
    assert pairs(LOW, HIGH, LOW_REPLY, LOW, HIGH_REPLY, HIGH, LOW_REPLY) == []


def test_a_reply_of_another_shape_ends_the_doubt():
    found = pairs(LOW, HIGH, HIGH_REPLY, POSITION, POSITION_REPLY, LOW, LOW_REPLY)
    assert found == [(POSITION, POSITION_REPLY), (LOW, LOW_REPLY)]


def test_a_loaders_late_reply_is_not_given_to_another_loader():
    assert pairs(b"#0320\r", b"#0420\r", b">6620\r") == []


def test_another_address_does_not_answer_a_request():
    assert overheard(LOW, crc("06 03 02 0002")) == [(LOW, None)]


def test_a_broadcast_takes_no_reply_and_parts_a_request_from_its_own():
    assert overheard(BROADCAST, LOW, LOW_REPLY) == [(BROADCAST, None), (LOW, LOW_REPLY)]
    assert pairs(HIGH, BROADCAST, HIGH_REPLY) == []


def test_a_broadcast_that_is_sent_twice_does_not_acknowledge_itself():
    assert overheard(BROADCAST, BROADCAST) == [(BROADCAST, None)] * 2


def test_the_reply_to_a_damaged_request_is_not_given_to_the_one_before():
    for bit in range(8 * len(HIGH)):
        damaged = bytearray(HIGH)
        damaged[bit // 8] ^= 1 << bit % 8
        assert pairs(LOW, bytes(damaged), HIGH_REPLY) == [], bit


def test_noise_anywhere_gives_no_wrong_pair():
    dice = random.Random(1)
    true = [(LOW, LOW_REPLY), (HIGH, HIGH_REPLY), (POSITION, POSITION_REPLY)]
    traffic, heard = b"".join(request + reply for request, reply in true) * 3, 0
    for _ in range(300):
        start = dice.randrange(len(traffic))
        noise, lost = dice.randbytes(dice.randint(1, 20)), dice.randint(0, 20)
        found = pairs(traffic[:start] + noise + traffic[start + lost :])
        assert set(found) <= set(true), (start, noise, lost)
        heard += len(found)
    assert heard > 300 * 5


def test_a_reply_after_the_port_was_closed_answers_nothing_from_before():
    sniffer = Sniffer()
    exchanges = sniffer.feed(LOW, 0) + sniffer.interrupt() + sniffer.feed(HIGH_REPLY, 1)
    assert [e.outcome for e in exchanges + sniffer.tick(60)] == [Outcome.UNANSWERED]
