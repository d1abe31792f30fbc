import pytest

from bridge.simulation.ukt12 import Ukt12
from tests.simulation.bench import E81, NINTH, ask

CABLES = {2: [18.5, -10.125, None], 12: [20.0]}
ENTER, AUTOMATIC, LEAVE = (
    "01 06 07 2a 00 0a 29 71",
    "01 06 07 2a 00 14 a9 79",
    "01 06 07 2a 00 32 28 a3",
)
READ_ERROR = "01 03 01 77 00 01 35 ec"
KONTAKT_ENTER = "01 b1 03 00 0a 4e fb"


@pytest.fixture
def unit(clock):
    return Ukt12(1, clock, cables=CABLES, serial_number=0x1234)


@pytest.fixture
def kontakt(clock):
    return Ukt12(1, clock, cables=CABLES, serial_number=0x1234, protocol="kontakt1")


def test_the_manuals_own_example(unit):
    unit.data_shorts = {1, 2, 5, 6, 7, 8}
    assert unit.hear(bytes([1, 3, 0, 1, 0, 1, 213, 202])) == bytes([1, 3, 2, 0, 243, 248, 1])


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        ("01 03 00 00 00 05 85 c9", "01 03 0a 07 fd 00 00 00 00 00 00 00 03 89 f9"),
        ("01 03 00 2d 00 03 95 c2", "01 03 06 01 28 ff 5e aa aa ef bb"),
        ("01 03 01 77 00 04 f5 ef", "01 03 08 00 00 00 02 00 01 00 00 bd d7"),
        ("01 03 07 36 00 02 25 71", "01 03 04 00 00 00 00 fa 33"),
        ("01 03 00 00 00 7e c5 ea", "01 83 02 c0 f1"),
        ("01 03 01 7a 00 02 e4 2e", "01 83 03 01 31"),
        ("01 03 07 37 00 02 74 b1", "01 83 03 01 31"),
        ("01 04 00 00 00 01 31 ca", "01 84 01 82 c0"),
        ("01 10 00 00 00 01 02 00 00 a6 50", "01 90 03 0c 01"),
        (AUTOMATIC, "01 86 04 43 a3"),
    ],
)
def test_modbus_reads_and_refusals(unit, frame, reply):
    assert ask(unit, frame) == reply


def test_the_largest_read_is_an_option(clock):
    unit = Ukt12(1, clock, largest_read=30)
    assert len(unit.hear(bytes.fromhex("01 03 00 0f 00 1e f5 c1"))) == 65
    assert ask(unit, "01 03 00 0f 00 1f 34 01") == "01 83 02 c0 f1"


def test_the_signature_has_three_objects(unit):
    assert unit.hear(bytes.fromhex("01 2b 0e 01 00 70 77"))[:-2] == (
        b"\x01\x2b\x0e\x01\x01\x00\x00\x03"
        b"\x00\x09\xca\xce\xcd\xd2\xc0\xca\xd2-1\x01\x0816-04660\x02\x0dSoft-3 Hard-2"
    )


def test_only_a_broadcast_with_the_serial_number_changes_the_address(unit):
    assert ask(unit, "01 10 01 79 00 02 04 00 09 12 34 e4 04") == "01 90 04 4d c3"
    assert ask(unit, "00 10 01 79 00 02 04 00 09 12 35 21 38") is None
    assert unit.address == 1
    assert ask(unit, "00 10 01 79 00 02 04 00 09 12 34 e0 f8") is None
    assert unit.address == 9


def test_auto_configuration_is_silent_and_accepts_a_new_cable(unit, clock):
    unit.add_cable(5, [20.0] * 8, configured=False)
    assert ask(unit, READ_ERROR) == "01 03 02 00 03 f8 45"
    assert [ask(unit, ENTER), ask(unit, AUTOMATIC)] == [ENTER, AUTOMATIC]
    clock.now += 34
    assert ask(unit, LEAVE) is None
    clock.now += 1
    assert unit.configuring
    assert ask(unit, LEAVE) == LEAVE
    assert ask(unit, READ_ERROR) == "01 03 02 00 00 b8 44"
    assert not unit.configuring


