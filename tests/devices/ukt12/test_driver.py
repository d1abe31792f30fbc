import asyncio
import json
import struct
from contextlib import closing

import pytest

from bridge.simulation.clock import START, wall_clock
from bridge.simulation.ukt12 import Ukt12, full_cables
from bridge.store import schema
from tests.rig.site import Site, virtual
from tests.rig.view import code

both_protocols = pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])
FLAT_OUT = {"interval": 0, "pacing": False}
SERVICE = {"access": "service"}


def thermometer(protocol="modbus", **options):
    cables = {2: [18.5, -10.125, None], 12: [20.0] * 29 + [41.25]}
    return Ukt12(4, wall_clock(), protocol=protocol, **{"cables": cables} | options)


def reads(unit):
    return [struct.unpack(">HH", frame[2:6]) for frame in unit.heard if frame[1] == 3]


def cables(site):
    return [part["id"] for part in site.document("silo/description")["parts"]]


@both_protocols
@virtual
async def test_every_sensor_and_the_extremes_are_shown(protocol):
    unit = thermometer(protocol)
    async with Site(silo=unit) as site:
        await site.shows(
            "silo/cable_2",
            temperature_1=18.5,
            temperature_2=-10.125,
            temperature_3=None,
            minimum=-10.125,
            mean=4.19,
            maximum=18.5,
            error="none",
        )
        await site.shows(
            "silo",
            maximum=41.25,
            maximum_cable=12,
            maximum_sensor=30,
            cables=2,
            failed_sensors=1,
            error="none",
        )
        assert "temperature_4" not in site.state("silo/cable_2")
        assert cables(site) == ["cable_2", "cable_12"]
        identity = site.document("silo/description")["identity"]
        assert [identity[k] for k in ("serial_number", "firmware", "hardware")] == [
            "12004",
            "3",
            "2",
        ]
        assert unit.writes == 0


@virtual
async def test_both_protocols_give_the_same_keys():
    other = Ukt12(9, wall_clock(), protocol="kontakt1", cables=thermometer().cables)
    async with Site(one=thermometer(), two=other) as site:
        for part in ("", "/cable_2"):
            assert site.state(f"one{part}").keys() == site.state(f"two{part}").keys()


@pytest.mark.parametrize(
    ("degrees", "shown"), [(-55, -55), (125, 125), (-55.0625, None), (125.0625, None)]
)
@virtual
async def test_a_value_outside_the_sensors_range_is_null(degrees, shown):
    async with Site(silo=thermometer(cables={1: [degrees, 0.0]})) as site:
        await site.shows("silo/cable_1", temperature_1=shown, temperature_2=0)


@virtual
async def test_a_full_unit_takes_three_reads_and_none_enters_the_closed_registers():
    unit = thermometer(cables=full_cables())
    async with Site(silo=(unit, FLAT_OUT)):
        await asyncio.sleep(20)
        assert not any(start + count > 379 and start < 1834 for start, count in reads(unit))
        assert set(reads(unit)[-9:]) == {(15, 120), (135, 120), (255, 120)}


@virtual
async def test_flat_out_the_list_and_the_error_are_read_each_minute_with_the_temperatures():
    unit = thermometer(cables=full_cables())
    async with Site(silo=(unit, FLAT_OUT)):
        await asyncio.sleep(10)
        unit.heard.clear()
        await asyncio.sleep(120)
        made = reads(unit)
        assert min(count for _, count in made) >= 120
        assert (made.count((0, 125)), made.count((255, 121))) == (2, 2)


@both_protocols
@virtual
async def test_flat_out_a_fault_that_moves_no_temperature_is_found_within_a_minute(protocol):
    async with Site(silo=(unit := thermometer(protocol), FLAT_OUT)) as site:
        await asyncio.sleep(10)
        unit.error = 8
        await site.shows("silo", 60, error="sensor_memory")
        unit.add_cable(5, [7.0])
        await site.shows("silo", 60, cables=3)
        unit.data_shorts.add(12)  # the unit's one error code stays as it is
        await site.shows("silo/cable_12", 60, maximum=None)


@virtual
async def test_a_cable_that_does_not_change_keeps_its_time_fresh_and_its_rise_right():
    async with Site(silo=(unit := thermometer(cables={1: [10.0]}))) as site:
        loop, first = asyncio.get_running_loop(), site.state("silo/cable_1")
        await asyncio.sleep(70)
        assert site.state("silo/cable_1")["time"] > first["time"]
        unit.set_temperature(1, 1, 11.0)
        loop.start += 12 * 3600
        await site.shows("silo/cable_1", 70, temperature_1=11, rise_1=None)
        for rise in (1, 0):
            loop.start += 12 * 3600
            await site.shows("silo/cable_1", 70, temperature_1=11, rise_1=rise)


@virtual
async def test_a_rise_is_counted_from_a_snapshot_that_the_first_release_stored():
    site = Site(silo=thermometer(cables={2: [18.5, -10.125, 5.0]}))
    async with site:
        await site.stop()
        snapshot = {"time": int(START) - 86400, "cables": {"2": "0100ff5eaaaa"}}
        with closing(schema.connect(site.folder / "data" / schema.FILE)) as db, db:
            row = ("silo", "temperatures/3", json.dumps(snapshot))
            db.execute("INSERT INTO memory (device, key, value) VALUES (?, ?, ?)", row)
        for _ in range(2):
            site.latest.clear()
            await site.restart()
            await site.shows("silo/cable_2", rise_1=2.5, rise_2=0, rise_3=None)


