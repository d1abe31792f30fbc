import struct
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from bridge.simulation.bar import Bar
from tests.simulation.bench import ask

DAY = 86400
MINUTE_STATISTICS, HOURLY_STATISTICS = "25 02 48 00 6f", "25 02 4c 00 73"


@pytest.fixture
def bar(clock):
    return Bar(2, clock, flow=12.5)


def record(bar, command, number):
    """The data of one record, or the mark that came instead."""
    frame = b"%\x02" + command + b"\x02" + number.to_bytes(2, "little")
    reply = bar.hear(frame + bytes([sum(frame) % 256]))
    assert reply[3] == len(reply) - 5
    return reply[4:-1] if reply.startswith(b"!") else reply[:1]


@pytest.mark.parametrize(
    ("frame", "reply"),
    [
        ("25 02 41 00 68", "21 02 41 07 49 6e 74 61 6b 65 00 c7"),
        ("25 02 42 00 69", "21 02 42 01 02 68"),
        ("25 02 43 00 6a", "21 02 43 01 03 6a"),
        ("25 02 44 00 6b", "21 02 44 01 00 68"),
        ("25 02 45 00 6c", "21 02 45 06 0f 01 1a 0c 00 00 a4"),
        ("25 02 55 00 7c", "21 02 55 04 00 00 48 41 05"),
        ("25 02 56 00 7d", "21 02 56 04 22 9e 00 00 3d"),
        (HOURLY_STATISTICS, "21 02 4c 0e 0d 01 1a 00 00 0f 01 1a 0c 00 00 00 03 00 de"),
        ("25 02 4b 02 03 00 77", "3f 02 4b 00 8c"),
        ("25 02 5a 00 81", None),
        ("25 02 55 00 00", None),
    ],
)
def test_reads(bar, frame, reply):
    assert ask(bar, frame) == reply


def test_the_checksum_can_be_modulo_255(clock):
    bar = Bar(200, clock, checksum=255)
    assert ask(bar, "25 c8 42 00 2f") is None
    assert ask(bar, "25 c8 42 00 30") == "21 c8 42 01 c8 f5"


def test_only_the_irka_variant_has_parameters(bar, clock):
    reply = bar.hear(bytes.fromhex("25 02 54 00 7b"))
    assert reply[:22] == b"!\x02T\x26IRKA-M\0\0\0\0\0\0\x67\x12\x00\x00\xc8\x42"
    assert ask(Bar(2, clock, irka=False), "25 02 54 00 7b") is None


def test_a_flash_page_is_longer_than_its_length_byte(bar):
    reply = bar.hear(bytes.fromhex("25 02 46 02 01 00 70"))
    assert (reply[:4], len(reply)) == (b"!\x02F\x08", 269)


def test_writes_get_no_reply(bar):
    for frame in (
        "2b 02 41 03 d6 e5 00 2c",
        "2b 02 44 03 41 54 00 09",
        "2b 02 43 01 05 76",
        "2b 02 45 06 1c 02 1b 17 3b 3a 3d",
        "2b 02 45 06 1e 02 1b 00 00 00 b3",
        "2b 02 42 01 09 79",
    ):
        assert ask(bar, frame) is None
    assert (bar.description, bar.modem_string, bar.address) == ("Це", "AT", 9)
    assert (bar.framing.baudrate, bar.writes) == (19200, 6)
    assert bar.time == datetime(2027, 2, 28, 23, 59, 58)
    assert bar.events[-1].code == 4


@pytest.mark.parametrize(
    ("frame", "archive", "left", "code"),
    [
        ("2b 02 4a 00 77", "minute", 0, 5),
        ("2b 02 4d 00 7a", "hourly", 0, 6),
        ("2b 02 50 00 7d", "monthly", 0, 7),
        ("2b 02 53 00 80", "events", 1, 8),
    ],
)
def test_a_reset_empties_one_archive_and_is_logged(bar, frame, archive, left, code):
    ask(bar, frame)
    assert (len(bar.records(archive)), bar.events[-1].code) == (left, code)


@pytest.mark.parametrize(
    ("command", "start", "size"),
    [(b"G", "0f 01 1a 0b 00", 245), (b"K", "0d 01 1a 00", 124), (b"N", "1a 01", 62)],
)
def test_a_record_starts_with_its_date_and_may_end_in_a_checksum(clock, command, start, size):
    plain = record(Bar(2, clock), command, 0)
    assert (plain.startswith(bytes.fromhex(start)), len(plain)) == (True, size)
    assert record(Bar(2, clock, record_crc=True), command, 0) == plain + bytes([sum(plain) % 256])