def test_it_restarts_into_the_other_protocol_and_back(unit, clock):
    ask(unit, ENTER)
    assert ask(unit, "01 06 07 2a 00 3c a9 67") == "01 06 07 2a 00 3c a9 67"
    assert ask(unit, KONTAKT_ENTER) is None
    clock.now += 2
    assert (unit.framing, unit.configuring) == (NINTH, False)
    ask(unit, KONTAKT_ENTER)
    assert ask(unit, "01 b1 03 00 46 4f 0e") == "01 b1 02 00 aa 1f 43"
    assert (unit.protocol, unit.framing) == ("modbus", E81)


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        ("01 b5 02 00 11 5e", "01 b5 03 07 fd 0c 7d"),
        ("01 b5 02 02 90 9f", "01 b5 03 07 fd 0c 7d"),
        ("01 b5 02 08 10 98", "01 b5 03 00 02 4e 0d"),
        ("01 b5 02 0a 91 59", "01 b5 03 00 00 cf cc"),
        ("01 a5 04 00 0a 0c 4a 46", "01 a5 0d 00 03 00 00 00 00 00 00 00 00 00 01 f9 d3"),
        ("01 20 01 f8 00", "01 20 06 10 12 34 02 03 64 77"),
        ("01 10 03 aa 55 53 9f", "01 10 03 55 aa 52 2f"),
        ("ff 25 05 10 12 34 09 ad 39", "09 20 06 10 12 34 02 03 65 d1"),
        ("01 25 05 10 12 35 09 b3 66", None),
        ("ff 20 01 99 f0", None),
        ("01 63 01 c9 30", "01 fa 02 01 e1 49"),
        ("01 b1 03 00 14 ce f3", "01 fa 02 02 a1 48"),
        ("01 01 02 0d 90 bd", "01 fa 02 03 60 88"),
    ],
)
def test_kontakt1_commands_and_errors(kontakt, frame, reply):
    assert ask(kontakt, frame) == reply


def test_kontakt1_always_sends_thirty_temperatures_and_an_error_byte(kontakt):
    present = kontakt.hear(bytes.fromhex("01 01 02 02 d0 b9"))
    absent = kontakt.hear(bytes.fromhex("01 01 02 03 11 79"))
    assert list(present[:-2]) == [1, 1, 62, 1, 40, 255, 94, *[0xAA] * 56, 0]
    assert list(absent[:-2]) == [1, 1, 62, *[0xAA] * 60, 6]


def test_a_short_shows_in_the_mask_the_error_and_its_input(kontakt):
    kontakt.power_shorts.add(2)
    assert ask(kontakt, "01 b5 02 0c 11 5b") == "01 b5 03 00 02 4e 0d"
    assert ask(kontakt, "01 b5 02 0a 91 59") == "01 b5 03 00 09 0f ca"
    assert ask(kontakt, "01 a5 04 00 3c 0c 5d e6").startswith("01 a5 0d 00 09 00")


@pytest.mark.parametrize(
    ("reading", "reply"),
    [
        ("printed", "01 b1 02 00 aa 1f 43"),
        ("size_3", "01 b1 03 00 aa 4e 83"),
        ("one_byte", "01 b1 02 aa d0 e0"),
    ],
)
def test_the_reply_to_177_is_an_option(clock, reading, reply):
    assert ask(Ukt12(1, clock, protocol="kontakt1", reply_177=reading), KONTAKT_ENTER) == reply


def test_a_hot_spot_grows_to_its_limit_unless_held(unit, clock):
    unit.heat(2, 1, per_hour=0.5, limit=20)
    unit.heat(12, 1, per_hour=1)
    clock.now += 4 * 3600
    unit.hold()
    clock.now += 3600
    assert unit.temperatures(2) == [20, -10.125, None]
    assert unit.temperatures(12) == [24]
