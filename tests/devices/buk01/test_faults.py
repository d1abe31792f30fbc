import asyncio

import pytest

from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from tests.rig.site import Site, virtual
from tests.rig.view import code

TANK = "tanks/tank_1"
SERVICE = {"access": "service"}


def farm(**options):
    """Two tanks of 50 m³; the first is above its high setpoint."""
    unit = Buk01(1, wall_clock(), **options)
    for n, level in ((1, 4000), (2, 1000)):
        table = [(0, 0.0), (5000, 50.0)]
        unit.add_tank(n, f"ДТ-{n}", level=level, temperatures=[14.0, 16.0], table=table)
    unit.tanks[1].set_setpoint(1, 3000, "rising", 100)
    return unit, unit.tanks[1]


def parts(site):
    return {part["id"]: part["name"] for part in site.document("tanks/description")["parts"]}


def ended(site):
    return [e["key"] for e in site.events("tanks", "alarm_off") if e["key"] != "fault_alarm"]


@virtual
async def test_a_lost_tank_stays_with_its_alarm_across_a_kill_until_it_returns():
    unit, tank = farm()
    async with Site(tanks=unit) as site:
        await site.shows(TANK, alarm_1=True, setpoint_1=3000)
        unit.remove_tank(1)
        await site.shows("tanks", 70, fault_alarm=True, faults="ДТ-1: missing", tanks=1)
        await asyncio.sleep(1)
        await site.kill()
        site.latest.clear()
        site.messages.clear()
        await site.start()
        await asyncio.sleep(400)
        await site.shows(TANK, 0, level=None, temperature_1=None, alarm_1=True, alarm_2=None)
        assert len(site.documents(f"{TANK}/state")) >= 7  # it is repeated, so it does not expire
        assert (parts(site), ended(site)) == ({"tank_1": "ДТ-1", "tank_2": "ДТ-2"}, [])

        tank.level, tank.status, tank.probe_status = 2000, "ok", "ok"
        await site.shows(TANK, level=2000, alarm_1=False, temperature_1=14.0)
        await site.shows("tanks", fault_alarm=False, faults="")


@virtual
async def test_accepting_a_lost_tank_removes_it_and_ends_its_alarm():
    unit, _ = farm()
    async with Site(tanks=(unit, {"temperature_interval": 5})) as site:
        unit.remove_tank(1)
        await site.shows("tanks", faults="ДТ-1: missing")
        result = await site.order("tanks/command/accept_faults")
        assert result["data"] == {
            "faults": "ДТ-1: missing",
            "alarms": ["tank_1/alarm_1"],
            "parts": ["tank_1"],
        }
        await site.restart()
        await site.shows("tanks", fault_alarm=False)
        assert (list(parts(site)), ended(site)) == (["tank_2"], ["alarm_1"])


@virtual
async def test_a_gauge_that_is_switched_off_beside_its_probe_holds_its_alarm():
    unit, tank = farm()
    async with Site(tanks=unit) as site:
        tank.status = "off"  # the controller then clears the alarm's bit
        await site.shows(TANK, status="off", level=None, alarm_1=True, temperature_1=14.0)
        await site.shows("tanks", faults="ДТ-1: no reading of Level")
        assert ended(site) == []


@virtual
async def test_a_tank_with_only_a_probe_is_no_fault():
    unit, tank = farm()
    tank.status = "off"
    async with Site(tanks=unit) as site:
        await site.shows(TANK, status="off", temperature_1=14.0)
        await asyncio.sleep(100)
        assert site.history("tanks", "fault_alarm") == [False]


@virtual
async def test_the_error_mark_is_no_volume_where_the_table_gives_another():
    unit, tank = farm()
    tank.volume_error = True
    async with Site(tanks=unit) as site:
        await site.shows("tanks", faults="ДТ-1: no reading of Volume")
        assert site.state(TANK)["level"] == 4000
        assert site.history(TANK, "volume") == site.history(TANK, "percent") == [None]


@virtual
async def test_a_volume_beyond_the_manuals_range_is_null():
    unit, _ = farm()
    measure = unit._measure_levels

    def too_much():
        measure()
        unit.registers[68] = 10000

    unit._measure_levels = too_much
    async with Site(tanks=unit) as site:
        await site.shows("tanks", faults="ДТ-1: no reading of Volume")
        await site.shows(TANK, 0, level=4000, volume=None)


@pytest.mark.parametrize("level", [-5000, 1e9])
@virtual
async def test_a_level_that_no_tank_has_is_null_and_ends_no_alarm(level):
    unit, tank = farm()
    async with Site(tanks=unit) as site:
        tank.level = level
        await site.shows("tanks", faults="ДТ-1: no reading of Level")
        assert (site.history(TANK, "level"), ended(site)) == ([4000, None], [])


@virtual
async def test_a_jump_of_the_level_is_shown_only_if_the_next_reading_agrees():
    unit, tank = farm()
    async with Site(tanks=unit) as site:
        tank.level = 100
        await site.shows(TANK, level=None, alarm_1=True)
        tank.level = 4000
        await site.shows(TANK, level=4000)
        assert (ended(site), site.history("tanks", "fault_alarm")) == ([], [False])
        tank.level = 100
        await site.shows(TANK, 5, level=100, alarm_1=False)


