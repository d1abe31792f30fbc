"""What the user sees of a unit, a cable or a sensor that is failing."""

import asyncio
from datetime import datetime

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12
from tests.rig.site import Site, virtual
from tests.rig.view import code

both_protocols = pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])
SERVICE = {"access": "service", "configure_time": 5}
DAY = 86400


def thermometer(protocol="modbus", hottest=48.0, **options):
    cables = {1: [18.0, 19.0], 3: [20.0, hottest, 21.0]}
    return Ukt12(4, wall_clock(), protocol=protocol, cables=cables, **options)


def parts(site):
    return {part["id"]: part for part in site.document("silo/description")["parts"]}


def alarms(site, kind):
    return [e["key"] for e in site.events("silo", kind) if e["key"] != "fault_alarm"]


async def accept(site):
    result = await site.order("silo/command/accept_faults")
    await asyncio.sleep(5)
    return result["data"]


@both_protocols
@virtual
async def test_a_hot_cable_that_is_lost_keeps_its_alarm_and_its_part_until_it_returns(protocol):
    async with Site(silo=(unit := thermometer(protocol))) as site:
        unit.remove_cable(3)
        await site.shows("silo", 70, faults="Cable 3: missing", maximum=19, limit_alarm=True)
        await site.restart()
        await site.shows("silo/cable_3", temperature_2=None, maximum=None)
        await site.shows("silo", limit_alarm=True, fault_alarm=True, cables=1)
        assert (list(parts(site)), alarms(site, "alarm_off")) == (["cable_1", "cable_3"], [])
        unit.add_cable(3, [20.0, 22.0, 21.0])
        await site.shows("silo", 70, limit_alarm=False, fault_alarm=False, maximum=22)


@virtual
async def test_a_lost_cable_and_its_alarm_go_once_they_are_accepted():
    async with Site(silo=(unit := thermometer())) as site:
        unit.remove_cable(3, configured=False)
        await site.shows("silo", 70, error="inputs_changed")
        assert (await accept(site))["parts"] == ["cable_3"]
        await asyncio.sleep(70)
        await site.shows("silo", 0, limit_alarm=False, fault_alarm=False)
        assert list(parts(site)) == ["cable_1"]


@virtual
async def test_only_the_sensor_that_raised_an_alarm_can_end_it():
    async with Site(silo=(unit := thermometer())) as site:
        unit.set_temperature(1, 1, None)
        await site.shows("silo", 70, faults="Cable 1: no reading of Temperature 1")
        unit.set_temperature(3, 2, None)
        await site.shows("silo", 70, failed_sensors=2, limit_alarm=True)
        unit.set_temperature(3, 2, 25.0)
        await site.shows("silo", 70, failed_sensors=1, limit_alarm=False)
        await accept(site)
        await site.shows("silo", 0, fault_alarm=False)


@virtual
async def test_a_rise_alarm_is_held_when_its_sensor_fails():
    async with Site(silo=(unit := thermometer(hottest=20.0))) as site:
        asyncio.get_running_loop().start += DAY
        unit.set_temperature(3, 2, 25.0)
        await site.shows("silo", 70, rise=5, rise_alarm=True)
        unit.set_temperature(3, 2, None)
        await site.shows("silo", 70, rise=0, rise_alarm=True, fault_alarm=True)


@virtual
async def test_sensors_that_the_unit_no_longer_counts_stay_until_they_are_accepted():
    async with Site(silo=(unit := thermometer())) as site:
        unit.add_cable(3, [20.0])
        await site.shows("silo/cable_3", 70, temperature_1=20, temperature_2=None)
        await site.shows("silo", limit_alarm=True, fault_alarm=True)
        await accept(site)
        await site.shows("silo", limit_alarm=False, fault_alarm=False, failed_sensors=0)
        assert "temperature_2" not in site.state("silo/cable_3")


@both_protocols
@pytest.mark.parametrize("interval", [60, 0])
@pytest.mark.parametrize(("line", "shorts"), [("data", "data_shorts"), ("power", "power_shorts")])
@virtual
async def test_the_temperatures_of_a_shorted_input_are_null(protocol, interval, line, shorts):
    async with Site(silo=(unit := thermometer(protocol), {"interval": interval})) as site:
        getattr(unit, shorts).add(3)
        unit.set_temperature(3, 2, 3.0)
        await site.shows("silo/cable_3", 70, temperature_1=None)
        await site.restart()
        assert site.history("silo/cable_3", "temperature_2") == [48, None]
        assert f"Cable 3: a {line} line is shorted" in site.state("silo")["faults"]
        await site.shows("silo", 0, maximum=19, limit_alarm=True)
        getattr(unit, shorts).clear()
        await site.shows("silo", 70, maximum=21, limit_alarm=False, fault_alarm=False)


@virtual
async def test_a_short_that_only_the_inputs_own_code_tells_is_found_too():
    async with Site(silo=(unit := thermometer())) as site:
        unit.input_errors[3] = 9
        await site.shows("silo/cable_3", 310, temperature_2=None, error="power_line_short")
        await site.restart()
        assert site.history("silo/cable_3", "temperature_2") == [48, None]


