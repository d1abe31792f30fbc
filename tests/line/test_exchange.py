"""The search for a reply, for every request of every protocol."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bridge.line.exchange import LONGEST, Exchange
from bridge.protocols import elektropribor, modbus
from bridge.protocols.elektropribor import Elektropribor
from bridge.protocols.modbus import Registers
from bridge.simulation.faults import flipped
from tests.protocols.frames import CASES, CHECKSUMMED, DCON, answer_of, h

cases = st.sampled_from(list(CASES.values()))
strays = st.lists(st.sampled_from([0x00, 0xFF]), max_size=4).map(bytes)
cuts = st.lists(st.integers(1, 12), max_size=40)


def fed(request, data, sizes=(), may_echo=True):
    exchange = Exchange(request, may_echo)
    for size in sizes:
        exchange.feed(data[:size])
        data = data[size:]
    exchange.feed(data)
    return exchange


@settings(max_examples=150)
@given(cases, st.booleans(), strays, strays, strays, cuts)
def test_a_reply_is_found_in_any_pieces_after_any_echo_among_strays(case, echo, a, b, c, sizes):
    data = a + case.frame * echo + b + case.reply + c
    exchange = fed(case.request, data, sizes, may_echo=echo)
    assert answer_of(exchange.found) == case.answer
    assert not exchange.rest.strip(b"\0\xff")


@settings(max_examples=100)
@given(cases, st.binary(max_size=40), st.binary(max_size=40), cuts)
@example(CASES["bar description"], h("21 02 41 50"), b"", [])
@example(CASES["modbus read"], h("01 03 02"), b"", [])
def test_a_reply_is_found_in_any_noise(case, before, after, sizes):
    exchange = fed(case.request, before + case.reply + after, sizes, may_echo=False)
    assert answer_of(exchange.found) == case.answer


@pytest.mark.parametrize("tail", [b"\0\0", b"\xff\xff"])
def test_no_flipped_bit_gets_through_a_checksum(tail):
    for name, case in CHECKSUMMED.items():
        for bit in range(8 * len(case.reply)):
            found = fed(case.request, case.frame + flipped(case.reply, bit) + tail).found
            assert found is None, (name, bit)


def test_a_flipped_bit_can_pass_in_a_loaders_status_which_is_why_it_is_read_again():
    case = DCON["status"]
    assert fed(case.request, flipped(case.reply, 16)).found.answer == 0x21C5


def test_an_echo_alone_answers_nothing_whole_in_pieces_damaged_or_with_a_stray():
    for name, case in CASES.items():
        echoes = [case.frame, *(flipped(case.frame, bit) for bit in range(8 * len(case.frame)))]
        for echo in echoes:
            assert fed(case.request, echo + b"\0\0").found is None, name
        assert fed(case.request, case.frame, [1] * len(case.frame)).found is None, name


def test_an_echo_that_starts_with_a_well_formed_reply_is_not_taken_for_one():
    request = modbus.read(4, Registers(688))
    assert request.find(request.frame[:7]).answer == [0xB000]
    reply = h("04 03 02 1450 7B78")
    assert fed(request, request.frame + reply, [7, 1]).found.answer == [5200]
    assert fed(request, flipped(request.frame, 60) + reply).found.answer == [5200]


def test_a_reply_that_repeats_its_request_counts_where_the_adapter_has_no_echo():
    request = Elektropribor(0x0106).write(elektropribor.BRIGHTNESS, b"\0")
    assert fed(request, request.frame, may_echo=False).found
    assert fed(request, request.frame, may_echo=True).found is None


def test_endless_bytes_are_not_kept():
    case = CASES["modbus read"]
    exchange = fed(case.request, b"\x55" * 50_000, [500] * 100)
    assert len(exchange.rest) == LONGEST
    exchange.feed(case.reply)
    for _ in range(100):
        exchange.feed(b"\x55" * 500)
    assert exchange.found.answer == [243]
    assert len(exchange.rest) < 2 * LONGEST