@pytest.mark.parametrize(
    ("last", "temperatures"), [(3509, (None, None)), (4729, (14.0, None)), (4761, (14.0, 15.0))]
)
@virtual
async def test_older_firmware_gives_what_it_has_with_no_fault(last, temperatures):
    unit, _ = farm(readable_to=last)
    async with Site(tanks=unit) as site:
        await asyncio.sleep(200)
        state = await site.shows(TANK, 0, level=4000, percent=80, setpoint_1=3000, name="ДТ-1")
        assert (state.get("temperature_1"), state["temperature"]) == temperatures
        assert site.history("tanks", "fault_alarm") == [False]


@virtual
async def test_a_volume_at_level_zero_survives_a_read_and_a_write():
    unit, _ = farm()
    unit.registers[1516:1580] = [0, 12, 1000, 100, 2000, 250] + [0] * 58  # as typed at the panel
    async with Site(tanks=(unit, SERVICE)) as site:
        rows = (await site.order("tanks/command/read_table", table=2))["data"]["rows"]
        assert rows == [[0, 1.2], [1000, 10.0], [2000, 25.0]]
        written = await site.order("tanks/command/write_table", table=3, rows=rows, confirm=True)
        assert (code(written), written["data"]["rows"]) == ("ok", rows)
        assert unit.table(3)[0] == (0, 1.2)


async def jitter(tank, sweeps, by=0.4):
    for sweep in range(sweeps):
        tank.level = 4000 + (by if sweep % 2 else -by)
        await asyncio.sleep(2)


@pytest.mark.parametrize(
    ("keys", "states"), [({}, range(4, 8)), ({"level_deadband": 0}, range(140, 160))]
)
@virtual
async def test_a_jittering_level_is_published_once_a_minute(keys, states):
    unit, tank = farm()
    async with Site(tanks=(unit, keys)) as site:
        await jitter(tank, 50)
        site.messages.clear()
        await jitter(tank, 150)
        assert len(site.documents(f"{TANK}/state")) in states


@virtual
async def test_the_deadband_delays_no_alarm_no_status_and_no_slow_drift():
    unit, tank = farm()
    tank.set_setpoint(2, 4005, "rising")
    async with Site(tanks=(unit, {"level_deadband": 50})) as site:
        await asyncio.sleep(10)
        tank.level = 4010
        await site.shows(TANK, 3, alarm_2=True, level=4010)
        tank.level = 4020
        await asyncio.sleep(10)
        assert site.state(TANK)["level"] == 4010
        await site.shows(TANK, 50, level=4020)
        tank.level, tank.status = 4021, "error"
        await site.shows(TANK, 3, status="error")


@virtual
async def test_no_switch_that_takes_a_protection_away_starts_enabled():
    async with Site(tanks=(farm()[0], SERVICE)) as site:
        description = site.document("tanks/description")
        points = [*description["points"], *description["parts"][0]["points"]]
        switches = [p for p in points if p.get("platform") == "switch"]
        assert len(switches) == 32 + 9
        assert [p["key"] for p in switches if p.get("enabled", True)] == []


@virtual
async def test_temperatures_that_never_came_are_a_fault_where_the_firmware_has_them():
    unit = Buk01(1, wall_clock())
    unit.add_tank(12, temperatures=[14.0, 16.0])
    unit.spoil(bytes.fromhex("01 03 0f25"), "refused")
    async with Site(tanks=unit) as site:
        await site.shows("tanks", 90, faults="cannot read the temperatures (registers 3877…3879)")


@virtual
async def test_the_levels_of_another_controller_make_no_rate_of_fill():
    units = [Buk01(address, wall_clock()) for address in (1, 2)]
    for unit, level in zip(units, (1000, 4000), strict=True):
        unit.add_tank(1, level=level)
    async with Site(tanks=units[0], other=units[1]) as site:
        await site.shows("tanks/tank_1", 120, rate=0)
        del site.devices["other"]
        site.devices["tanks"]["address"] = 2
        await site.restart()
        await asyncio.sleep(120)
        assert site.history("tanks/tank_1", "rate") == [None, 0, None, 0]


@pytest.mark.parametrize("how", ["zeros", "ones"])
@virtual
async def test_a_blank_mean_is_null_where_no_sensor_bears_it_out(how):
    unit = Buk01(1, wall_clock())
    unit.add_tank(12, temperatures=[14.0, 16.0])
    async with Site(tanks=(unit, {"temperature_interval": 5})) as site:
        await site.shows("tanks/tank_12", temperature=15.0)
        unit.spoil(bytes.fromhex("01 03 0f25"), "refused")
        unit.spoil(bytes.fromhex("01 03 1285"), how)
        await site.shows("tanks/tank_12", temperature_1=None, temperature=None)
        assert site.history("tanks/tank_12", "temperature")[-2:] == [15.0, None]


@virtual
async def test_a_tank_whose_table_was_never_filled_has_no_volume():
    unit = Buk01(1, wall_clock())
    unit.add_tank(1, level=4320)
    async with Site(tanks=unit) as site:
        await asyncio.sleep(60)
        await site.shows(TANK, 0, level=4320, volume=None)
        await site.shows("tanks", 0, fault_alarm=False)
