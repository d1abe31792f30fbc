import asyncio
from datetime import datetime

import pytest

from bridge import health
from bridge.devices.bar import archives, driver
from bridge.devices.buz import driver as buz
from bridge.devices.ukt12 import driver as ukt12
from bridge.devices.up8514 import driver as up8514
from bridge.line import line
from bridge.mqtt import lag
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import START, wall_clock
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from bridge.store import store as stores
from tests.rig.site import Site, virtual
from tests.rig.view import code

HOUR, DAY = 3600, 86400
MIDNIGHT = START - 12 * HOUR  # of a Thursday


@pytest.fixture
def _slow_housekeeping(monkeypatch):
    """What has no bearing on a warning runs seldom, so that a week takes seconds."""
    monkeypatch.setattr(health, "INTERVAL", DAY)
    monkeypatch.setattr(line, "HEARTBEAT", DAY)
    monkeypatch.setattr(lag, "PERIOD", DAY)
    monkeypatch.setattr(lag, "IDLE_PERIOD", DAY)
    monkeypatch.setattr(stores, "MEMORY_EVERY", HOUR)
    monkeypatch.setattr(buz, "MOVING_INTERVAL", 60)
    monkeypatch.setattr(ukt12, "FAULTS_INTERVAL", DAY)
    monkeypatch.setattr(up8514, "LIMITS_INTERVAL", DAY)
    monkeypatch.setattr(up8514, "OTHERS_INTERVAL", DAY)
    monkeypatch.setattr(driver, "CLOCK_INTERVAL", HOUR)
    monkeypatch.setattr(driver, "SETTINGS_INTERVAL", DAY)
    monkeypatch.setattr(driver, "ARCHIVES_INTERVAL", 600)
    monkeypatch.setitem(archives.PERIODS, "events", DAY)


async def at(hours):
    await asyncio.sleep(MIDNIGHT + hours * HOUR - wall_clock()())


def skip(hours):
    """Move every clock on, with no poll in between."""
    asyncio.get_running_loop().start += hours * HOUR


def alarms(site, device):
    """Each change of an alarm, with its hour."""
    events = {event["seq"]: event for event in site.events(device, "alarm_on", "alarm_off")}
    return [
        (
            e["key"],
            e["type"] == "alarm_on",
            (datetime.fromisoformat(e["time"]).timestamp() - MIDNIGHT) / HOUR,
        )
        for e in events.values()
    ]


def near(hour, within):
    """No earlier than that hour, and at most this many later."""
    return pytest.approx(hour + within / 2, abs=within / 2)


def silo():
    return Ukt12(4, wall_clock(), cables={1: [12, 14, 13], 3: [15, 20, 16]})


def plant():
    unit = silo()
    unit.silo.ripple = 0.5
    bar = Bar(2, wall_clock(), counting=True, drift=2, history={"minute": 30})
    return {
        "silo": (unit, {"interval": 1800}),
        "intake": (bar, {"interval": HOUR}),
        "tap": (Up8514(5, wall_clock()), {"interval": 900}),
        "loader": (Buz(3, wall_clock()), {"interval": 900, "interlock": False}),
    }


@pytest.mark.usefixtures("_slow_housekeeping")
@virtual(start=MIDNIGHT)
async def test_a_week_of_trouble_raises_each_warning_on_time():
    async with Site(**plant()) as site:
        unit, bar, tap, loader = site.simulators.values()
        unit.hold()
        unit.set_temperature(3, 2, 20)
        await at(30)
        unit.heat(3, 2, per_hour=0.25, limit=36)
        await at(40)
        await site.restart()
        await at(54)
        bar.leak = 0.4
        await at(70)
        await site.kill()
        await site.start()
        await at(80.1)
        await site.shows("silo", rise=6, rise_cable=3, rise_sensor=2, within=0)
        await site.shows("intake", night_flow=0.4, within=0)
        await site.set("tap", "hunting_limit", 3)
        tap.hunt(period=900)
        await at(84.1)
        tap.hold()
        await at(100.1)
        loader.press("load")
        loader.stalled = True
        await at(102.1)
        loader.stalled = False
        await at(110)
        bar.leak, bar.drift = 0, 122
        await at(168)
        assert alarms(site, "silo") == [
            ("rise_alarm", True, near(41.8, 0.8)),  # 3 °C at 0.25 an hour
            ("limit_alarm", True, near(89.8, 0.8)),  # from 20 °C to 35
            ("rise_alarm", False, near(107, 1.6)),  # the last 2.6 °C began at hour 83.6
        ]
        assert alarms(site, "intake") == [
            ("leak_alarm", True, near(77, 0.25)),  # the last dry hour ended at 53
            ("leak_alarm", False, near(122, 0.25)),
            ("clock_alarm", True, near(131.5, 1.5)),  # 9 s by hour 110, and 111 s more
        ]
        assert alarms(site, "tap") == [
            ("hunting_alarm", True, near(80.85, 0.25)),
            ("hunting_alarm", False, near(84.5, 0.6)),
        ]
        assert alarms(site, "loader") == [
            ("stall_alarm", True, near(100.1, 0.5)),
            ("stall_alarm", False, near(102.1, 0.25)),
        ]
        assert [simulator.writes for simulator in site.simulators.values()] == [0] * 4


