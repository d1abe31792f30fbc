"""Each model, read by a master in blocks of its own, and never by the bridge."""

import asyncio

import pytest

from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.master import registers
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.listening.plant import Listening
from tests.rig.site import virtual
from tests.rig.view import code


def tanks():
    unit = Buk01(1, wall_clock())
    table = [(0, 0), (6000, 300)]
    unit.add_tank(1, "Дизель", level=3000, temperatures=[14.5, 15], table=table)
    unit.add_tank(9, "Вода", level=1200.5, temperatures=[8], table=table)
    return unit


def silo(protocol="modbus", **keys):
    unit = Ukt12(4, wall_clock(), protocol=protocol, **keys)
    unit.add_cable(1, [10, 11, 12])
    unit.add_cable(5, [20 + k / 2 for k in range(30)])
    return unit


def quiet(site, device):
    """Whether what the master never reads has raised no fault."""
    return site.history(device, "faults") == [""] and not site.events(device, "sensor_fault")


@virtual
async def test_all_five_protocols_are_heard_on_one_line():
    clock = wall_clock()
    devices = {
        "tanks": tanks(),
        "intake": Bar(2, clock, flow=12.5),
        "loader": Buz(3, clock),
        "silo": silo("kontakt1"),
        "tap": Up8514(5, clock, protocol="elektropribor"),
    }
    async with Listening(**devices) as site:
        await site.shows("tanks/tank_1", level=3000, volume=150, temperature_2=15, name="Дизель")
        await site.shows("intake", flow=12.5, volume=40482, clock_alarm=False)
        await site.shows("loader", activity="idle", interlock=False)
        await site.shows("silo/cable_5", temperature_30=34.5)
        await site.shows("tap", position=7)
        await asyncio.sleep(120)
        for name in devices:
            assert quiet(site, name), site.history(name, "faults")
            assert not site.events(name, "offline")
            assert site.document(f"{name}/description")["listening"] is True
        line = site.state("bridge/line_yard")
        assert (line["diagnosis"], line["errors"]) == ("ok", 0)
        assert line["exchanges"] > 400
        assert any(topic.startswith("homeassistant/") and "silo" in topic for topic in site.latest)


@virtual
async def test_a_master_that_reads_only_levels_gives_those():
    unit = tanks()
    async with Listening(reads={"tanks": [registers(0, 22)]}, tanks=unit) as site:
        await site.shows("tanks/tank_9", level=1200.5, volume=None, alarm_1=None, setpoint_1=None)
        unit.tanks[9].status = "error"
        await site.shows("tanks/tank_9", level=None, status="error")
        await site.shows("tanks", fault_alarm=True)
        assert site.state("tanks/tank_1")["level"] == 3000


@virtual
async def test_a_level_that_two_blocks_share_is_not_pieced_together():
    reads = {"tanks": [registers(0, 21), registers(21, 87)]}
    async with Listening(reads=reads, tanks=tanks()) as site:
        await site.shows("tanks/tank_1", level=3000, volume=150)
        await asyncio.sleep(60)
        assert site.history("tanks/tank_9", "level") == [None]
        assert quiet(site, "tanks")


@virtual
async def test_a_master_that_reads_only_tank_temperatures_gives_those():
    async with Listening(reads={"tanks": [registers(3510, 37)]}, tanks=tanks()) as site:
        await site.shows("tanks/tank_1", temperature_1=14.5, temperature_2=15, level=None)
        await asyncio.sleep(60)
        assert quiet(site, "tanks")


@virtual
async def test_readings_whose_status_is_never_read_are_shown_without_one_and_the_log_warns(caplog):
    reads = {"tanks": [registers(4, 64), registers(3514, 3)]}
    async with Listening(reads=reads, tanks=tanks()) as site:
        await site.shows("tanks/tank_1", level=3000, temperature_2=15)
        await site.shows("tanks/tank_9", level=1200.5)
        await site.shows("tanks", tanks=2, input_1_enabled=None)
        await site.restart()
        await asyncio.sleep(90)
        await site.shows("tanks/tank_1", within=1, level=3000, temperature_2=15)
        assert site.history("tanks/tank_1", "status") == [None]
        assert site.history("tanks/tank_1", "probe_status") == [None]
        assert quiet(site, "tanks")
        assert caplog.text.count("levels without their statuses") == 2  # at each start


@virtual
async def test_temperatures_alone_are_enough():
    async with Listening(reads={"tanks": [registers(3514, 3)]}, tanks=tanks()) as site:
        await site.shows("tanks/tank_1", temperature_1=14.5, temperature_2=15, level=None)
        await asyncio.sleep(90)
        assert quiet(site, "tanks")


