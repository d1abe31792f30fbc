import pytest

from bridge.simulation.buz import Buz

LOAD, UNLOAD, OSCILLATE, STOP = b"#0102FFFF\r", b"#0103FFFF\r", b"#01042577\r", b"#01010000\r"
STATUS, LOCK = b"#012\r", b"#0121\r"
UNLOADED, LOADED = b">9A0A\r", b">6606\r"


@pytest.fixture
def buz(clock):
    return Buz(1, clock)


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        (b"$012\r", b"!01000600\r"),
        (b"$01M\r", b"!01BUZ_Cd_N01\r"),
        (b"$01F\r", b"!01v02\r"),
        (STATUS, UNLOADED),
        (b"#01000000\r", b">\r"),
        (LOCK, b"?01\r"),
        (b"#01025D3\r", b"?01\r"),
        (b"#01052525\r", b"?01\r"),
        (b"%0102000300\r", b"?01\r"),
        (b"$01X\r", b"?01\r"),
        (b"$022\r", None),
        (b"$012", None),
    ],
)
def test_early_firmware_answers_as_the_manual_shows(clock, frame, reply):
    assert Buz(1, clock, firmware=2).hear(frame) == reply


@pytest.mark.parametrize(("space", "reply"), [(True, b"!02 \r"), (False, b"!02\r")])
def test_it_moves_to_a_new_address_and_baud_rate(clock, space, reply):
    buz = Buz(1, clock, trailing_space=space)
    assert buz.hear(b"%0102000700\r") == reply
    assert buz.hear(b"$022\r") == b"!02000700\r"
    assert buz.framing.baudrate == 19200


def test_only_v3_has_inputs_and_outputs(clock):
    old = Buz(1, clock, firmware=3)
    old.inputs = 4
    assert old.hear(b"@01E\r") == b">\r"
    assert old.hear(b"@01\r") == b">4E\r"
    assert Buz(1, clock).hear(b"@01\r") == b"?01\r"


def test_a_load_goes_through_its_seven_stages(buz, clock):
    assert buz.hear(LOAD) == b">\r"
    seen = []
    for seconds in (0.5, 1, 1.5, 1.5, 1, 1.5, 1.5, 1):
        clock.now += seconds
        seen.append(buz.hear(STATUS)[1:-1])
    assert seen == [b"9A20", b"9821", b"9121", b"9421", b"8621", b"2621", b"6620", b"6606"]
    assert (buz.motions, buz.cycles) == (1, 1)


def test_an_unload_returns_it_to_where_it_began(buz, clock):
    buz.place(loaded=True)
    assert buz.hear(STATUS) == LOADED
    buz.hear(UNLOAD)
    assert buz.activity == "unloading"
    clock.now += 9
    assert buz.hear(STATUS) == UNLOADED


def test_the_end_bits_can_follow_the_wiring_table(clock):
    assert Buz(1, clock, swapped_ends=True).hear(STATUS) == b">560A\r"


@pytest.mark.parametrize("release", [STATUS, b"#0120\r", b"#012X\r"])
def test_every_v5_status_request_sets_the_interlock(buz, release):
    assert buz.hear(LOCK) == UNLOADED
    assert buz.hear(LOAD) == b">\r"
    assert (buz.interlock, buz.motions, buz.activity) == (True, 0, "idle")
    buz.hear(release)
    assert (buz.interlock, buz.releases) == (False, 1)


def test_stop_works_under_the_interlock(buz):
    buz.hear(LOAD)
    buz.hear(LOCK)
    assert buz.activity == "loading"
    buz.hear(STOP)
    assert buz.activity == "idle"


def test_manual_mode_acknowledges_and_ignores_until_stop_is_pressed(buz):
    buz.manual = True
    assert [buz.hear(frame) for frame in (LOAD, STOP, STATUS)] == [b">\r", b">\r", b">9A8A\r"]
    buz.press("stop")
    assert (buz.activity, buz.motions) == ("idle", 0)


def test_oscillation_needs_a_finished_load(buz):
    buz.hear(OSCILLATE)
    assert buz.activity == "idle"
    buz.place(loaded=True)
    buz.hear(OSCILLATE)
    assert (buz.activity, buz.speeds) == ("oscillating", (0x25, 0x77))


@pytest.mark.parametrize(("preempts", "activity"), [(False, "loading"), (True, "unloading")])
def test_a_command_during_a_load_is_ignored_or_takes_over(clock, preempts, activity):
    buz = Buz(1, clock, preempts=preempts)
    buz.hear(LOAD)
    buz.hear(UNLOAD)
    assert buz.activity == activity


def test_a_stalled_loader_stays_in_its_operation_until_freed(buz, clock):
    buz.hear(LOAD)
    clock.now += 3
    buz.stalled = True
    clock.now += 3600
    assert buz.hear(STATUS) == b">9121\r"
    buz.stalled = False
    clock.now += 6
    assert buz.hear(STATUS) == LOADED


def test_the_operator_cycles_it_but_keeps_away_after_a_command(buz, clock):
    buz.operator_pause = 5
    clock.now += 100
    cycles = buz.cycles
    buz.hear(STOP)
    clock.now += 200
    assert buz.cycles == cycles > 3
    assert buz.motions == 0