@pytest.mark.usefixtures("_slow_housekeeping")
@virtual(start=MIDNIGHT)
async def test_a_quiet_week_raises_none():
    async with Site(**plant()) as site:
        *_, tap, loader = site.simulators.values()
        tap.changer.swing(5, 11, period=2 * HOUR)
        loader.operator_pause, loader.loader.travel_time = 3 * HOUR, 50
        await at(168)
        assert [alarms(site, device) for device in site.devices] == [[]] * 4
        await site.shows("silo", limit_alarm=False, rise_alarm=False, within=0)
        await site.shows("intake", leak_alarm=False, clock_alarm=False, night_flow=0, within=0)
        await site.shows("tap", hunting_alarm=False, tap_changes_day=12, within=0)
        assert site.events("loader", "cycle_finished")


@pytest.mark.usefixtures("_slow_housekeeping")
@virtual(start=MIDNIGHT)
async def test_a_rise_is_null_on_the_first_day_and_after_a_gap():
    async with Site(silo=(unit := silo(), {"interval": 1800})) as site:
        await at(22)
        await site.shows("silo", rise=None, rise_alarm=None, within=0)
        await at(24.1)
        await site.shows("silo", rise=0, rise_alarm=False, within=0)
        await site.stop()
        skip(48)
        unit.set_temperature(1, 1, 30)
        await site.start()
        await site.shows("silo", maximum=30, rise=None, rise_alarm=None)
        assert alarms(site, "silo") == []


@virtual
async def test_the_limit_is_writable_remembered_and_has_a_degree_of_hysteresis():
    async with Site(silo=(unit := silo(), {"interval": 10})) as site:
        assert code(await site.set("silo", "temperature_limit", 20)) == "ok"
        assert site.state("silo")["limit_alarm"] is True
        await site.until(lambda: alarms(site, "silo"))
        await site.kill()
        unit.set_temperature(3, 2, 19.25)
        await site.start()
        await site.shows("silo", maximum=19.25, temperature_limit=20, limit_alarm=True)
        unit.set_temperature(3, 2, 19)
        unit.set_temperature(1, 1, None)
        await site.shows("silo", limit_alarm=False, failed_sensors=1)
        await asyncio.sleep(1)
        assert [on for key, on, _ in alarms(site, "silo") if key == "limit_alarm"] == [True, False]


@virtual(start=MIDNIGHT + 5 * HOUR)
async def test_consumption_counts_from_local_midnight():
    bar = Bar(2, wall_clock(), history={"hourly": 1})
    bar.count([10] * 23 + [110])
    async with Site(intake=(bar, {"interval": 600})) as site:
        await site.shows(
            "intake", archive_progress=100, consumption_yesterday=None, night_flow=None
        )
        await site.stop()
        skip(48)
        await site.start()
        # Friday draws 96 % of the pattern, and Saturday 60 %.
        state = await site.shows("intake", archive_progress=100, hourly_to="2026-01-17T05:00:00Z")
        assert state["consumption_yesterday"] == pytest.approx(340 * 0.96, abs=1)
        assert state["consumption_today"] == pytest.approx(50 * 0.6, abs=1)
        assert state["night_flow"] == pytest.approx(6, abs=0.01)


@virtual(start=MIDNIGHT)
async def test_a_leak_needs_a_whole_day_of_data_and_can_be_turned_off_or_given_a_threshold():
    bar = Bar(2, wall_clock(), flow=0.5, history={"minute": 0})
    skip(30)
    damaged = bar.damage("minute", 15)
    async with Site(intake=bar) as site:
        await site.shows("intake", archive_progress=100, leak_alarm=None)
    damaged.damaged = False
    async with Site(intake=bar) as site:
        await site.shows("intake", leak_alarm=True)
        for key, value, raised in [
            ("leak_flow", 0.5, False),
            ("leak_flow", 0.4, True),
            ("leak_detection", False, False),
        ]:
            await site.set("intake", key, value)
            assert site.state("intake")["leak_alarm"] is raised


