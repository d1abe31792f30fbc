import asyncio
import math
import struct

import pytest

from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from tests.rig.site import Site, virtual
from tests.rig.view import code

TABLE = [(0, 0.0), (5000, 500.0)]
SERVICE = {"access": "service"}


def controller(*inputs, **options):
    unit = Buk01(1, wall_clock(), **options)
    for n in inputs or (1,):
        unit.add_tank(n, f"ДТ-{n}", level=1000 + n, temperatures=[-5.5, 20.0], table=TABLE)
    return unit


def reads(unit):
    return [struct.unpack(">HH", frame[2:6]) for frame in unit.heard if frame[1] == 3]


def parts(site):
    return {part["id"]: part for part in site.document("tanks/description")["parts"]}


@virtual
async def test_a_tank_shows_all_that_the_controller_knows_of_it():
    unit = controller(3, 17, 32)
    unit.tanks[17].set_setpoint(2, 900, "rising", 25)
    async with Site(tanks=unit) as site:
        await site.shows(
            "tanks/tank_17",
            name="ДТ-17",
            status="ok",
            level=1017,
            volume=101.7,
            percent=20.3,
            temperature_1=-5.5,
            temperature_2=20.0,
            temperature=7.2,
            alarm_1=False,
            alarm_2=True,
            setpoint_2=900,
            setpoint_2_enabled=True,
            setpoint_2_direction="rising",
            setpoint_2_differential=25,
        )
        assert list(parts(site)) == ["tank_3", "tank_17", "tank_32"]
        assert parts(site)["tank_17"]["name"] == "ДТ-17"
        assert unit.writes == 0


@pytest.mark.parametrize(("inputs", "size"), [((2,), 101), ((1, 9, 14), 104), (range(1, 33), 108)])
@virtual
async def test_a_sweep_is_one_read_however_many_tanks_there_are(inputs, size):
    unit = controller(*inputs)
    async with Site(tanks=(unit, {"temperature_interval": 3600})):
        await asyncio.sleep(40)
        unit.heard.clear()
        await asyncio.sleep(10)
        assert reads(unit) == [(0, size)] * 5


@pytest.mark.parametrize("status", ["no_data", "error"])
@virtual
async def test_a_failed_gauge_overrules_its_registers_and_leaves_the_probe_readable(status):
    unit = controller(1, 2)
    async with Site(tanks=unit) as site:
        await site.shows("tanks/tank_1", temperature_1=-5.5)
        unit.tanks[1].status = status
        state = await site.shows("tanks/tank_1", status=status)
        assert [state[key] for key in ("level", "volume", "percent", "temperature")] == [None] * 4
        unit.tanks[1].temperatures[0] = -6.0
        await asyncio.sleep(130)
        assert site.history("tanks/tank_1", "temperature_1")[-2:] == [-5.5, -6.0]
        assert site.state("tanks")["faults"] == "ДТ-1: no reading of Level"
        assert site.state("tanks/tank_2")["level"] == 1002

        unit.tanks[1].status = "ok"
        await site.shows("tanks/tank_1", 70, level=1001, temperature=7.0)
        assert site.state("tanks")["fault_alarm"] is False
        kinds = [event["type"] for event in site.events("tanks") if event.get("key") == "level"]
        assert kinds == ["sensor_fault", "sensor_restored"]


@pytest.mark.parametrize("level", [math.nan, math.inf])
@virtual
async def test_a_level_that_is_no_number_is_null_and_so_is_its_volume(level):
    unit = controller()
    async with Site(tanks=unit) as site:
        unit.tanks[1].level = level
        await site.shows("tanks/tank_1", status="ok", level=None, volume=None, temperature_2=20.0)


@virtual
async def test_the_error_mark_is_a_true_volume_but_never_a_temperature():
    unit = controller()
    unit.tanks[1].level, unit.tanks[1].temperatures = 4660, [None, 20.0]
    async with Site(tanks=unit) as site:
        await site.shows("tanks/tank_1", volume=466.0, temperature_1=None, temperature_2=20.0)


@virtual
async def test_a_silent_probe_withdraws_the_temperatures_and_not_the_level():
    unit = controller()
    async with Site(tanks=unit) as site:
        await site.shows("tanks/tank_1", temperature=7.2)
        unit.tanks[1].probe_status = "no_data"
        state = await site.shows("tanks/tank_1", 70, probe_status="no_data")
        assert (state["temperature"], state["temperature_1"], state["level"]) == (None, None, 1001)


@pytest.mark.parametrize(
    ("typed", "unit", "device_class"),
    [
        ("м3", "m³", "volume_storage"),
        ("л", "L", "volume_storage"),
        ("%", "%", None),
        ("тн", "тн", None),
    ],
)
@virtual
async def test_known_units_become_standard_and_others_stay_text(typed, unit, device_class):
    tanks = controller()
    tanks.tanks[1].unit = typed
    async with Site(tanks=tanks) as site:
        volume = next(p for p in parts(site)["tank_1"]["points"] if p["key"] == "volume")
        assert (volume["unit"], volume.get("device_class")) == (unit, device_class)


@virtual
async def test_tanks_come_and_go_without_the_controller_going_offline():
    unit = controller(1, 2)
    async with Site(tanks=unit) as site:
        unit.add_tank(30, "Новый", level=77, temperatures=[3.0])
        unit.remove_tank(2)
        await site.shows("tanks/tank_30", 10, level=77, temperature_1=3.0)
        assert code(await site.order("tanks/command/accept_faults")) == "ok"
        await site.until(lambda: "rs485/tanks/tank_2/state" not in site.broker.retained)
        assert list(parts(site)) == ["tank_1", "tank_30"]
        assert not site.events("tanks", "offline")