@virtual
async def test_a_status_that_the_master_has_read_is_never_assumed():
    unit = tanks()
    unit.tanks[1].status = "no_data"
    reads = {"tanks": [registers(4, 64), (registers(0, 4), 5)]}
    async with Listening(reads=reads, tanks=unit) as site:
        await site.shows("tanks/tank_1", status="no_data")
        site.read("tanks", [registers(4, 64)])
        await asyncio.sleep(300)
        await site.restart()
        await asyncio.sleep(100)
        assert site.history("tanks/tank_1", "level") == [None]


@pytest.mark.parametrize("byte", [0, 0xFF])
@pytest.mark.parametrize("first", [0, 4])
@virtual
async def test_a_blank_reply_makes_no_tanks_and_no_levels(byte, first):
    unit, blocks = tanks(), [registers(first, 68 - first), registers(68, 40)]
    async with Listening(reads={"tanks": blocks}, tanks=unit) as site:
        await site.shows("tanks/tank_1", level=3000)
        unit.spoil(b"\x01" + blocks[0], "ones" if byte else "zeros")
        await site.shows("tanks", fault_alarm=True)
        assert site.history("tanks/tank_1", "level") == [3000, None]
        assert len(site.document("tanks/description")["parts"]) == 2


@virtual
async def test_a_jump_that_was_heard_once_does_not_confirm_itself():
    unit = tanks()
    reads = {"tanks": [(registers(0, 68), 10), (registers(68, 40), 1)]}
    async with Listening(reads=reads, tanks=unit) as site:
        await site.shows("tanks/tank_1", level=3000)
        await asyncio.sleep(21)
        unit.tanks[1].level = 9000
        await site.shows("tanks/tank_1", level=None)
        unit.tanks[1].level = 3000
        await asyncio.sleep(30)
        assert site.history("tanks/tank_1", "level") == [3000, None, 3000]


@pytest.mark.parametrize("unused", [0xAAAA, 0])
@pytest.mark.parametrize(
    ("protocol", "reads"),
    [
        ("modbus", [registers(15, 125), registers(140, 125)]),  # which cuts through cable 5
        ("kontakt1", [bytes([1, 2, cable]) for cable in (1, 2, 5)]),
    ],
)
@virtual
async def test_a_master_that_reads_only_temperatures_gives_the_cables(protocol, reads, unused):
    unit = silo(protocol, unused=unused)
    async with Listening(reads={"silo": reads}, silo=unit) as site:
        await site.shows("silo/cable_5", temperature_1=20, temperature_30=34.5)
        assert "temperature_4" not in await site.shows("silo/cable_1", temperature_3=12)
        assert code(await site.set("silo", "temperature_limit", 30)) == "ok"
        await site.shows("silo", maximum=34.5, limit_alarm=True, cables=2)
        await site.restart()
        await asyncio.sleep(60)
        assert quiet(site, "silo")


@virtual
async def test_a_master_that_reads_one_cable_leaves_the_others_null():
    reads = {"silo": [registers(0, 15), registers(15, 30)]}
    async with Listening(reads=reads, silo=silo()) as site:
        await site.shows("silo/cable_1", temperature_3=12)
        await asyncio.sleep(60)
        assert site.state("silo/cable_5").get("temperature_1") is None
        assert quiet(site, "silo")


@virtual
async def test_a_cable_keeps_the_time_of_its_own_reply():
    reads = {"silo": [(registers(0, 45), 1), (registers(135, 30), 100)]}
    async with Listening(reads=reads, silo=silo()) as site:
        first = await site.shows("silo/cable_5", temperature_1=20)
        await asyncio.sleep(90)
        assert {s["time"] for s in site.documents("silo/cable_5/state")} == {first["time"]}


@virtual
async def test_a_sensor_that_reads_85_once_does_not_confirm_itself():
    unit = silo()
    reads = {"silo": [(registers(0, 45), 1), (registers(135, 30), 30)]}
    async with Listening(reads=reads, silo=unit) as site:
        await site.shows("silo/cable_5", temperature_1=20)
        unit.set_temperature(5, 1, 85)
        await site.shows("silo/cable_5", temperature_1=None)
        unit.set_temperature(5, 1, 20)
        await asyncio.sleep(60)
        assert site.history("silo/cable_5", "temperature_1") == [20, None, 20]


@pytest.mark.parametrize(
    ("protocol", "read"), [("modbus", registers(0, 2)), ("elektropribor", b"\x40\x01")]
)
@virtual
async def test_tap_changes_are_counted_from_the_position_alone(protocol, read):
    unit = Up8514(5, wall_clock(), protocol=protocol)
    async with Listening(reads={"tap": [read]}, tap=unit) as site:
        unit.step_to(10, period=5)
        await site.shows("tap", position=10, tap_changes=3)
        await asyncio.sleep(60)
        assert [e["to"] for e in site.events("tap", "tap_changed")] == [8, 9, 10]
        assert quiet(site, "tap")


