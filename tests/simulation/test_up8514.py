import pytest

from bridge.model import Framing, Parity
from bridge.simulation.up8514 import Up8514
from tests.simulation.bench import ask

READ_POSITION = "05 03 00 00 00 02 c5 8f"
READ_REASON = "05 03 07 f8 00 01 05 0b"
WRITE_INFO = "05 10 04 4c 00 20 40 " + "41 " * 64 + "16 d2"
DONE = "05 10 04 4c 00 20 00 b2"


@pytest.fixture
def tap(clock):
    return Up8514(5, clock)


def elektropribor(clock, **options):
    return Up8514(0x0105, clock, protocol="elektropribor", **options)


@pytest.mark.parametrize(
    ("order", "reply"),
    [
        ("ABCD", "05 03 04 41 98 00 00 2a 20"),
        ("CDAB", "05 03 04 00 00 41 98 8e 09"),
        ("BADC", "05 03 04 98 41 00 00 c0 87"),
        ("DCBA", "05 03 04 00 00 98 41 14 03"),
    ],
)
def test_the_floats_byte_order_is_an_option(clock, order, reply):
    assert ask(Up8514(5, clock, position=19, float_order=order), READ_POSITION) == reply


@pytest.mark.parametrize(
    ("register", "word"),
    [
        ("05 03 03 e8 00 01 05 fe", "00 01"),
        ("05 03 03 ea 00 01 a4 3e", "00 05"),
        ("05 03 03 f0 00 01 85 f9", "04 d2"),
        ("05 03 03 fe 00 01 e4 3a", "00 0b"),
        ("05 03 04 06 00 01 64 bf", "00 1d"),
    ],
)
def test_each_setting_is_one_word_at_an_even_address(tap, register, word):
    assert ask(tap, register)[:-6] == f"05 03 02 {word}"


@pytest.mark.parametrize(
    ("frame", "exception", "reason"),
    [
        ("05 03 00 02 00 02 64 4f", "05 83 02 81 30", "05 03 02 00 40 48 74"),
        ("05 03 04 04 00 02 85 7e", "05 83 03 40 f0", "05 03 02 00 41 89 b4"),
        ("05 03 03 f6 00 01 65 f8", "05 83 02 81 30", "05 03 02 00 42 c9 b5"),
        ("05 03 00 00 00 01 85 8e", "05 83 03 40 f0", "05 03 02 00 43 08 75"),
        ("05 06 03 ea 00 f7 e8 78", "05 86 03 43 a0", "05 03 02 00 44 49 b7"),
        ("05 06 03 ee 00 05 28 3c", "05 86 03 43 a0", "05 03 02 00 45 88 77"),
        ("05 06 04 06 00 02 e8 be", "05 86 03 43 a0", "05 03 02 00 45 88 77"),
    ],
)
def test_register_2040_gives_the_reason_for_an_exception(tap, frame, exception, reason):
    assert [ask(tap, frame), ask(tap, READ_REASON)] == [exception, reason]


def test_the_current_variants_have_other_calibration_registers(clock):
    tap = Up8514(5, clock, variant=4)
    assert ask(tap, "05 03 04 00 00 01 84 be") == "05 83 02 81 30"
    assert ask(tap, "05 06 03 fe 00 15 28 35") == "05 86 03 43 a0"
    ask(tap, "05 06 03 fe 00 05 29 f9")
    assert tap.i_max == 5


def test_line_settings_are_acknowledged_from_the_old_address(tap):
    for frame in (
        "05 06 03 f6 00 03 28 39",
        "05 06 03 f8 00 02 88 3a",
        "05 06 03 ea 00 09 69 f8",
    ):
        assert ask(tap, frame) == frame
    assert (tap.address, tap.framing) == (9, Framing(4800, Parity.EVEN))


def test_the_information_string_is_written_and_read_whole(tap):
    assert ask(tap, WRITE_INFO) == DONE
    assert ask(tap, "05 03 04 4c 00 20 85 71") == "05 03 40 " + "41 " * 64 + "12 13"


def test_a_two_byte_count_is_an_option(clock):
    tap = Up8514(5, clock, wide_byte_count=True)
    assert ask(tap, WRITE_INFO) == "05 90 03 4d c0"
    assert ask(tap, "05 10 04 4c 00 20 00 40 " + "41 " * 64 + "af ba") == DONE


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        ("05 01 40 01 a1 28", "05 01 40 40 e0 00 00 00 a8 3b"),
        ("05 01 40 02 e1 29", "05 01 40 00 00 00 00 01 5f f4"),
        ("05 01 44 60 62", "05 01 44 d2 04 15 01 08 37"),
        ("05 01 43 21 a0", "05 01 43 00 60 18"),
        ("05 01 52 e1 ac", "05 01 52 0b 2d 8f"),
        ("05 01 00 07 02 6a 0d", "07 02 00 00 a0 90"),
        ("05 01 02 03 10 49", "05 01 02 00 50 48"),
        ("05 01 03 03 11 d9", "05 01 03 01 90 18"),
        ("05 01 11 64 5c 93", "05 01 11 01 9c b8"),
        ("05 01 77 20 77", None),
        ("05 00 43 20 30", None),
    ],
)
def test_elektropribor_commands(clock, frame, reply):
    assert ask(elektropribor(clock), frame) == reply


def test_elektropribor_keeps_the_information_string(clock):
    tap = elektropribor(clock)
    assert ask(tap, "05 01 05 " + "42 " * 64 + "2b ad") == "05 01 05 00 52 78"
    assert ask(tap, "05 01 45 a1 a2") == "05 01 45 " + "42 " * 64 + "1a 61"


def test_the_crc_order_is_an_option(clock):
    tap = elektropribor(clock, crc_order="high_first")
    assert ask(tap, "05 01 43 21 a0") is None
    assert ask(tap, "05 01 43 a0 21") == "05 01 43 00 18 60"


@pytest.mark.parametrize(("variant", "settings"), [(2, (9, 30)), (4, (2, 9)), (6, (2, 9))])
def test_command_13h_depends_on_the_variant(clock, variant, settings):
    tap = elektropribor(clock, variant=variant)
    ask(tap, "05 01 13 09 9c 1e")
    assert (tap.delta_x, tap.positions) == settings


def test_the_group_command_dims_it_without_a_reply(clock):
    tap = elektropribor(clock)
    assert ask(tap, "ff ff 03 02 81 31") is None
    assert ask(tap, "05 01 43 21 a0") == "05 01 43 02 e1 d9"


def test_a_step_passes_through_a_reading_between_taps(tap, clock):
    tap.step_to(9, period=3)
    clock.now += 0.5
    assert ask(tap, READ_POSITION) == "05 03 04 40 f0 00 00 aa 00"
    assert tap.position is None
    clock.now += 1
    assert tap.position == 8
    clock.now += 100
    assert (tap.position, tap.tap_changes) == (9, 2)


def test_it_hunts_until_held(tap, clock):
    tap.hunt(period=30)
    clock.now += 3590
    tap.hold()
    clock.now += 3600
    assert (tap.position, tap.tap_changes) == (7, 120)