@both_protocols
@pytest.mark.parametrize("degrees", [85.0, 0.0])
@pytest.mark.parametrize("interval", [60, 45, 5])
@virtual
async def test_what_sensors_read_after_a_power_cut_is_no_temperature(protocol, degrees, interval):
    unit = thermometer(protocol, hottest=22.0 if degrees else 48.0)
    async with Site(silo=(unit, {"interval": interval})) as site:
        await asyncio.sleep(interval - 2.5)  # so that the first sweep sees nearly all of the cycle
        unit.power_up(degrees, seconds=60)
        await asyncio.sleep(130)
        assert site.history("silo/cable_1", "temperature_1") == [18, None, 18]
        assert alarms(site, "alarm_on" if degrees else "alarm_off") == []
        assert site.events("silo", "sensor_fault") == []


@pytest.mark.parametrize("interval", [3600, 60, 25, 0])
@virtual
async def test_a_lasting_85_degrees_raises_the_alarm_within_one_cycle(interval):
    unit = thermometer(hottest=85.0)
    async with Site(silo=(unit, {"interval": interval})) as site:
        await site.shows("silo", 0, maximum=21, limit_alarm=False)
        await site.shows("silo", 61, maximum=85, limit_alarm=True)


@virtual
async def test_grain_that_reaches_85_or_zero_by_degrees_is_believed_at_once():
    unit = Ukt12(4, wall_clock(), cables={1: [0.25, -0.125], 2: [84.0, 20.0]})
    async with Site(silo=unit) as site:
        unit.cables.update({1: [0.0, 0.0], 2: [85.0, 20.0]})
        await asyncio.sleep(130)
        assert site.history("silo/cable_1", "temperature_1") == [0.25, 0]
        assert site.history("silo/cable_2", "temperature_1") == [84, 85]


@virtual
async def test_a_blank_reply_spoils_a_cable_of_which_it_holds_only_a_part():
    unit = Ukt12(4, wall_clock(), cables={1: [48.0] * 30}, largest_read=16)
    async with Site(silo=(unit, {"interval": 20})) as site:
        unit.spoil(b"\x04\x03\x00\x1d", "zeros")
        await site.shows("silo", 70, faults="Cable 1: gives no temperatures", limit_alarm=True)
        assert site.history("silo/cable_1", "minimum") == [48, None]


@virtual
async def test_a_kontakt1_error_for_one_cable_costs_only_that_cable():
    async with Site(silo=(unit := thermometer("kontakt1"))) as site:
        unit.refused_cables.add(3)
        unit.set_temperature(1, 1, 17.0)
        await site.shows("silo", 130, faults="Cable 3: cannot read the temperatures")
        await site.shows("silo/cable_1", 0, temperature_1=17)
        await site.shows("silo/cable_3", 0, temperature_2=None)
        assert (site.state("silo")["limit_alarm"], site.events("silo", "offline")) == (True, [])


@pytest.mark.parametrize("how", ["refused", "unanswered", "ones"])
@virtual
async def test_without_cables_kontakt1_asks_for_the_error_alone_and_may_fail_to_get_it(how):
    unit = Ukt12(4, wall_clock(), protocol="kontakt1")
    async with Site(silo=(unit, {"interval": 15})) as site:
        unit.spoil(b"\x04\xb5\x02\x0a", how)
        await site.shows("silo", 50, faults="no cable is connected; cannot read the error code")
        assert (site.state("silo")["error"], site.events("silo", "offline")) == (None, [])


@virtual
async def test_an_impossible_number_of_sensors_costs_only_that_cable():
    async with Site(silo=(unit := thermometer())) as site:
        unit._sensor_counts = lambda: [2, 0, 200, *[0] * 9]
        await site.shows("silo", 70, faults="Cable 3: missing", maximum=19)
        assert site.events("silo", "offline") == []


@both_protocols
@virtual
async def test_a_unit_that_never_acknowledges_the_end_of_auto_configuration_is_back(protocol):
    unit = thermometer(protocol, acknowledges_leaving=False, configuration_time=4, restart_time=10)
    async with Site(silo=(unit, SERVICE)) as site:
        unit.remove_cable(3, configured=False)
        result = await site.order("silo/command/auto_configure", confirm=True)
        assert (code(result), list(parts(site)), unit.configuring) == ("ok", ["cable_1"], False)
        writes = unit.writes
        await site.restart()
        await site.shows("silo", maximum=19, fault_alarm=False, limit_alarm=True)
        assert (site.events("silo", "offline"), unit.writes) == ([], writes)


@virtual
async def test_another_unit_behind_the_id_shows_no_rise_against_the_first():
    async with Site(silo=(unit := thermometer(hottest=20.0))) as site:
        await site.stop()
        asyncio.get_running_loop().start += DAY
        unit.serial_number += 1
        unit.set_temperature(3, 2, 30.0)
        await site.start()
        await site.shows("silo", maximum=30, rise=None, rise_alarm=None)
        assert len(await site.until(lambda: site.events("silo", "unit_changed"))) == 1


@virtual
async def test_a_cable_that_waits_for_a_slow_check_keeps_the_time_of_its_reading():
    async with Site(silo=(unit := thermometer(), {"interval": 30, "timeout": 20})) as site:
        await asyncio.sleep(40)
        unit.cables[1][0] = 18.5
        site.line.next_reply(to=bytes.fromhex("04 03 0177"), delay=15)
        state = await site.shows("silo/cable_1", temperature_1=18.5)
        assert not site.line.scripted
        assert wall_clock()() - datetime.fromisoformat(state["time"]).timestamp() > 15
