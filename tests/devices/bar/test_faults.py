"""What the user sees of an archiver or a meter that is failing."""

import asyncio
import csv
import io
from contextlib import closing
from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from click.testing import CliRunner

from bridge.cli.export import export
from bridge.model import Event, Sample
from bridge.simulation.bar import Bar
from bridge.simulation.clock import START, wall_clock
from bridge.store import archives, journal, schema
from tests.devices.bar.desk import Desk
from tests.devices.bar.meters import DAY, HOUR, copied, meter, past_the_hour
from tests.rig.site import Site, virtual
from tests.rig.view import code

SLOW = {"interval": 600}
SMALL = {"minute": 1, "hourly": 2, "monthly": 1, "events": 1}
MIDNIGHT = START - 12 * HOUR


def steady(address=2, flow=12, **options):
    """It counts that flow, day and night."""
    bar = Bar(address, wall_clock(), **{"history": SMALL} | options)
    bar.leak = flow
    return bar


def skip(seconds):
    asyncio.get_running_loop().start += seconds


async def archive(site, name="hourly", **arguments):
    result = await site.order("intake/command/read_archive", archive=name, limit=2000, **arguments)
    return result["data"]["rows"]


def exported(site, *arguments):
    done = CliRunner().invoke(export, [str(site.folder / "config.yaml"), "intake", *arguments])
    return list(csv.DictReader(io.StringIO(done.stdout)))


def booked(rows):
    """What a reader of `read_archive` takes as consumption."""
    return sum(b["volume"] - a["volume"] for a, b in pairwise(rows) if not b.get("baseline"))


async def stored_earlier(site, *, samples=(), events=()):
    """Restart on a database that also holds what an earlier release would have put there."""
    await site.stop()
    with closing(schema.connect(site.folder / "data" / schema.FILE)) as db, db:
        journal.append(db, "intake", events, 0)
        for name, rows in samples:
            rows = [Sample(int(time), 0, value, 0, 2**40) for time, value in rows]
            archives.add(db, "intake", name, rows, archives.bookmark(db, "intake", name))
    await site.start()
    await copied(site)


@virtual
async def test_without_a_link_to_the_meter_there_is_no_flow_and_no_volume():
    async with Site(intake=(bar := steady())) as site:
        bar.lose_link()
        await site.shows("intake", 45, flow=None, volume=None, faults="no link to the meter")
        for _ in range(20):  # they must not hide it
            bar.log_event(4)
        await asyncio.sleep(60)
        site.messages.clear()
        await site.restart()
        await asyncio.sleep(60)
        assert site.history("intake", "flow") == [None]
        bar.restore_link()
        await site.shows("intake", 15, flow=12, fault_alarm=False)


@virtual
async def test_a_link_that_was_lost_before_the_first_start_never_shows_a_flow():
    (bar := steady()).lose_link()
    async with Site(intake=bar) as site:
        await copied(site)
        assert site.history("intake", "flow") == [None]


@virtual
async def test_a_lost_link_that_a_power_cut_left_open_is_over():
    (bar := steady()).log_event(2, still_open=True)
    bar.cut_power(0)
    async with Site(intake=bar) as site:
        await site.shows("intake", flow=12, fault_alarm=False)


@virtual
async def test_an_open_memory_error_is_a_fault():
    async with Site(intake=(bar := steady())) as site:
        bar.log_event(9, still_open=True)
        await site.shows("intake", flow=12, faults="the archiver reports a memory error")


@pytest.mark.parametrize("unfilled", ["zero", "stale"])
@pytest.mark.parametrize("outage", ["power", "link"])
@virtual(start=MIDNIGHT + 1.5 * HOUR)
async def test_an_outage_is_a_gap_and_not_a_night_without_flow(outage, unfilled):
    bar = steady(unfilled=unfilled, history=SMALL | {"minute": 2, "hourly": 50})
    async with Site(intake=(bar, SLOW)) as site:
        await copied(site)
        await site.stop()
        skip(40 * 60)
        bar.cut_power(2 * HOUR) if outage == "power" else bar.lose_link()
        skip(2 * HOUR)
        bar.restore_link()
        skip(HOUR)
        await site.start()
        await copied(site)
        assert site.state("intake")["night_flow"] is None
        minutes = await archive(site, "minute", **{"from": "2026-01-15T01:32"})
        assert {row["flow"] for row in minutes} == {12}
        assert not [row for row in minutes if "02:11" <= row["time"][11:16] <= "04:10"]
        hours = await archive(site, **{"from": "2026-01-15T02:00"})
        assert ([row["time"][11:13] for row in hours], booked(hours)) == (["02", "05"], 36)


