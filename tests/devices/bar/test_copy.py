import random
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import count, cycle
from zoneinfo import ZoneInfo

import pytest

from bridge.devices.bar import copy
from bridge.model import ExchangeError
from bridge.simulation.clock import START
from tests.devices.bar.desk import Desk
from tests.devices.bar.meters import ARCHIVES, CAPACITY, DAY, HOUR, READINGS, held, readings

KYIV = ZoneInfo("Europe/Kyiv")
NUMBERINGS = readings("first_number", "order", "beyond")
orders = pytest.mark.parametrize("order", READINGS["order"])


class KilledError(Exception):
    pass


def at_exchange(desk, number, action):
    counter = count()
    desk.before_each = lambda _: next(counter) == number and action()


def kill():
    raise KilledError


def both(before, after):
    return {name: sorted({*before[name], *after[name]}) for name in after}


def small(**records):
    return dict.fromkeys(CAPACITY, 0) | records


async def test_wrapped_rings_are_copied_exactly_under_every_reading_of_the_manual():
    shapes = readings("first_number", "order", "beyond", "unfilled", "stamp")
    for shape, framing in zip(shapes, cycle(readings("last", "record_crc", "checksum"))):
        options = shape | framing
        desk = Desk(
            capacity=CAPACITY | {"minute": 3, "hourly": 3},
            history={"minute": 4, "hourly": 5, "monthly": 4, "events": 13},
            **options,
        )
        await desk.copy()
        assert desk.stored() == desk.held(), options


@pytest.mark.parametrize("records", [0, 1, 2, 3])
async def test_a_young_ring_is_copied_and_followed_as_it_grows(records):
    for options in NUMBERINGS:
        desk = Desk(history=dict.fromkeys(CAPACITY, records), now=START - 10, **options)
        for _ in range(3):
            await desk.copy()
            assert desk.stored() == desk.held(), options
            desk.now += HOUR - 20
            desk.bar.log_event(2)
        assert desk.events("archive_gap") == []


@orders
async def test_the_newest_record_is_found_wherever_it_lies_in_the_ring(order):
    for written in range(20, 41):
        desk = Desk(capacity={"events": 20}, history=small(events=written), order=order)
        assert await desk.copy("events") == 20
        assert desk.stored() == desk.held()


@orders
async def test_a_later_copy_reads_only_what_is_new_and_a_few_records_to_find_its_place(order):
    desk = Desk(capacity={"hourly": 60}, history=small(hourly=75), order=order)
    await desk.copy("hourly")
    assert await desk.copy("hourly") <= 5
    desk.now += DAY
    assert await desk.copy("hourly") <= 7
    assert desk.rows("hourly")[-1] == held(desk.bar, "hourly")[-1]


@pytest.mark.parametrize("hours", [1, 6])
async def test_after_any_outage_that_the_ring_covers_nothing_is_missing(hours):
    for options in NUMBERINGS:
        desk = Desk(**options)
        await desk.copy()
        before = desk.held()
        desk.now += hours * HOUR
        await desk.copy()
        assert desk.stored() == both(before, desk.held()), options


async def test_a_longer_outage_leaves_a_hole_and_keeps_what_is_on_both_sides():
    desk = Desk()
    await desk.copy()
    before = desk.held()
    desk.now += 20 * HOUR
    await desk.copy()
    assert desk.stored() == both(before, desk.held())


@orders
@pytest.mark.parametrize("damaged", [(), (2, 3)])
async def test_a_ring_may_gain_a_record_at_any_moment_of_the_walk(order, damaged):
    for exchange in range(1, 13):
        desk = Desk(history=small(minute=10), order=order, unfilled="stale")
        for index in damaged:
            desk.bar.damage("minute", index)
        before = held(desk.bar, "minute")
        at_exchange(desk, exchange, lambda desk=desk: setattr(desk, "now", desk.now + HOUR))
        await desk.copy("minute")
        desk.before_each = lambda _: None
        await desk.copy("minute")
        after = held(desk.bar, "minute")
        assert {*after} <= {*desk.rows("minute", superseded=True)} <= {*before, *after}, exchange
        assert len(desk.events("archive_gap")) == len(damaged), exchange


@pytest.mark.parametrize("damaged", [(0,), (-1,), (3,), (-1, -2), (0, -1), (0, 1), range(6)])
async def test_damaged_records_are_noted_once_and_the_rest_is_copied(damaged):
    for options in NUMBERINGS:
        desk = Desk(history=small(hourly=8), **options)
        for index in damaged:
            desk.bar.damage("hourly", index)
        expected = set()
        for _ in range(2):
            expected |= {*held(desk.bar, "hourly")}
            await desk.copy("hourly")
            await desk.copy("hourly")
            assert desk.rows("hourly") == sorted(expected), options
            desk.now += DAY
        if 0 not in damaged:  # one at the old end has no sound record to be named after
            assert len(desk.events("archive_gap")) == len(damaged), options