def test_an_hourly_record_holds_the_totaliser_and_then_the_statuses(bar, clock):
    bar.leak, bar.status = 10.5, 0x21
    clock.now += 3600
    today = record(bar, b"K", 2)
    assert today[4 + 4 * 12 : 4 + 4 * 15].hex(" ") == "22 9e 00 00 2c 9e 00 00 00 00 00 00"
    assert list(today[100 + 11 : 100 + 15]) == [0, 0x21, 0x21, 0]


def test_this_hours_minutes_are_readable_only_after_the_statistics(bar, clock):
    bar.status = 7
    clock.now += 60
    assert record(bar, b"G", 1)[9:13] == bytes(4)
    ask(bar, MINUTE_STATISTICS)
    assert record(bar, b"G", 1)[9:13].hex(" ") == "07 00 48 41"
    assert bar.flushes == 1


@pytest.mark.parametrize("first_number", [0, 1])
@pytest.mark.parametrize(
    ("order", "days"),
    [("physical", [14, 15, 13]), ("oldest_first", [13, 14, 15]), ("newest_first", [15, 14, 13])],
)
def test_a_wrapped_ring_is_numbered_by_each_reading(clock, first_number, order, days):
    depths = {"history": {"hourly": 5}, "capacity": {"hourly": 3}}
    bar = Bar(2, clock, order=order, first_number=first_number, **depths)
    assert [record(bar, b"K", first_number + index)[0] for index in range(3)] == days
    assert record(bar, b"K", first_number + 3) == b"?"


@pytest.mark.parametrize(("unfilled", "value"), [("zero", 0), ("ff", 0xFFFFFFFF), ("stale", None)])
def test_what_an_unfilled_slot_holds_is_an_option(clock, unfilled, value):
    bar = Bar(2, clock, unfilled=unfilled)
    (found,) = struct.unpack("<I", record(bar, b"K", 2)[96:100])
    assert found == (bar.samples("hourly")[23].value if value is None else value)


def test_the_truth_is_what_the_wire_gives(clock):
    bar = Bar(2, clock, counting=True, capacity={"hourly": 4}, order="oldest_first")
    clock.now += 2 * DAY + 11.5 * 3600
    bar.damage("hourly", 1)
    assert record(bar, b"K", 1) == b"?"
    values = [v for n in (0, 2, 3) for v in struct.unpack("<24I", record(bar, b"K", n)[4:100])]
    assert values == [sample.value for sample in bar.samples("hourly")] == sorted(values)


def test_deep_history_rises_to_the_present_and_its_archives_agree(clock):
    depths = {"minute": 48, "hourly": 400, "monthly": 10}
    bar = Bar(2, clock, history=depths, capacity=depths)
    hourly = {sample.time: sample.value for sample in bar.samples("hourly")}
    monthly = bar.samples("monthly")
    assert list(hourly.values()) == sorted(hourly.values())
    assert hourly[bar.time] == bar.volume
    assert monthly[0].value > 0
    assert all(hourly[sample.time] == sample.value for sample in monthly[-12:])


def test_an_open_event_has_no_end_until_it_is_closed(bar, clock):
    event = bar.log_event(2, still_open=True)
    assert record(bar, b"Q", 2).hex(" ") == "0f 01 1a 0c 00 00 01 01 00 00 00 00 02"
    clock.now += 65
    bar.close_event(event)
    assert record(bar, b"Q", 2).hex(" ") == "0f 01 1a 0c 00 00 0f 01 1a 0c 01 05 02"


def test_nothing_flows_at_night_without_a_leak(clock):
    bar = Bar(2, clock, counting=True)
    assert bar.flow > 10
    clock.now += 15 * 3600
    assert bar.flow == 0
    bar.leak = 0.5
    assert bar.flow == 0.5


def test_its_clock_drifts_and_ignores_daylight_saving(clock):
    clock.now = datetime(2026, 3, 28, 12, tzinfo=UTC).timestamp()
    bar = Bar(2, clock, timezone=ZoneInfo("Europe/Berlin"), drift=3)
    clock.now += DAY
    assert bar.time == datetime(2026, 3, 29, 13, 0, 3)
    assert bar.clock_error == pytest.approx(3 - 3600)


def test_setting_the_clock_back_repeats_a_date(bar, clock):
    bar.time = datetime(2026, 1, 14, 9, 59)
    clock.now += 60
    assert [page.start.day for page in bar.records("hourly")] == [13, 14, 15, 14]


def test_a_power_cut_loses_unflushed_minutes_and_leaves_a_gap(bar, clock):
    clock.now += 600
    bar.cut_power(1200)
    assert ask(bar, MINUTE_STATISTICS) is None
    clock.now += 1260
    assert [sample.time.minute for sample in bar.samples("minute")[60:]] == [0, 30, 31]
    assert bar.events[-1].code == 1


def test_a_replaced_meter_starts_again_and_is_logged(bar):
    bar.replace_meter(3)
    assert (bar.volume, bar.events[-1].code, bar.parameters.serial_number) == (3, 3, 4712)
