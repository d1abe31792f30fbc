import asyncio
import random
from datetime import datetime
from itertools import groupby
from zoneinfo import ZoneInfo

import pytest

from bridge.devices.bar import copy
from bridge.simulation.faults import Faults
from tests.devices.bar.meters import (
    ARCHIVES,
    HOUR,
    copied,
    held,
    logged,
    meter,
    past_the_hour,
    rows,
    told,
)
from tests.rig.site import Site, virtual
from tests.rig.view import code

SLOW = {"interval": 600}
SPRING = datetime.fromisoformat("2026-03-29T01:00Z").timestamp()  # Kyiv skips 03:00


def assert_same_history(site, bar):
    for archive in ARCHIVES:
        assert rows(site.stored("intake", archive)) == held(bar, archive), archive
    by_seq = {event["seq"]: event for event in site.events("intake")}
    assert list(by_seq) == list(range(1, len(by_seq) + 1))
    assert told(by_seq.values()) == logged(bar)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"first_number": 1, "beyond": "silent", "order": "newest_first", "unfilled": "stale"},
        {"address": 200, "checksum": 255, "record_crc": True, "order": "oldest_first"},
    ],
)
@virtual
async def test_the_daemon_stores_what_the_meter_holds_and_says_how_far_it_reaches(options):
    async with Site(intake=(bar := meter(**options))) as site:
        await copied(site)
        assert_same_history(site, bar)
        assert all(event["late"] for event in site.events("intake", "meter_event"))
        await site.shows(
            "intake",
            hourly_from="2026-01-10T00:00:00Z",
            hourly_to="2026-01-15T12:00:00Z",
            minute_from="2026-01-15T06:00:00Z",
            monthly_to="2026-01-01T00:00:00Z",
        )


@virtual
async def test_a_noisy_line_changes_nothing_that_is_stored():
    faults = Faults.parse("echo,noise=0.1,flip=0.05,lost_reply=0.05,late=0.02,seed=3")
    async with Site(faults, intake=(bar := meter(history={"minute": 6, "events": 13}))) as site:
        await copied(site)
        stored = rows(site.stored("intake", "minute"))
        assert stored == held(bar, "minute")[: max(len(stored), 301)]
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")
        assert site.events("intake", "archive_gap") == []


@virtual
async def test_the_first_copy_goes_hourly_first_and_newest_first_and_gives_way_to_live_reads():
    bar = meter(capacity={"minute": 70}, history={"minute": 70, "hourly": 9}, order="oldest_first")
    async with Site(intake=(bar, {"interval": 1})) as site:
        await copied(site)
        requests = [entry for entry in site.line.transcript if entry.direction == "request"]
        records = [entry.data for entry in requests if entry.data[2] in b"KG"]
        assert [letter for letter, _ in groupby(data[2] for data in records)] == list(b"KG")
        assert [data[4] for data in records[-63:]] == list(range(68, 5, -1))

        polls = [entry.time for entry in requests if entry.data[2:3] == b"U"][-15:]
        one_record = (7 + 250) * 10 / 9600 + 0.01
        delays = [time - second for second, time in enumerate(polls)]
        assert max(delays) - min(delays) <= one_record

        progress = [p for p in site.history("intake", "archive_progress") if p is not None]
        assert progress == sorted(progress)
        assert len([p for p in progress if 15 < p < 100]) == 3


@virtual
async def test_each_hour_brings_the_new_records_with_one_look_at_the_minute_statistics():
    async with Site(intake=(bar := meter(), SLOW)) as site:
        await past_the_hour(0)
        bar.flushes = 0
        bar.record_reads.clear()
        await past_the_hour(2, seconds=115)
        assert bar.flushes == 2
        assert bar.record_reads["minute"] <= 2 * 7
        assert rows(site.stored("intake", "minute"))[120:] == held(bar, "minute")
        assert site.history("intake", "archive_progress")[-1] == 100


@virtual
async def test_a_minute_archive_that_cannot_be_read_does_not_wear_out_the_flash():
    bar = meter()
    answer = bar._answer
    bar._answer = lambda frame: None if frame[2:3] == b"G" else answer(frame)
    async with Site(intake=(bar, SLOW)) as site:
        await asyncio.sleep(HOUR - 60)
        assert 6 <= bar.flushes <= 12  # after a miss, the line asks everything twice
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")