async def test_a_gap_names_the_archive_and_the_number_of_the_record():
    desk = Desk(history=small(hourly=5), first_number=1)
    desk.bar.damage("hourly", 2)
    await desk.copy()
    assert [(e["archive"], e["record"]) for e in desk.events()] == [("hourly", 3)]


async def test_a_first_date_that_stays_when_the_ring_wraps_costs_one_search_of_it():
    desk = Desk(capacity={"hourly": 60}, history=small(hourly=75))
    statistics = desk.bar._statistics
    desk.bar._statistics = lambda archive: bytes([1, 1, 20, 0, 0]) + statistics(archive)[5:]
    await desk.copy("hourly")
    assert desk.rows("hourly") == held(desk.bar, "hourly")
    desk.now += DAY
    assert await desk.copy("hourly") < 20
    assert desk.rows("hourly")[-1] == held(desk.bar, "hourly")[-1]


@orders
async def test_a_record_added_during_the_first_look_is_not_taken_for_counting_from_one(order):
    desk = Desk(history=small(events=3), order=order)
    at_exchange(desk, 2, lambda: desk.bar.log_event(3))
    await desk.copy("events")
    await desk.copy("events")
    assert desk.stored() == desk.held()


@orders
async def test_a_killed_copy_goes_on_where_it_was(order):
    desk = Desk(capacity={"hourly": 90}, history=small(hourly=100), order=order)
    at_exchange(desk, 75, kill)
    with pytest.raises(KilledError):
        await desk.copy("hourly")
    before = held(desk.bar, "hourly")
    assert desk.rows("hourly") == before[-(59 * 24 + 13) :]  # the newest 60 records
    desk.now += DAY
    assert await desk.copy("hourly") < 40
    assert desk.rows("hourly") == held(desk.bar, "hourly")


@orders
async def test_hours_that_are_lived_twice_export_the_later_values_and_keep_the_earlier(order):
    desk = Desk(order=order)
    await desk.copy()
    first = held(desk.bar, "minute")
    desk.bar.time -= timedelta(hours=3)
    desk.bar.flow = 77.0
    for _ in range(5):
        desk.now += HOUR
        await desk.copy()
    second = [row for row in held(desk.bar, "minute") if row[1] == 77]
    assert len(second) == 300
    assert desk.rows("minute") == [row for row in first if row[0] < second[0][0]] + second
    assert {*first} <= {*desk.rows("minute", superseded=True)}


async def test_a_record_that_repeats_an_older_one_exactly_hides_nothing_behind_it():
    desk = Desk(capacity={"minute": 30}, history=small(), counting=False, flow=5.0, now=START - 30)
    desk.now += 4 * HOUR + 60
    await desk.copy("minute")
    desk.bar.time, desk.bar.flow = datetime(2026, 1, 15, 13, 59, 30), 9.0
    desk.now += HOUR
    desk.bar.flow = 5.0
    desk.now += 2 * HOUR
    await desk.copy("minute")
    assert [row[1] for row in desk.rows("minute") if row[0].hour == 14] == [9.0] * 60


async def test_hours_that_the_clock_jumps_over_stay_empty():
    desk = Desk(unfilled="stale")
    desk.bar.time += timedelta(hours=3, minutes=10)
    await desk.copy()
    assert desk.stored() == desk.held()


@pytest.mark.parametrize("archive", [*ARCHIVES, "events"])
async def test_a_reset_loses_nothing_that_is_stored(archive):
    for options in readings("first_number", "order"):
        desk = Desk(**options)
        await desk.copy()
        before = desk.held()
        desk.bar.reset(archive)
        await desk.copy()
        desk.now += 2 * HOUR
        await desk.copy()
        assert desk.stored() == both(before, desk.held()), options


async def test_a_reset_in_the_middle_of_a_walk_is_not_taken_for_damage():
    desk = Desk(capacity={"hourly": 60}, history=small(hourly=50))
    at_exchange(desk, 20, lambda: desk.bar.reset("hourly"))
    await desk.copy("hourly")
    assert desk.events("archive_gap") == []
    assert len(desk.rows("hourly")) > 24


async def test_a_replaced_meter_continues_the_archive_with_its_own_count():
    desk = Desk(unfilled="stale")
    await desk.copy()
    desk.bar.replace_meter(5)
    desk.now += 2 * HOUR
    await desk.copy()
    assert desk.rows("hourly") == held(desk.bar, "hourly")
    assert desk.rows("hourly")[-1][1] < 100


