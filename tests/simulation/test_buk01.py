import math

import pytest

from bridge.simulation.buk01 import Buk01
from tests.simulation.bench import ask

READ_STATUSES = "01 03 00 00 00 02 c4 0b"
READ_SETPOINT = "01 03 01 ad 00 01 14 17"
WRITE_SETPOINT = "01 06 01 ad 0f a0 1c 5f"
READ_VOLUME = "01 03 00 44 00 01 c4 1f"


@pytest.fixture
def buk(clock):
    buk = Buk01(1, clock)
    buk.add_tank(1, "Бак 1", level=1500, table=[(0, 0), (2000, 100), (1000, 40)])
    return buk


def test_statuses_take_two_bits_for_each_input(buk):
    buk.add_tank(2).status = "no_data"
    buk.add_tank(16).status = "error"
    assert ask(buk, READ_STATUSES) == "01 03 04 55 58 d5 55 f4 83"


def test_a_level_is_a_float_with_its_high_word_first(buk):
    assert ask(buk, "01 03 00 04 00 02 85 ca") == "01 03 04 44 bb 80 00 ff 26"


@pytest.mark.parametrize(
    ("level", "reply"),
    [
        (1500, "01 03 02 02 bc b8 95"),
        (2500, "01 03 02 05 14 bb 1b"),
        (math.nan, "01 03 02 12 34 b5 33"),
    ],
)
def test_the_volume_follows_the_sorted_table_and_extends_its_ends(buk, level, reply):
    buk.tanks[1].level = level
    assert ask(buk, READ_VOLUME) == reply


def test_names_and_units_are_cp866(buk):
    assert ask(buk, "01 03 00 73 00 03 f4 10") == "01 03 06 81 a0 aa 20 31 20 8b 27"
    assert ask(buk, "01 03 0d ac 00 01 46 87") == "01 03 02 ac 33 85 51"


def test_temperatures_are_signed_tenths_and_the_mean_skips_a_failed_sensor(buk):
    buk.add_tank(2, temperatures=[21.5, None, -1.5])
    assert ask(buk, "01 03 0d b6 00 01 67 40") == "01 03 02 55 51 46 e8"
    assert ask(buk, "01 03 0d db 00 04 36 9e") == "01 03 08 00 03 00 d7 12 34 ff f1 16 07"
    assert ask(buk, "01 03 12 7b 00 01 f1 6b") == "01 03 02 00 64 b9 af"


def test_a_setpoint_trips_and_lets_go_by_its_differential(buk, clock):
    tank = buk.add_tank(2, level=900)
    tank.set_setpoint(3, 1000, "rising", 50)
    tank.move_to(1020, rate=10)
    clock.now += 60
    assert tank.level == 1020
    assert ask(buk, "01 03 00 64 00 01 c5 d5") == "01 03 02 00 40 b9 b4"
    tank.level = 960
    assert tank.alarms[2]
    tank.level = 950
    assert not tank.alarms[2]


def test_a_tank_remembers_a_trip_that_nobody_watched(buk, clock):
    tank = buk.add_tank(2, level=500)
    tank.set_setpoint(1, 150, "falling", 200)
    tank.cycle(100, 900, rate=-10)
    clock.now += 160 * 1000 + 50
    assert (tank.level, tank.alarms[0]) == (200, True)


def test_both_write_functions_store_their_values(buk):
    assert ask(buk, WRITE_SETPOINT) == WRITE_SETPOINT
    assert ask(buk, "01 10 01 ae 00 02 04 00 01 00 32 a5 de") == "01 10 01 ae 00 02 21 d5"
    assert buk.tanks[1].setpoint(1)[1:4] == (4000, "rising", 50)
    assert buk.writes == 2


def test_a_value_out_of_range_is_acknowledged_and_dropped(buk):
    assert ask(buk, "01 06 00 71 00 21 19 c9") == "01 06 00 71 00 21 19 c9"
    assert (buk.tanks[1].table_number, buk.dropped_writes) == (1, 1)


@pytest.mark.parametrize(
    ("options", "reply", "stored"),
    [
        ({"writable_to": 4697}, "01 06 11 dd 00 07 5d 0e", 7),
        ({"writable_to": 3509}, "01 86 02 c3 a1", 0),
        ({"writable_to": 3509, "unwritable": "dropped"}, "01 06 11 dd 00 07 5d 0e", 0),
    ],
)
def test_the_writable_range_is_an_option(clock, options, reply, stored):
    buk = Buk01(1, clock, **options)
    assert ask(buk, "01 06 11 dd 00 07 5d 0e") == reply
    assert buk.registers[4573] == stored


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        ("01 04 00 00 00 01 31 ca", "01 84 01 82 c0"),
        ("01 03 12 99 00 02 11 5c", "01 83 02 c0 f1"),
        ("01 03 00 00 00 7e c5 ea", "01 83 03 01 31"),
        ("01 06 00 6b 00 01 39 d6", "01 86 02 c3 a1"),
        ("01 10 01 ae 00 02 02 00 01 6e 9a", "01 90 03 0c 01"),
        ("01 03 00 00 00 01 00 00", None),
        ("02 03 00 00 00 01 84 39", None),
    ],
)
def test_bad_requests_get_an_exception_or_silence(buk, frame, reply):
    assert ask(buk, frame) == reply


def test_a_broadcast_is_obeyed_and_not_answered(buk):
    assert ask(buk, "00 06 01 ad 0f a0 1d 8e") is None
    assert ask(buk, READ_SETPOINT) == "01 03 02 0f a0 bd cc"


def test_it_is_silent_for_two_seconds_from_five_after_the_last_write(buk, clock):
    start = clock.now
    ask(buk, WRITE_SETPOINT)
    answered = []
    for seconds in (4.9, 5.1, 6.9, 7.1):
        clock.now = start + seconds
        answered.append(bool(ask(buk, READ_SETPOINT)))
    assert answered == [True, False, False, True]


def test_a_panel_edit_is_saved_on_leaving_the_menu(buk, clock):
    buk.panel_edit(429, 4000)
    assert ask(buk, READ_SETPOINT) is None
    clock.now += 2
    assert ask(buk, READ_SETPOINT) == "01 03 02 0f a0 bd cc"


def test_the_turnaround_can_vary_over_the_manuals_range(clock):
    buk = Buk01(1, clock, slowest=0.5)
    delays = [buk.delay() for _ in range(100)]
    assert 0.15 <= min(delays) < 0.2
    assert 0.45 < max(delays) <= 0.5


def test_a_dead_device_hears_nothing(buk):
    buk.alive = False
    assert ask(buk, READ_STATUSES) is None
    assert not buk.heard
