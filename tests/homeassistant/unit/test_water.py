from datetime import datetime, timedelta

import pytest
from homeassistant.components.recorder.statistics import get_metadata, statistics_during_period
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.rs485_bridge import water
from tests.homeassistant.harness import until
from tests.homeassistant.unit.helpers import complaints, until_live

STATISTIC = "rs485_bridge:intake_volume"
HOUR = timedelta(hours=1)
START = dt_util.utcnow().replace(minute=0, second=0, microsecond=0) - 3000 * HOUR


@pytest.fixture(autouse=True)
def with_recorder(recorder_mock):
    """It must be set up before anything else asks for `hass`."""


class Archive:
    """The bridge's copy of a meter that draws `hour % 7` m³ in each hour since START."""

    def __init__(self, hass, bridge):
        self.hass, self.bridge, self.totals = hass, bridge, {}
        self.baseline = None  # the hour of another meter's first total
        bridge.answer = self.answer

    def answer(self, path, query):
        since = datetime.fromisoformat(query.get("from", START.isoformat()))
        rows = [
            {"time": time.isoformat(), "volume": volume, "status": 0}
            | ({"baseline": True} if hour == self.baseline else {})
            for hour, volume in sorted(self.totals.items())
            if since <= (time := START + hour * HOUR) < datetime.fromisoformat(query["to"])
        ]
        page, rest = rows[: query["limit"]], rows[query["limit"] :]
        return {"ok": True, "data": {"rows": page, "next": rest[0]["time"] if rest else None}}

    def hold(self, first, last):
        before = 40000 + sum(hour % 7 for hour in range(first))
        for hour in range(first, last + 1):
            self.totals[hour] = before
            before += hour % 7

    def report(self, progress=100):
        first, last = ((START + end(self.totals) * HOUR).isoformat() for end in (min, max))
        self.bridge.send_state(
            "intake", hourly_from=first, hourly_to=last, archive_progress=progress
        )

    async def rows(self):
        await async_wait_recording_done(self.hass)
        query = (START, None, {STATISTIC}, "hour", None, {"change", "sum", "state"})
        found = await get_instance(self.hass).async_add_executor_job(
            statistics_during_period, self.hass, *query
        )
        return {(r["start"] - START.timestamp()) / 3600: r for r in found.get(STATISTIC, ())}

    async def imported(self, first, last):
        """Reports the archive, and checks that each hour of it arrives as the meter counted it."""

        async def complete():
            rows = await self.rows()
            return rows if first in rows and last - 1 in rows else None

        self.report()
        await until(complete, timeout=30)
        rows = await self.rows()
        assert {hour: row["change"] for hour, row in rows.items()} == {
            hour: hour % 7 for hour in range(first, last)
        }
        assert rows[last - 1]["state"] == self.totals[last]
        return rows


@pytest.fixture
def archive(hass, entry, bridge):
    return Archive(hass, bridge)


async def test_an_import_after_a_gap_of_90_days_goes_on_from_the_sums_before_it(
    hass, entry, bridge, archive, caplog
):
    archive.hold(0, 10)
    before = await archive.imported(0, 10)

    await hass.config_entries.async_reload(entry.entry_id)
    await until_live(entry, bridge)
    archive.hold(0, 10 + 90 * 24)
    after = await archive.imported(0, 10 + 90 * 24)
    assert {hour: after[hour] for hour in before} == before
    assert all("from" in query for _, query in bridge.requests[1:])

    found = await get_instance(hass).async_add_executor_job(get_metadata, hass)
    metadata = found[STATISTIC][1]
    assert (metadata["name"], metadata["unit_of_measurement"]) == ("Intake (hourly archive)", "m³")
    assert complaints(caplog) == []


async def test_nothing_is_read_while_the_copy_is_under_way_or_has_not_grown(bridge, archive):
    archive.hold(20, 30)
    archive.report(progress=40)
    await bridge.settle()
    assert bridge.requests == []
    archive.hold(0, 30)
    await archive.imported(0, 30)
    archive.report()
    await bridge.settle()
    assert len(bridge.requests) == 1


async def test_older_history_that_turns_up_is_put_in_front(archive):
    archive.hold(20, 30)
    await archive.imported(20, 30)
    archive.hold(0, 30)
    await archive.imported(0, 30)


async def test_a_bridge_that_lost_its_copy_takes_no_history_with_it(archive):
    archive.hold(0, 30)
    await archive.imported(0, 30)
    archive.totals.clear()
    archive.hold(25, 40)
    await archive.imported(0, 40)


async def test_a_wrong_last_total_is_put_right_by_the_next_import(archive):
    archive.hold(0, 10)
    archive.totals[10] = 99999
    archive.report()
    await until(archive.rows)
    archive.hold(11, 12)
    archive.report()

    async def corrected():
        rows = await archive.rows()
        return 11 in rows and [rows[hour]["change"] for hour in (9, 10, 11)]

    assert await until(corrected) == [2.5, 2.5, 4]


async def test_the_sum_goes_on_across_a_change_of_meter(archive):
    archive.hold(0, 10)
    before = await archive.imported(0, 10)
    archive.totals |= {11: 9_000_000, 12: 9_000_004}
    archive.baseline = 11
    archive.report()

    async def last_sum():
        return (await archive.rows()).get(11, {}).get("sum")

    assert await until(last_sum) == before[9]["sum"] + 4


async def test_a_record_from_the_future_does_not_end_the_imports(bridge, archive, monkeypatch):
    now, future = dt_util.utcnow(), (START + 40 * 365 * 24 * HOUR).isoformat()
    for later, last in enumerate((10, 12)):
        monkeypatch.setattr(water, "utcnow", lambda later=later: now + later * HOUR)
        archive.hold(0, last)
        reach = {"hourly_from": START.isoformat(), "hourly_to": future, "archive_progress": 100}
        archive.report = lambda reach=reach: bridge.send_state("intake", **reach)
        await archive.imported(0, last)


async def test_a_failed_read_is_tried_again_with_the_next_state(bridge, archive):
    bridge.answer = lambda *_: {"ok": False, "error": {"code": "busy"}}
    archive.hold(0, 5)
    archive.report()
    await until(lambda: bridge.requests, "the read")
    await bridge.settle()
    bridge.answer = archive.answer
    await archive.imported(0, 5)


async def test_pages_shrink_until_they_fit_the_brokers_packets(bridge, archive):
    too_large = {"ok": False, "error": {"code": "invalid", "reason": "too_large"}}
    bridge.answer = lambda path, q: too_large if q["limit"] > 20 else archive.answer(path, q)
    archive.hold(0, 50)
    await archive.imported(0, 50)


async def test_pages_that_never_end_are_given_up(bridge, archive, caplog):
    bridge.answer = lambda *_: {"ok": True, "data": {"rows": [], "next": START.isoformat()}}
    archive.hold(0, 5)
    archive.report()
    await until(lambda: "`next` does not advance" in caplog.text, "the complaint")
    assert len(bridge.requests) == 2