@virtual(start=MIDNIGHT + 1.9 * HOUR)
async def test_the_minutes_that_a_short_power_cut_erases_are_a_gap_too():
    async with Site(intake=(bar := steady(), SLOW)) as site:
        await past_the_hour(1, seconds=50 * 60)
        bar.cut_power(2)
        await past_the_hour(2)
        minutes = await archive(site, "minute", **{"from": "2026-01-15T02:00"})
        assert {row["flow"] for row in minutes} == {12}
        assert site.state("intake")["night_flow"] is None


@pytest.mark.parametrize("loss", ["power", "link", "refused", "zeros"])
@virtual(start=START + 3000)
async def test_hours_without_readings_do_not_end_a_leak_alarm(loss):
    bar = steady()
    skip(DAY + HOUR)
    async with Site(intake=(bar, SLOW)) as site:
        await copied(site)
        await site.shows("intake", leak_alarm=True)
        await site.stop()
        if loss == "power":
            bar.cut_power(4 * HOUR)
        elif loss == "link":
            bar.lose_link()
        else:
            bar.spoil(b"%\x02G", loss)
        skip(4 * HOUR)
        await site.start()
        await past_the_hour()
        assert site.state("intake")["leak_alarm"] is True
        assert site.state("intake")["fault_alarm"] is (loss != "power")
        assert site.events("intake", "alarm_off") == []


@virtual
async def test_an_outage_that_an_earlier_release_stored_as_readings_is_left_out():
    async with Site(intake=(steady(), SLOW)) as site:
        await copied(site)
        cut, back = START - 4.5 * HOUR, START - 2.5 * HOUR
        data = {"code": 1, "name": "power_off"}
        events = [
            Event(cut, "meter_event", None, data),
            Event(back, "meter_event_ended", None, data | {"started": "2026-01-15T07:30:00Z"}),
        ]
        zeros = [(cut + 60 * n, 0.0) for n in range(1, 120)]
        stale = [(START - 4 * HOUR, 26000), (START - 3 * HOUR, 26012)]
        await stored_earlier(site, samples=[("minute", zeros), ("hourly", stale)], events=events)
        assert await archive(site, "minute", to="2026-01-15T11:00") == []
        assert min(int(row["volume"]) for row in exported(site, "hourly")) > 30000
        assert min(int(row["volume"]) for row in exported(site, "hourly", "--superseded")) == 26000


@pytest.mark.parametrize("count", [2147483647, 5_000_000, 40520, 40000])
@pytest.mark.parametrize("seconds", [2, 120])
@virtual
async def test_a_count_that_the_flow_cannot_explain_is_withheld(count, seconds):
    async with Site(intake=(bar := steady(), {"interval": 1})) as site:
        await asyncio.sleep(5)
        bar.misread_volume(count, seconds)
        await asyncio.sleep(seconds + 32)
        assert site.history("intake", "volume") == [40482, None, 40482]
        assert site.events("intake", "meter_replaced") == []


@virtual
async def test_a_large_flow_explains_large_steps():
    bar = steady(flow=30_000, irka=False)
    async with Site(intake=bar) as site:
        await asyncio.sleep(60)
        await site.stop()
        skip(DAY)
        await site.start()
        assert None not in site.history("intake", "volume")
        assert site.state("intake")["volume"] > 40482 + 24 * 30_000


@virtual
async def test_backflow_is_shown_and_is_no_replaced_meter():
    async with Site(intake=(bar := steady(flow=0))) as site:
        await copied(site)
        today = site.state("intake")["consumption_today"]
        bar.volume -= 1
        await asyncio.sleep(300)
        assert site.history("intake", "volume") == [40482, 40481]
        assert site.state("intake")["consumption_today"] == today - 1
        assert site.events("intake", "meter_replaced") == []


@pytest.mark.parametrize("count", [7, 45_000])
@virtual(start=START + 3000)
async def test_nothing_is_booked_across_a_replaced_meter(count):
    async with Site(intake=(bar := steady(), {"interval": 60})) as site:
        await copied(site)
        bar.replace_meter(count)
        await past_the_hour(3)
        rows = await archive(site, **{"from": "2026-01-15T12:00"})
        assert [row.get("baseline") for row in rows] == [None, True, None, None]
        assert booked(rows) == 24
        assert site.state("intake")["consumption_today"] is None
        assert len(site.events("intake", "meter_replaced")) == 1


@pytest.mark.parametrize(
    "wrong", [[2147483647], [900_000], [17], [26000, 26012, 26024], [9**9, 9**9]]
)
@virtual
async def test_stored_counts_that_leave_the_course_and_return_are_left_out(wrong):
    async with Site(intake=(steady(), SLOW)) as site:
        await copied(site)
        before = await archive(site)
        rows = [(START - (6 - n) * HOUR, count) for n, count in enumerate(wrong)]
        await stored_earlier(site, samples=[("hourly", rows)])
        after = await archive(site)
        assert (len(after), booked(after)) == (len(before) - len(wrong), booked(before))
        assert await archive(site, **{"from": "2026-01-15T06:00"}) == after[30:]