@virtual
async def test_short_cables_are_read_without_the_space_between_them():
    unit = thermometer(cables={1: [1.0] * 4, 2: [2.0] * 5, 9: [3.0] * 6})
    async with Site(silo=(unit, FLAT_OUT)):
        await asyncio.sleep(20)
        assert set(reads(unit)[-9:]) == {(15, 4), (45, 5), (255, 6)}


@pytest.mark.parametrize("largest", [124, 60, 33, 7])
@virtual
async def test_reads_shrink_to_what_the_unit_allows(largest):
    unit = thermometer(cables=full_cables(), largest_read=largest)
    async with Site(silo=(unit, {"pacing": False})) as site:
        await site.shows("silo/cable_1", error="none")
        for n in range(1, 13):
            state = site.state(f"silo/cable_{n}")
            assert [state[f"temperature_{k}"] for k in range(1, 31)] == unit.temperatures(n)
        unit.heard.clear()
        await asyncio.sleep(70)
        assert largest / 2 < max(count for _, count in reads(unit)) <= largest


@both_protocols
@pytest.mark.parametrize("options", [{}, FLAT_OUT])
@virtual
async def test_an_unplugged_cable_never_shows_what_its_registers_hold(protocol, options):
    unit = thermometer(protocol, unused=0)
    async with Site(silo=(unit, options)) as site:
        unit.remove_cable(2)
        unit.add_cable(5, [7.0])
        await site.shows("silo/cable_5", 70, temperature_1=7.0)
        assert cables(site) == ["cable_2", "cable_5", "cable_12"]
        await site.shows("silo/cable_2", temperature_1=None)
        assert site.history("silo/cable_2", "temperature_1") == [18.5, None]
        assert not site.events("silo", "offline")


@both_protocols
@virtual
async def test_errors_are_named_with_their_inputs(protocol):
    unit = thermometer(protocol)
    async with Site(silo=unit) as site:
        unit.data_shorts, unit.power_shorts, unit.passport_mismatches = {3, 7}, {12}, {2}
        await site.shows(
            "silo",
            70,
            error="data_line_short",
            data_short_inputs="3, 7",
            power_short_inputs="12",
            changed_passport_inputs="2",
        )
        inputs = (await site.order("silo/command/read_inputs"))["data"]
        assert (inputs["data_short"], inputs["cables"], inputs["error"]) == (0b1000100, 2, 1)


@both_protocols
@virtual
async def test_a_unit_without_cables_says_so(protocol):
    async with Site(silo=thermometer(protocol, cables={})) as site:
        await site.shows("silo", error="no_cables", cables=0, maximum=None, limit_alarm=None)


@virtual
async def test_a_sensor_that_fails_and_recovers_is_journalled_once_each_way():
    unit = thermometer(cables={1: [5.0, 6.0]})
    async with Site(silo=unit) as site:
        unit.set_temperature(1, 2, None)
        await asyncio.sleep(200)
        await site.restart()
        unit.set_temperature(1, 2, 6.0)
        await asyncio.sleep(200)
        events = site.events("silo", "sensor_fault", "sensor_restored")
        assert [(e["type"], e["part"], e["key"]) for e in events] == [
            ("sensor_fault", "cable_1", "temperature_2"),
            ("sensor_restored", "cable_1", "temperature_2"),
        ]


@pytest.mark.parametrize(
    "options",
    [
        {"protocol": "modbus"},
        {"protocol": "modbus", "configuration_restarts": True},
        *({"protocol": "kontakt1", "reply_177": r} for r in ("printed", "size_3", "one_byte")),
    ],
)
@virtual
async def test_auto_configuration_shows_progress_while_the_line_runs_on(options):
    unit = thermometer(configuration_time=179, **options)
    neighbour = Ukt12(9, wall_clock(), cables={1: [1.0]})
    async with Site(silo=(unit, SERVICE), other=(neighbour, {"interval": 1})) as site:
        unit.add_cable(7, [3.0, 4.0], configured=False)
        assert code(await site.order("silo/command/auto_configure")) == "invalid"
        running = asyncio.create_task(site.order("silo/command/auto_configure", 300, confirm=True))
        await site.until(lambda: (site.state("silo")["configuration_progress"] or 0) > 50, 200)
        assert site.state("silo/cable_2")["temperature_1"] is None
        assert code(await site.order("silo/command/read_inputs")) == "busy"
        neighbour.set_temperature(1, 1, 2.0)
        await site.shows("other/cable_1", 3, temperature_1=2.0)

        assert (await running)["data"] == {"cables": {"2": 3, "7": 2, "12": 30}, "error": "none"}
        assert (unit.auto_configurations, unit.configuring) == (1, False)
        await site.shows("silo/cable_7", temperature_2=4.0)
        assert not site.events("silo", "offline")


@both_protocols
@virtual
async def test_configuration_mode_is_left_after_a_kill(protocol):
    unit = thermometer(protocol, configuration_time=100)
    async with Site(silo=(unit, SERVICE)) as site:
        site.send("silo/command/auto_configure", {"confirm": True})
        await site.until(lambda: unit.auto_configurations)
        await site.kill()
        await site.start()
        assert (unit.auto_configurations, unit.configuring) == (1, False)


@both_protocols
@virtual
async def test_configuration_mode_is_left_after_a_failure(protocol):
    unit = thermometer(protocol)
    async with Site(silo=(unit, SERVICE)) as site:
        site.line.drop_next_request(lambda frame: frame[1] in (6, 177) and frame[-3] == 20)
        result = await site.order("silo/command/auto_configure", 300, confirm=True)
        assert code(result) == "unknown_outcome"
        assert (unit.auto_configurations, unit.configuring) == (0, False)