@orders
async def test_an_open_event_is_closed_later_and_once(order):
    desk = Desk(capacity={"events": 40}, history=small(events=50), order=order)
    event = desk.bar.log_event(2, still_open=True)
    for _ in range(12):
        desk.now += 1
        desk.bar.log_event(3)
        await desk.copy("events")
    desk.bar.close_event(event)
    assert await desk.copy("events") <= 8
    assert await desk.copy("events") <= 5
    start, end = [e for e in desk.events() if e["time"] >= "2026-01-15T12" and e["code"] == 2]
    assert (start["type"], start["name"]) == ("meter_event", "no_link_to_meter")
    assert (end["type"], end["started"]) == ("meter_event_ended", "2026-01-15T12:20:34.000Z")
    assert end["time"] == "2026-01-15T12:20:46.000Z"


async def test_a_journal_with_no_news_is_not_written_again():
    desk = Desk()
    desk.bar.log_event(2, still_open=True)
    for _ in range(10):
        await desk.copy("events")
    assert desk.writes == 2


@pytest.mark.parametrize(
    ("change", "correction"),
    [("2026-03-29T01:00Z", 1), ("2026-10-25T01:00Z", -1)],
    ids=["spring", "autumn"],
)
@pytest.mark.parametrize("corrected", [True, False])
async def test_daylight_saving_keeps_every_reading_and_the_total(change, correction, corrected):
    instant = datetime.fromisoformat(change).timestamp()
    desk = Desk(KYIV, instant - 2 * HOUR - 30, history=small(), unfilled="ff")
    desk.bar.count([12] * 24)
    desk.now = instant - 20
    await desk.copy()
    desk.now = instant + 20
    if corrected:
        desk.bar.time += timedelta(hours=correction)
    desk.now += 3 * HOUR
    await desk.copy()
    minutes = [sample.time for sample in desk.samples("minute")]
    if corrected:  # but for the slot that was written before the clock was set
        every = set(range(int(instant - 2 * HOUR), int(instant + 3 * HOUR + 1), 60))
        assert every - set(minutes) <= {instant}
        assert len(minutes) == len(set(minutes))
    else:
        assert len(minutes) == 301
    assert sorted(desk.rows("hourly")) == held(desk.bar, "hourly")
    totals = [sample.value for sample in desk.samples("hourly")]
    assert totals[-1] - totals[0] == 30  # five hours of a Sunday


async def test_a_zone_of_nine_and_a_half_hours_keeps_its_offset():
    desk = Desk(ZoneInfo("Australia/Darwin"))
    await desk.copy()
    assert desk.stored() == desk.held()
    assert {(s.offset, s.time % HOUR) for s in desk.samples("hourly")} == {(34200, 1800)}


async def eventful_life(seed):
    """Whatever happens between copies and during them, an undisturbed copy then has it all."""
    rng = random.Random(seed)
    options = {name: rng.choice(values) for name, values in READINGS.items()}
    sizes = {"minute": rng.randint(2, 12), "hourly": 4, "monthly": 2, "events": rng.randint(2, 14)}
    history = {name: rng.randint(0, 2 * size) for name, size in sizes.items()}
    desk = Desk(capacity=sizes, history=history, **options)
    bar = desk.bar

    def disturb(_):
        desk.now += rng.choice([0.3] * 20 + [2000])
        if rng.random() < 0.03:
            desk.now += 61
            bar.log_event(3)
        if rng.random() < 0.03:
            kill()

    for step in range(8):
        desk.now += rng.choice([61, 400, HOUR, 4 * HOUR])
        archive = rng.choice(list(sizes))
        match rng.randrange(8):
            case 0 if records := bar.records(archive):
                bar.damage(archive, rng.randrange(len(records)))
            case 1:
                bar.time += timedelta(minutes=rng.choice([-1, 1]) * rng.randint(1, 300))
            case 2:
                bar.reset(archive)
            case 3:
                bar.log_event(2, still_open=True)
            case 4 if unfinished := [event for event in bar.events if event.end is None]:
                bar.close_event(rng.choice(unfinished))
        desk.before_each = disturb
        with suppress(KilledError, ExchangeError):
            await desk.copy(*rng.sample(list(sizes), 4))
        if step % 4 == 3:
            desk.before_each = lambda _: None
            await desk.copy()
            for name in ARCHIVES:
                past = {row for row in held(bar, name) if row[1] and row[0] <= bar.time}
                missing = {row[:2] for row in past} - {row[:2] for row in desk.rows(name, True)}
                assert not missing, (seed, name, options)
            events = desk.stored()["events"]
            assert {*desk.held()["events"]} <= {*events}, (seed, options)


async def test_seeded_lives_of_damage_clock_changes_resets_and_kills_lose_nothing(monkeypatch):
    monkeypatch.setattr(copy, "BATCH", 2)
    for seed in range(12):
        await eventful_life(seed)
