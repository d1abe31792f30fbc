import asyncio

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.faults import Faults
from tests.rig.site import Site, virtual
from tests.rig.view import code

SPEED = {"name": "Speed", "address": 1, "scale": 0.1, "min_value": 0, "max_value": 50}


def drive():
    return Modbus(7, wall_clock(), coils={0: 0}, holding={0: 0, 1: 0, 2: 0}, inputs={0: 0})


def pump(**keys):
    return {"switches": [{"name": "Pump", "address": 0, **keys}]}


def writes(simulator):
    return [frame[1:-2].hex(" ") for frame in simulator.heard if frame[1] > 4]


@pytest.mark.parametrize(
    ("keys", "on", "off"),
    [
        ({"write_type": "coil"}, "05 00 00 ff 00", "05 00 00 00 00"),
        ({"write_type": "coils"}, "0f 00 00 00 01 01 01", "0f 00 00 00 01 01 00"),
        ({"command_on": 256, "command_off": 512}, "06 00 00 01 00", "06 00 00 02 00"),
        ({"write_type": "holdings"}, "10 00 00 00 01 02 00 01", "10 00 00 00 01 02 00 00"),
        (
            {"write_type": "coil", "command_on": 0, "command_off": 1},
            "05 00 00 00 00",
            "05 00 00 ff 00",
        ),
    ],
)
@virtual
async def test_a_switch_is_written_once_and_shown_as_it_reads_back(keys, on, off):
    device = drive()
    async with Site(drive=(device, pump(**keys))) as site:
        for wanted in (True, False):
            assert code(await site.set("drive", "pump", wanted)) == "ok"
            assert site.state("drive")["pump"] is wanted
        await site.restart()
        assert writes(device) == [on, off]


@pytest.mark.parametrize("faults", [None, "echo"])
@virtual
async def test_a_write_that_is_acknowledged_and_not_taken_is_not_ok(faults):
    device = drive()
    device.after_write = lambda *_: device.holding.update({0: 0, 1: 0})
    keys = pump() | {"numbers": [SPEED]}
    async with Site(faults and Faults.parse(faults), drive=(device, keys)) as site:
        assert code(await site.set("drive", "pump", True)) == "not_applied"
        assert code(await site.set("drive", "speed", 10)) == "not_applied"
        assert site.history("drive", "pump") == [False]
        assert device.writes == 2


@virtual
async def test_a_write_that_gets_no_answer_is_not_sent_again():
    device = drive()
    device.spoil(bytes([7, 6]), "unanswered")
    async with Site(drive=(device, pump())) as site:
        assert code(await site.set("drive", "pump", True)) == "not_applied"
        await asyncio.sleep(120)
        assert writes(device) == ["06 00 00 00 01"]


@pytest.mark.parametrize("how", ["refused", "unanswered"])
@virtual
async def test_a_write_that_cannot_be_read_back_has_an_unknown_outcome_and_no_state(how):
    device = drive()
    async with Site(drive=(device, pump())) as site:
        device.spoil(bytes([7, 3]), how)
        assert code(await site.set("drive", "pump", True)) == "unknown_outcome"
        assert site.state("drive")["pump"] is None or not site.online("drive")
        assert device.writes == 1


@pytest.mark.parametrize(("after", "outcome"), [(2, "ok"), (4, "not_applied")])
@virtual
async def test_a_status_register_gets_its_delay_to_follow(after, outcome):
    device, later = drive(), asyncio.get_running_loop().call_later
    device.after_write = lambda *_: later(after, device.inputs.update, {0: 5})
    verify = {"input_type": "input", "state_on": [4, 5], "delay": 3}
    async with Site(drive=(device, pump(verify=verify))) as site:
        assert code(await site.set("drive", "pump", True)) == outcome
        await site.shows("drive", pump=True)


@virtual
async def test_a_state_that_is_neither_on_nor_off_is_null_and_confirms_nothing():
    device = drive()
    device.after_write = lambda *_: device.holding.update({0: 9})
    async with Site(drive=(device, pump())) as site:
        result = await site.set("drive", "pump", False)
        assert result["error"]["message"] == "pump reads back as 9, which is neither on nor off"
        assert site.state("drive")["pump"] is None


@virtual
async def test_a_sweep_under_way_does_not_undo_what_a_write_has_shown():
    device = drive()
    device.holding |= dict.fromkeys(range(100, 2000, 100), 0)
    others = [{"name": f"R{n}", "address": n} for n in range(100, 2000, 100)]
    async with Site(drive=(device, pump() | {"sensors": others, "interval": 0})) as site:
        await asyncio.sleep(0.2)
        await site.set("drive", "pump", True)
        await asyncio.sleep(2)
        assert site.history("drive", "pump") == [False, True]


@pytest.mark.parametrize(
    ("keys", "value", "frame"),
    [
        ({}, 12.3, "06 00 01 00 7b"),
        ({"offset": -40, "write_type": "holdings"}, 0, "10 00 01 00 01 02 01 90"),
        ({"data_type": "uint32", "swap": "word"}, 0.1, "10 00 01 00 02 04 00 01 00 00"),
        ({"data_type": "float32", "scale": 1}, 0.1, "10 00 01 00 02 04 3d cc cc cd"),
    ],
)
@virtual
async def test_a_number_is_scaled_written_and_read_back(keys, value, frame):
    device = drive()
    async with Site(drive=(device, {"numbers": [SPEED | keys]})) as site:
        assert (await site.set("drive", "speed", value))["data"] == {"value": value}
        assert site.state("drive")["speed"] == value
        assert writes(device) == [frame]


@pytest.mark.parametrize("value", [50.1, -1, 1.25, "fast", True])
@virtual
async def test_a_number_outside_its_range_or_between_its_steps_is_not_written(value):
    device = drive()
    async with Site(drive=(device, {"numbers": [SPEED]})) as site:
        assert code(await site.set("drive", "speed", value)) == "invalid"
        assert device.writes == 0


@virtual
async def test_read_access_forbids_every_write():
    device = drive()
    keys = pump(device_class="outlet") | {"numbers": [SPEED], "access": "read"}
    async with Site(drive=(device, keys)) as site:
        assert code(await site.set("drive", "pump", True)) == "forbidden"
        assert code(await site.set("drive", "speed", 1)) == "forbidden"
        assert device.writes == 0
        assert "device_class" not in site.document("drive/description")["points"][0]


@virtual
async def test_what_can_be_written_is_marked_risky_and_a_users_key_has_no_label():
    keys = pump(key="output_1") | {"numbers": [SPEED]}
    async with Site(drive=(drive(), keys)) as site:
        for point in site.document("drive/description")["points"][:2]:
            assert (point["risky"], point["category"], point["label"]) == (True, "config", "custom")
