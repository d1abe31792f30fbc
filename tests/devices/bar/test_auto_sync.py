import asyncio
from datetime import timedelta

import pytest

from bridge import hostclock
from bridge.simulation.bar import Bar
from bridge.simulation.clock import wall_clock
from tests.devices.bar.meters import DAY, HOUR
from tests.rig.site import Site, virtual
from tests.rig.view import code

AUTO = {"auto_sync_clock": True, "interval": 120}


class Host:
    """The host's clock can be moved, and the meter's runs on by the true time."""

    def __init__(self, monkeypatch, error=0, synchronised=True):
        self.synchronised, self._error = synchronised, 0
        monkeypatch.setattr(hostclock, "synchronised", lambda: self.synchronised)
        self.set_error(error)

    def set_error(self, error):
        asyncio.get_running_loop().start += error - self._error
        self._error = error

    def meter(self, **options):
        clock = wall_clock()
        return Bar(2, lambda: clock() - self._error, **options)


@virtual
async def test_a_drifted_clock_is_set_unasked_but_only_once_a_day(monkeypatch):
    async with Site(intake=(bar := Host(monkeypatch).meter(clock_error=500), AUTO)) as site:
        await site.until(lambda: abs(bar.clock_error) <= 1)
        bar.time += timedelta(seconds=500)
        await site.restart()
        await asyncio.sleep(300)
        assert bar.writes == 1
        asyncio.get_running_loop().start += DAY
        await site.until(lambda: bar.writes == 2, within=120)


@virtual
async def test_no_clock_is_set_under_read_access(monkeypatch):
    bar = Host(monkeypatch).meter(clock_error=500)
    async with Site(intake=(bar, AUTO | {"access": "read"})) as site:
        await asyncio.sleep(200)
        assert (bar.writes, site.state("intake")["clock_alarm"]) == (0, True)


@virtual
async def test_a_host_that_boots_six_hours_behind_sets_no_clock(monkeypatch, caplog):
    host = Host(monkeypatch, -6 * HOUR, synchronised=False)
    async with Site(intake=(bar := host.meter(), AUTO)) as site:
        await asyncio.sleep(300)
        assert caplog.text.count("is not known to be right") == 1
        host.set_error(0)
        host.synchronised = True
        await site.shows("intake", within=70, clock_alarm=False)
        assert bar.writes == 0


@virtual
async def test_a_request_sets_the_clock_from_any_host(monkeypatch):
    bar = Host(monkeypatch, synchronised=False).meter(clock_error=500)
    async with Site(intake=(bar, AUTO)) as site:
        assert code(await site.order("intake/command/sync_clock")) == "ok"
        assert abs(bar.clock_error) <= 1


@pytest.mark.parametrize(("error", "restart"), [(-6 * HOUR, True), (-300, False)])
@virtual
async def test_a_clock_that_was_set_wrong_is_repaired_the_same_day(monkeypatch, error, restart):
    host = Host(monkeypatch, error)
    async with Site(intake=(bar := host.meter(), AUTO)) as site:
        await site.until(lambda: bar.writes)
        await asyncio.sleep(5)
        host.set_error(0)
        if restart:
            await site.restart()
        await site.until(lambda: abs(bar.clock_error) <= 1, within=70)


@virtual
async def test_a_clock_that_cannot_be_set_is_tried_three_times_a_day(monkeypatch):
    bar = Host(monkeypatch).meter(clock_error=500)
    bar.spoil(b"+\x02E", "unanswered")
    async with Site(intake=(bar, AUTO)):
        await asyncio.sleep(600)
        assert len([frame for frame in bar.heard if frame.startswith(b"+")]) == 3


@pytest.mark.parametrize(("state", "verdict"), [(0, True), (1, True), (5, False), (-1, False)])
def test_the_kernels_state_decides_whether_the_host_is_right(monkeypatch, state, verdict):
    class Library:
        def __init__(self, _):
            self.ntp_adjtime = lambda timex: -1 if any(timex.raw) else state

    monkeypatch.setattr(hostclock.ctypes, "CDLL", Library)
    assert hostclock.synchronised() is verdict