@virtual(start=START + 3300)
async def test_a_record_dated_2062_does_not_end_the_history():
    async with Site(intake=(bar := steady(), SLOW)) as site:
        await copied(site)
        bar.time = bar.time.replace(year=2062)
        await past_the_hour()
        await site.restart()
        await copied(site)
        assert datetime.fromtimestamp(site.stored("intake", "hourly")[-1].time).year == 2062
        assert code(await site.order("intake/command/sync_clock")) == "ok"
        await past_the_hour()
        await site.shows("intake", hourly_to="2026-01-15T14:00:00Z")
        assert max(site.history("intake", "hourly_to"), key=lambda time: time or "") < "2027"
        assert (await archive(site))[-1]["time"] == "2026-01-15T14:00:00+00:00"
        assert exported(site, "hourly")[-1]["time"] == "2026-01-15T14:00:00+00:00"


@pytest.mark.parametrize(("events", "lost"), [(7, 0), (9, 1)])
async def test_a_journal_that_wrapped_past_the_last_copy_says_that_events_are_lost(events, lost):
    desk = Desk()
    await desk.copy("events")
    for _ in range(events):
        desk.now += 1
        desk.bar.log_event(3)
    for _ in range(2):
        await desk.copy("events")
    gaps = [(e["archive"], e["record"], e["lost"]) for e in desk.events("archive_gap")]
    assert gaps == [("events", None, True)] * lost


@virtual
async def test_statistics_of_five_bytes_are_named_and_the_live_values_go_on():
    async with Site(intake=steady(statistics_size=5)) as site:
        await site.until(lambda: "5 bytes" in site.state("intake")["faults"])
        await asyncio.sleep(60)
        assert (site.state("intake")["flow"], site.events("intake", "offline")) == (12, [])


@pytest.mark.parametrize(("raw", "shown"), [(b"x" * 80, "x" * 80), (b"\xff" * 80, "")])
@virtual
async def test_a_text_may_fill_its_field_or_be_erased(raw, shown):
    (bar := steady()).raw_description = raw
    async with Site(intake=bar) as site:
        await site.shows("intake", description=shown)


@virtual
async def test_records_that_could_not_be_read_for_a_while_are_copied_later():
    (bar := meter()).spoil(b"%\x02K", "zeros")
    async with Site(intake=(bar, SLOW)) as site:
        await site.shows("intake", 120, faults="cannot read the hourly archive")
        bar.mend()
        await site.shows("intake", 120, faults="", hourly_from="2026-01-10T00:00:00Z")
        assert site.events("intake", "archive_gap") == []


@pytest.mark.parametrize("edited", [False, True])
@virtual
async def test_an_archiver_is_found_at_the_rate_of_its_switches_after_a_power_cut(edited):
    async with Site(intake=(bar := steady(), {"access": "service"})) as site:
        assert code(await site.set("intake", "baudrate", "19200")) == "ok"
        if edited:
            site.devices["intake"]["baudrate"] = 19200
        await site.restart()
        bar.cut_power(60)
        await site.until(lambda: not site.online("intake"))
        await site.until(lambda: site.online("intake"), within=120)
        assert site.state("intake")["baudrate"] == "9600"


@pytest.mark.parametrize("how", ["serial number", "address", "count"])
@pytest.mark.parametrize("volume", [9_115_096, 300])
@virtual(start=START + 3300)
async def test_another_meter_behind_the_id_leaves_the_stored_history_whole(how, volume):
    irka = how == "serial number"
    first, other = steady(irka=irka), steady(7, flow=24, volume=volume, irka=irka)
    other.replace_meter(volume)
    other.log_event(1).start -= timedelta(hours=9)  # its own outage is not the first one's
    async with Site(intake=(first, {"interval": 60})) as site:
        await copied(site)
        before = {name: await archive(site, name) for name in ("hourly", "monthly", "minute")}
        await site.stop()
        site.line.devices[:] = [other]
        if how == "address":
            site.devices["intake"]["address"] = 7
        else:
            other.address = 2
        site.messages.clear()
        await site.start()
        await past_the_hour(2)

        for name, rows in before.items():
            assert (await archive(site, name))[: len(rows)] == rows
        hours = await archive(site)
        assert booked(hours) - booked(before["hourly"]) in (24, 25)
        assert [row["baseline"] for row in exported(site, "hourly")[-3:]] == ["0", "1", "0"]
        assert site.history("intake", "consumption_today") == [None]
        assert site.state("intake")["volume"] > volume
        assert site.events("intake", "meter_replaced" if how == "count" else "unit_changed")
