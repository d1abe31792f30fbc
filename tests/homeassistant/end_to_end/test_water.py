"""The water statistic of a meter with a troubled past, from its archive to the recorder."""

import time
from datetime import timedelta

from bridge.simulation.bar import Bar
from tests.homeassistant.harness import open_site, until

HOUR = 3600
FLOW = 12
STATISTIC = "rs485_bridge:intake_volume"
HISTORY = {"minute": 1, "hourly": 1, "monthly": 1, "events": 0}


class Clock:
    """Begins in the past, just after a whole hour, so that no hour ends during the test."""

    def __init__(self, now, hours_ago):
        self.behind = hours_ago * HOUR + now % HOUR - 60

    def __call__(self):
        return time.time() - self.behind

    def pass_hours(self, hours):
        self.behind -= hours * HOUR


def meter(now, address, volume):
    """It has drawn FLOW in every hour since 60 hours ago."""
    clock = Clock(now, hours_ago=60)
    bar = Bar(address, clock, volume=volume, history=HISTORY, capacity={"minute": 2})
    bar.reset("hourly")
    bar.leak = FLOW
    return bar, clock


def troubled_meter(now):
    """It had a power cut and a clock set to 2062, and its archive ends six hours ago."""
    bar, clock = meter(now, 2, 240_482)
    clock.pass_hours(10)
    bar.cut_power(5 * HOUR)
    clock.pass_hours(15)
    error = timedelta(days=(2062 - bar.time.year) * 365)
    bar.time += error
    clock.pass_hours(2)
    bar.time -= error
    clock.pass_hours(27)
    return bar


async def drawn_by_hour(site, hours):
    async def imported():
        query = {"statistic_ids": [STATISTIC], "start_time": "2000-01-01T00:00:00Z"}
        found = await site.hass.ws("recorder/statistics_during_period", period="hour", **query)
        rows = found.get(STATISTIC, [])
        assert len(rows) >= hours, rows
        assert rows[-1]["end"] / 1000 <= time.time()
        return [round(row["change"]) for row in rows]

    return await until(imported, timeout=120)


async def test_the_statistic_outlives_a_power_cut_the_year_2062_a_rename_and_another_meter(
    tmp_path,
):
    now = time.time()
    other, clock = meter(now, 6, 9_315_096)
    clock.pass_hours(60)
    other.parameters = other.parameters._replace(serial_number=815)
    plant = {"intake": troubled_meter(now), "other": other}
    async with open_site(tmp_path, plant, start_daemon=False) as site:
        devices = site.daemon.config["lines"]["yard"]["devices"]
        del devices["other"], plant["other"]
        await site.daemon.start()
        await site.add_integration()
        before = await drawn_by_hour(site, 53)
        assert before == [FLOW] * 53

        await site.daemon.stop()
        devices["well"] = devices.pop("intake") | {"former_id": "intake", "address": 6}
        await site.daemon.start()
        # Nothing tells what was drawn in the hour of the change.
        assert (await drawn_by_hour(site, 59))[:59] == [*before, 0, *[FLOW] * 5]
        await site.hass.until_state("sensor.intake_flow", FLOW)
        assert site.hass.complaints == []