@virtual
async def test_a_change_at_the_panel_is_seen_and_its_silence_is_no_outage():
    unit = controller(slowest=0.5)
    async with Site(tanks=unit) as site:
        await site.shows("tanks/tank_1", setpoint_1=0)
        unit.panel_edit(429, 4321)
        unit.tanks[1].name = "Котёл"
        await site.shows("tanks/tank_1", 100, setpoint_1=4321, name="Котёл")
        assert parts(site)["tank_1"]["name"] == "Котёл"
        assert not site.events("tanks", "offline")


@pytest.mark.parametrize(
    ("key", "value", "register", "words"),
    [
        ("setpoint_1", 5200, 461, [5200]),
        ("setpoint_2_enabled", True, 468, [1]),
        ("setpoint_3_direction", "rising", 478, [1]),
        ("setpoint_4_differential", 40, 487, [40]),
        ("setpoint_1_output", True, 464, [1]),
        ("setpoint_1_output_address", 9, 466, [9]),
        ("setpoint_4_output_number", 8, 491, [8]),
        ("name", "Ёж 1", 125, [0xF0A6, 0x2031, 0x2020]),
        ("gauge_type", "bars_34x", 119, [1]),
        ("gauge_type", "bars_35x", 119, [2]),
        ("gauge_serial", 65535, 120, [65535]),
        ("gauge_address", 7, 121, [7]),
        ("table", 32, 123, [32]),
        ("unit_number", 10, 124, [10]),
        ("probe_enabled", False, 4575, [0]),
        ("probe_serial", 12, 4577, [12]),
        ("probe_address", 200, 4578, [200]),
        ("probe_sensors", 1, 4579, [1]),
    ],
)
@virtual
async def test_each_setting_of_a_tank_lands_in_its_register(key, value, register, words):
    unit = controller(2)
    async with Site(tanks=(unit, SERVICE)) as site:
        before = list(unit.registers)
        assert (await site.set("tanks/tank_2", key, value))["data"] == {"value": value}
        assert site.state("tanks/tank_2")[key] == value
        before[register : register + len(words)] = words
        assert unit.registers[108:3510] == before[108:3510]
        assert unit.registers[4570:4730] == before[4570:4730]
        await asyncio.sleep(70)
        assert site.state("tanks/tank_2")[key] == value
        assert not site.events("tanks", "offline")


@virtual
async def test_an_input_and_a_unit_are_set_up_on_the_controller():
    unit = controller()
    async with Site(tanks=(unit, SERVICE)) as site:
        assert code(await site.set("tanks", "input_4_enabled", True)) == "ok"
        await site.shows("tanks/tank_4", status="ok")
        assert code(await site.set("tanks", "unit_10_name", "кг")) == "ok"
        assert unit.registers[3509] == 0xAAA3


@virtual
async def test_a_write_that_changes_nothing_is_skipped_unless_the_panel_changed_it():
    unit = controller()
    async with Site(tanks=unit) as site:
        await site.shows("tanks/tank_1", setpoint_1=0)
        assert code(await site.set("tanks/tank_1", "setpoint_1", 0)) == "ok"
        assert unit.writes == 0
        unit.registers[429] = 500
        assert code(await site.set("tanks/tank_1", "setpoint_1", 0)) == "ok"
        assert (unit.writes, unit.registers[429]) == (1, 0)


@virtual
async def test_a_setting_sent_while_the_unit_saves_to_flash_still_arrives():
    unit = controller()
    async with Site(tanks=(unit, {"interval": 60})) as site:
        await asyncio.sleep(10)
        await site.set("tanks/tank_1", "setpoint_1", 100)
        await asyncio.sleep(5)
        assert code(await site.set("tanks/tank_1", "setpoint_2", 200)) == "ok"
        assert (unit.writes, unit.registers[437]) == (2, 200)


@pytest.mark.parametrize(
    ("writable_to", "unwritable", "outcome"),
    [(4729, "dropped", "ok"), (4697, "dropped", "not_applied"), (3509, "exception", "refused")],
)
@virtual
async def test_the_read_back_decides_where_the_writable_range_ends(
    writable_to, unwritable, outcome
):
    unit = controller(32, writable_to=writable_to, unwritable=unwritable)
    async with Site(tanks=(unit, SERVICE)) as site:
        assert code(await site.set("tanks/tank_32", "probe_serial", 77)) == outcome
        assert (site.state("tanks/tank_32")["probe_serial"] == 77) == (outcome == "ok")


@pytest.mark.parametrize(
    ("key", "value"), [("name", "семь бу"), ("name", "漢"), ("setpoint_1", 65536), ("level", 1)]
)
@virtual
async def test_what_the_controller_cannot_hold_is_not_sent(key, value):
    unit = controller()
    async with Site(tanks=unit) as site:
        assert code(await site.set("tanks/tank_1", key, value)) == "invalid"
        assert unit.writes == 0


@virtual
async def test_a_table_is_written_at_once_and_changes_the_per_cent():
    unit = controller()
    async with Site(tanks=(unit, SERVICE)) as site:
        rows = [[2002, 999.9], [0, 0]]
        result = await site.order("tanks/command/write_table", table=1, rows=rows, confirm=True)
        assert result["data"] == {"table": 1, "rows": [[0, 0], [2002, 999.9]]}
        assert unit.registers[1452:1458] == [0, 0, 2002, 9999, 2002, 9999]
        assert unit.writes == 1
        await site.shows("tanks/tank_1", percent=50.0, full_level=2002)