@virtual
async def test_seven_then_null_then_eight_is_one_change_and_a_jump_counts_each_step():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        for reading, position in [(7.5, None), (8, 8), (8.5, None), (8, 8), (11, 11), (9, 9)]:
            tap.position = reading
            await site.shows("tap", position=position)
        await site.restart()
        await site.shows("tap", tap_changes=6, tap_changes_hour=6, tap_changes_day=6)
        assert [site.state("tap")[f"visits_{n}"] for n in range(7, 12)] == [0, 1, 2, 2, 1]
        changes = {e["seq"]: (e["from"], e["to"]) for e in site.events("tap", "tap_changed")}
        assert list(changes.values()) == [(7, 8), (8, 11), (11, 9)]
        skip(1)
        await site.shows("tap", tap_changes_hour=0, tap_changes_day=6)
        skip(23)
        await site.shows("tap", tap_changes=6, tap_changes_day=0)


@virtual
async def test_steps_during_a_gap_count_in_all_but_in_no_window():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        await site.stop()
        skip(1)
        tap.position = 17
        await site.start()
        await site.shows("tap", tap_changes=10, tap_changes_hour=0, hunting_alarm=False)


@virtual
async def test_the_sixth_reversal_in_an_hour_is_hunting_even_across_a_kill():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        for n, tap.position in enumerate([8, 7] * 3 + [8]):
            await site.shows("tap", position=tap.position, hunting_alarm=n == 6)
            if n == 3:
                await asyncio.sleep(0.1)
                await site.kill()
                await site.start()
        assert site.state("tap")["tap_changes"] == 7


@virtual
async def test_cycles_are_counted_and_timed_and_a_stall_takes_two_minutes_without_a_change():
    async with Site(loader=(loader := Buz(3, wall_clock()), {"interlock": False})) as site:
        await site.shows("loader", cycles=0, last_cycle_duration=None)
        loader.press("load")
        state = await site.shows("loader", cycles=1)
        assert state["last_cycle_duration"] == pytest.approx(13, abs=1.2)  # 5 stages, 2 travels
        await asyncio.sleep(0.1)
        await site.kill()
        await site.start()
        loader.press("unload")
        loader.stalled = True
        await asyncio.sleep(119)
        await site.shows("loader", stall_alarm=False, within=0)
        await site.shows("loader", stall_alarm=True, within=3)
        await site.restart()
        await asyncio.sleep(2)
        loader.press("stop")
        await site.shows("loader", stall_alarm=False, cycles=1)
        await asyncio.sleep(0.1)
        assert [raised for _, raised, _ in alarms(site, "loader")] == [True, False]
        assert site.events("loader", "cycle_aborted")[0]["activity"] == "unloading"


@virtual
async def test_a_silence_in_the_middle_of_a_cycle_is_no_stall():
    async with Site(loader=(loader := Buz(3, wall_clock()), {"interlock": False})) as site:
        loader.press("load")
        await site.shows("loader", activity="loading")
        loader.stalled = True
        loader.fall_silent(200)
        await asyncio.sleep(260)
        assert site.online("loader")
        assert alarms(site, "loader") == []


def farm(**tank):
    controller = Buk01(1, wall_clock())
    return controller, controller.add_tank(1, level=1000, **tank)


@virtual
async def test_a_tank_shows_how_full_it_is_its_rate_and_the_time_to_full_or_empty():
    controller, tank = farm(table=[(0, 0), (2000, 10), (4000, 50)])
    async with Site(tanks=(controller, {"interval": 30})) as site:
        await site.shows("tanks/tank_1", percent=10, full_level=4000, rate=None)
        await site.shows("tanks/tank_1", rate=0, time_to_full=None, time_to_empty=None, within=130)
        tank.rate = 0.5
        await asyncio.sleep(700)
        await site.restart()
        state = await site.shows("tanks/tank_1", full_level=4000)
        assert state["rate"] == pytest.approx(1800, abs=2)
        assert state["time_to_full"] == pytest.approx((4000 - state["level"]) / 1800, abs=0.01)
        tank.rate = -0.25
        await asyncio.sleep(700)
        state = site.state("tanks/tank_1")
        assert state["time_to_empty"] == pytest.approx(state["level"] / 900, abs=0.01)
        assert state["time_to_full"] is None


@virtual
async def test_without_a_table_per_cent_needs_a_height_and_a_gap_gives_no_rate():
    controller, tank = farm()
    async with Site(tanks=(controller, {"interval": 30})) as site:
        await site.shows("tanks/tank_1", percent=None, rate=0, within=130)
        await site.set("tanks/tank_1", "height", 8000)
        await site.stop()
        skip(1)
        tank.level = 6000
        await site.start()
        await site.shows("tanks/tank_1", level=6000, percent=75, rate=None, within=0)