@pytest.mark.parametrize("away", ["bridge", "device"])
@virtual
async def test_what_happened_during_an_outage_is_fetched_afterwards(away):
    bar = meter(history={"minute": 2, "events": 2})
    async with Site(intake=bar) as site:
        await copied(site)
        if away == "bridge":
            await site.stop()
        else:
            bar.alive = False
            await site.until(lambda: not site.online("intake"))
        bar.log_event(2)
        asyncio.get_running_loop().start += 4 * HOUR + 120
        bar.alive = True
        if away == "bridge":
            await site.start()
        await site.shows("intake", within=100, hourly_to="2026-01-15T16:00:00Z")
        await copied(site)
        assert_same_history(site, bar)


@virtual
async def test_an_event_of_the_meter_and_its_end_arrive_within_minutes_and_once():
    async with Site(intake=(bar := meter(history={"events": 0}), SLOW)) as site:
        await copied(site)
        event = bar.log_event(2, still_open=True)
        await site.until(lambda: site.events("intake", "meter_event"), within=330)
        await asyncio.sleep(1)
        await site.restart()
        bar.close_event(event)
        await asyncio.sleep(700)
        assert told(site.events("intake")) == logged(bar)
        assert len(logged(bar)) == 2


@virtual
async def test_kills_at_seeded_moments_of_a_copy_lose_and_double_nothing(monkeypatch):
    monkeypatch.setattr(copy, "BATCH", 2)
    rng, sizes = random.Random(4), {"minute": 30, "hourly": 12, "events": 30}
    bar = meter(capacity=sizes, history={name: size + 7 for name, size in sizes.items()})
    bar.damage("hourly", 4)
    async with Site(intake=bar) as site:
        for _ in range(10):
            await asyncio.sleep(rng.uniform(0, 5))
            await site.kill()
            await site.start()
        await copied(site)
        assert_same_history(site, bar)
        assert len({event["seq"] for event in site.events("intake", "archive_gap")}) == 1


async def pages(site, **arguments):
    found = []
    while True:
        data = (await site.order("intake/command/read_archive", **arguments))["data"]
        found.append(data["rows"])
        if data["next"] is None:
            return found
        arguments["from"] = data["next"]


@virtual
async def test_read_archive_gives_a_range_in_pages_also_while_the_device_is_offline():
    async with Site(intake=(bar := meter(), {"access": "read"})) as site:
        await copied(site)
        bar.alive = False
        await site.until(lambda: not site.online("intake"))
        span = {"from": "2026-01-14T02:00:00+02:00", "to": "2026-01-15T00:00:00Z"}
        found = await pages(site, archive="hourly", limit=10, **span)
        assert [len(page) for page in found] == [10, 10, 4]
        assert [row for page in found for row in page] == [
            {"time": f"{time.isoformat()}+00:00", "volume": volume, "status": 0}
            for time, volume, _ in held(bar, "hourly")
            if time.day == 14
        ]
        assert [len(page) for page in await pages(site, archive="minute", limit=361)] == [361]
        assert await pages(site, archive="monthly", to="2001-01-01") == [[]]
        for wrong in ({"limit": 2001}, {"from": "yesterday"}, {"archive": "daily"}):
            result = await site.order(
                "intake/command/read_archive", **{"archive": "minute"} | wrong
            )
            assert code(result) == "invalid"


@virtual(start=SPRING + 3 * HOUR)
async def test_no_page_ends_between_two_rows_of_one_instant():
    bar = meter(timezone=ZoneInfo("Europe/Kyiv"), history={"hourly": 1})
    async with Site(intake=bar, settings={"timezone": "Europe/Kyiv"}) as site:
        await copied(site)
        for limit in range(1, 7):
            found = await pages(site, archive="hourly", limit=limit)
            times = sorted(row["time"][11:] for page in found for row in page)
            assert times == [f"0{hour}:00:00+0{2 + (hour > 3)}:00" for hour in range(8)]