@pytest.mark.parametrize("checksum", [255, 256])
@pytest.mark.parametrize(
    ("read", "values"),
    [(b"%U\0", {"flow": 12.7, "volume": None}), (b"%V\0", {"flow": None, "volume": 40482})],
)
@virtual
async def test_a_meter_gives_what_is_read_of_it_by_either_checksum(checksum, read, values):
    unit = Bar(200, wall_clock(), flow=12.7, checksum=checksum)
    async with Listening(reads={"intake": [read]}, intake=unit) as site:
        await site.shows("intake", clock_drift=None, **values)
        await asyncio.sleep(120)
        assert quiet(site, "intake")
        assert not site.stored("intake", "hourly")


@virtual
async def test_a_meters_clock_is_judged_by_when_it_was_heard():
    reads = {"intake": [b"%U\0", (b"%E\0", 170)]}
    async with Listening(reads=reads, intake=Bar(2, wall_clock(), clock_error=20)) as site:
        await asyncio.sleep(400)
        drifts = set(site.history("intake", "clock_drift")) - {None}
        assert drifts
        assert drifts <= {19, 20, 21}


@virtual
async def test_the_interlock_shown_is_the_one_that_the_masters_polls_carry():
    unit = Buz(3, wall_clock())
    async with Listening(reads={"loader": [b"#21"]}, loader=(unit, {"interlock": False})) as site:
        await site.shows("loader", interlock=True, activity="idle")
        site.read("loader", [b"#20"])
        await site.shows("loader", interlock=False)
        site.read("loader", [b"#21", b"#20"])
        await site.shows("loader", interlock=None, activity="idle")
        assert quiet(site, "loader")


@pytest.mark.parametrize(("keys", "interlock"), [({}, None), ({"firmware": 5}, False)])
@virtual
async def test_a_plain_status_request_tells_the_interlock_only_of_a_known_v5(keys, interlock):
    async with Listening(reads={"loader": [b"#2"]}, loader=(Buz(3, wall_clock()), keys)) as site:
        await site.shows("loader", activity="idle", interlock=interlock)


@virtual
async def test_a_v3_loader_shows_its_inputs():
    unit = Buz(3, wall_clock(), firmware=3)
    unit.inputs = 0b0010
    async with Listening(reads={"loader": [b"#2", b"@"]}, loader=unit) as site:
        await site.shows("loader", input_1=False, input_2=True, activity="idle")


@virtual
async def test_the_masters_commands_are_journalled_and_its_cycles_counted():
    async with Listening(reads={"loader": [b"#20"]}, loader=Buz(3, wall_clock())) as site:
        await site.master_sends("loader", b"#0225D3")
        await site.shows("loader", activity="loading")
        await site.shows("loader", activity="idle", cycles=1)
        (event,) = site.events("loader", "overheard_write")
        assert event["request"] == "load, at speeds 37 and 211"
        assert (event["frame"], event["refusal"]) == ("23 30 33 30 32 32 35 44 33 0d", None)


@virtual
async def test_requests_that_need_the_wire_are_forbidden_and_thresholds_are_not():
    async with Listening(loader=(Buz(3, wall_clock()), {"access": "service"})) as site:
        results = [await site.order(f"loader/command/{name}") for name in ("load", "stop")]
        results += [await site.set("loader", "interlock", value) for value in (True, False)]
        assert {(code(r), r["error"].get("reason")) for r in results} == {
            ("forbidden", "listening")
        }
        assert code(await site.set("loader", "stall_time", 45)) == "ok"


@virtual
async def test_a_described_device_gets_the_entries_that_the_master_reads():
    unit = Modbus(7, wall_clock(), holding={0: 230, 1: 1, 2: 2, 9: 5}, coils={0: 0, 1: 1})
    unit.inputs[0] = 77
    entries = {
        "sensors": [
            {"key": "volts", "name": "Volts", "address": 0},
            {"key": "energy", "name": "Energy", "address": 1, "data_type": "uint32"},
            {"key": "other", "name": "Other", "address": 9},
            {"key": "input", "name": "Input", "address": 0, "input_type": "input"},
        ],
        "binary_sensors": [{"key": "pump", "name": "Pump", "address": 1, "input_type": "coil"}],
    }
    reads = {"meter": [registers(0, 3), registers(0, 1, 4), registers(0, 2, 1)]}
    async with Listening(reads=reads, meter=(unit, entries)) as site:
        await site.shows("meter", volts=230, energy=65538, other=None, input=77, pump=True)
        await asyncio.sleep(60)
        assert quiet(site, "meter")
