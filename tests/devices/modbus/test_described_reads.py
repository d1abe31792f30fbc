import asyncio
import random
import struct

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.faults import Faults
from tests.rig.site import Site, virtual
from tests.rig.view import code


def device(**tables):
    return Modbus(7, wall_clock(), **tables)


def sensors(*addresses, **keys):
    return [{"key": f"r{n}", "name": f"R{n}", "address": n, **keys} for n in addresses]


def own_numbers(addresses):
    return {address: address for address in addresses}


async def reads_in(seconds, simulator):
    """The function, start and count of each request."""
    simulator.heard.clear()
    await asyncio.sleep(seconds)
    return [struct.unpack(">xBHHxx", frame) for frame in simulator.heard]


async def settled_reads(simulator):
    """Those of a device at `interval: 1`, once it has had time to learn."""
    await asyncio.sleep(60)
    return set(await reads_in(5, simulator))


@pytest.mark.parametrize(
    ("keys", "words", "value"),
    [
        ({}, [0xFFFE], -2),
        ({"data_type": "uint16", "swap": "byte"}, [0x3412], 0x1234),
        ({"data_type": "uint32", "scale": 0.01}, [0x0001, 0xE240], 1234.56),
        ({"data_type": "int32", "swap": "word"}, [0xFFFE, 0xFFFF], -2),
        ({"data_type": "uint64"}, [0xFFFF] * 4, 18446744073709551615),
        ({"data_type": "int64", "swap": "word_byte"}, [0x0100, 0, 0, 0], 1),
        ({"data_type": "float16"}, [0x3E00], 1.5),
        ({"data_type": "float32"}, [0x4366, 0x8000], 230.5),
        ({"data_type": "float64", "precision": 4}, [0x4009, 0x21FB, 0x5444, 0x2D18], 3.1416),
        ({"data_type": "float32"}, [0x7FC0, 0], None),
        ({"data_type": "float32"}, [0x7F80, 0], None),
        ({"scale": 0.1, "offset": -40}, [615], 21.5),
        ({"scale": 0.1, "precision": 0}, [216], 22),
        ({"nan_value": "0x8000"}, [0x8000], None),
        ({"nan_value": "0xFFFF"}, [0xFFFF], None),
        ({"min_value": 0, "max_value": 100}, [101], 100),
        ({"zero_suppress": 2}, [0xFFFE], 0),
        ({"data_type": "string", "count": 3}, [0x4142, 0x4300, 0x5858], "ABC"),
        ({"data_type": "string", "count": 1, "swap": "byte"}, [0x4241], "AB"),
        ({"data_type": "string", "count": 2}, [0xD094, 0xD0B0], "Да"),
        ({"data_type": "string", "count": 1}, [0xC4E0], "Да"),
    ],
)
@virtual
async def test_registers_are_decoded_as_described(keys, words, value):
    meter = device(holding=dict(enumerate(words)))
    async with Site(meter=(meter, {"sensors": sensors(0, **keys)})) as site:
        found = site.state("meter")["r0"]
        assert (found, type(found)) == (value, type(value))


@virtual
async def test_each_of_the_four_tables_is_read_with_its_own_function():
    module = device(coils={3: 1, 4: 0}, discrete_inputs={3: 0}, holding={3: 0b10}, inputs={3: 55})
    flags = [
        {"name": "Coil", "address": 3, "virtual_count": 1},
        {"name": "Input", "address": 3, "input_type": "discrete_input"},
        {"name": "Low bit", "address": 3, "input_type": "holding"},
        {"name": "Next bit", "address": 3, "input_type": "holding", "bit": 1},
    ]
    keys = {"interval": 1, "binary_sensors": flags, "sensors": sensors(3, input_type="input")}
    async with Site(io=(module, keys)) as site:
        await site.shows("io", coil=True, coil_1=False, input=False, low_bit=False, r3=55)
        assert site.state("io")["next_bit"] is True
        assert await settled_reads(module) == {(1, 3, 2), (2, 3, 1), (3, 3, 1), (4, 3, 1)}


@virtual
async def test_a_gap_is_spanned_only_where_that_is_quicker_than_another_exchange():
    meter = device(holding=own_numbers(range(200)))
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(0, 5, 40, 41)})):
        assert await settled_reads(meter) == {(3, 0, 6), (3, 40, 2)}


@virtual
async def test_longer_gaps_are_spanned_for_a_device_that_is_slow_to_answer():
    meter = device(holding=own_numbers(range(200)))
    meter.turnaround = 0.15
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(0, 5, 40, 41)})):
        assert await settled_reads(meter) == {(3, 0, 42)}


@virtual
async def test_the_options_bound_gaps_lengths_and_pace():
    meter = device(holding=own_numbers(range(200)))
    keys = {"largest_gap": 0, "largest_read": 2, "message_wait_milliseconds": 500, "interval": 0}
    async with Site(meter=(meter, keys | {"sensors": sensors(0, 2, 3, 4, 5)})):
        await asyncio.sleep(5)
        reads = await reads_in(10, meter)
        assert set(reads) == {(3, 0, 1), (3, 2, 2), (3, 4, 2)}
        assert 15 < len(reads) <= 20


@virtual
async def test_a_value_is_never_split_over_two_reads():
    meter = device(holding=own_numbers(range(300)))
    keys = {"interval": 1, "sensors": sensors(*range(0, 260, 4), data_type="uint64")}
    async with Site(meter=(meter, keys)):
        reads = await settled_reads(meter)
        assert len(reads) == 3
        assert all(start % 4 == count % 4 == 0 for _, start, count in reads)


@pytest.mark.parametrize("aloud", [True, False])
@virtual
async def test_a_gap_that_the_device_refuses_or_ignores_is_learned(aloud):
    meter = device(holding=own_numbers([0, 1, 4, 5]))
    meter.refuses_aloud = aloud
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(0, 1, 4, 5)})) as site:
        assert {"r0": 0, "r5": 5}.items() <= site.documents("meter/state")[0].items()
        assert await settled_reads(meter) == {(3, 0, 2), (3, 4, 2)}
        assert site.history("meter", "fault_alarm") == [False]
        assert not site.events("meter", "offline")


@virtual
async def test_gaps_that_the_device_takes_are_still_spanned_beside_one_that_it_refuses():
    meter = device(holding=own_numbers([0, 1, 2, 6, 7, 8]))
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(0, 2, 6, 8)})):
        assert await settled_reads(meter) == {(3, 0, 3), (3, 6, 3)}


@virtual
async def test_a_refused_gap_is_tried_again_after_six_hours():
    meter = device(holding=own_numbers([0, 2]))
    async with Site(meter=(meter, {"interval": 600, "sensors": sensors(0, 2)})):
        meter.holding[1] = 1
        assert (3, 0, 3) not in await reads_in(5 * 3600, meter)
        assert (3, 0, 3) in await reads_in(2 * 3600, meter)


@virtual
async def test_the_longest_read_that_a_device_takes_is_learned():
    meter = device(holding=own_numbers(range(120)))
    meter.largest_read = 40
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(*range(120))})) as site:
        reads = await settled_reads(meter)
        assert len(reads) <= 4
        assert max(count for _, _, count in reads) <= 40
        assert site.state("meter")["r119"] == 119


@pytest.mark.parametrize("aloud", [True, False])
@pytest.mark.parametrize("bad", [0, 2, 4])
@virtual
async def test_a_bad_address_costs_only_its_own_entry_until_it_returns(bad, aloud):
    meter = device(holding=own_numbers({0, 1, 2, 3, 4} - {bad}))
    meter.refuses_aloud = aloud
    async with Site(meter=(meter, {"interval": 1, "sensors": sensors(*range(5))})) as site:
        state = await site.shows("meter", fault_alarm=True)
        assert state["faults"] == f"cannot read R{bad} (holding register {bad})"
        assert [state[f"r{n}"] for n in range(5)] == [None if n == bad else n for n in range(5)]
        meter.holding[bad] = 99
        await site.shows("meter", fault_alarm=False, **{f"r{bad}": 99})
        assert await settled_reads(meter) == {(3, 0, 5)}


@pytest.mark.parametrize("aloud", [True, False])
@virtual
async def test_an_alarm_is_held_when_its_address_is_lost(aloud):
    drive = device(holding={0: 50, 1: 0, 2: 12}, coils={0: 1})
    drive.refuses_aloud = aloud
    keys = {
        "interval": 1,
        "sensors": [*sensors(0), {"name": "Error", "address": 2, "alarm": True}],
        "binary_sensors": [{"name": "Trip", "address": 0, "alarm": True}],
    }
    async with Site(drive=(drive, keys)) as site:
        await site.shows("drive", error=12, error_alarm=True, trip=True)
        del drive.holding[2], drive.coils[0]
        await site.shows("drive", r0=50, error=None, error_alarm=True, trip=True, fault_alarm=True)
        assert not site.events("drive", "alarm_off", "offline")
        drive.holding[2] = drive.coils[0] = 0
        await site.shows("drive", error=0, error_alarm=False, trip=False, fault_alarm=False)


@virtual
async def test_correcting_an_address_ends_its_fault():
    meter = device(holding={1: 5})
    async with Site(meter=(meter, {"sensors": sensors(0)})) as site:
        await site.shows("meter", fault_alarm=True)
        site.devices["meter"]["sensors"][0]["address"] = 1
        await site.restart()
        await site.shows("meter", r0=5, fault_alarm=False)


@virtual
async def test_a_missing_value_is_a_fault_only_where_there_was_one_before():
    meter = device(holding={0: 5, 1: 0x8000})
    async with Site(meter=(meter, {"sensors": sensors(0, 1, nan_value=0x8000)})) as site:
        await asyncio.sleep(60)
        assert site.state("meter")["fault_alarm"] is False
        meter.holding[0] = 0x8000
        await site.restart()
        await site.shows("meter", r0=None, faults="no reading of R0")
        meter.holding[0] = 6
        await site.shows("meter", r0=6, fault_alarm=False)


@virtual
async def test_each_entry_is_read_at_its_own_interval():
    meter = device(holding=own_numbers([0, 100, 200, 300]))
    entries = sensors(0, scan_interval=2) + sensors(100) + sensors(200, scan_interval=0)
    async with Site(meter=(meter, {"sensors": entries + sensors(300, scan_interval=60)})) as site:
        await asyncio.sleep(1)
        starts = [start for _, start, _ in await reads_in(300, meter)]
        assert [starts.count(start) for start in (0, 100, 200, 300)] == [150, 20, 0, 5]
        assert site.state("meter")["r200"] == 200


@pytest.mark.parametrize("entries", [[], sensors(0, scan_interval=0), sensors(0, 1, 50)])
@virtual
async def test_a_dead_device_goes_offline_as_a_whole_and_returns(entries):
    meter = device(holding=own_numbers([0, 1, 50]))
    async with Site(meter=(meter, {"sensors": entries})) as site:
        meter.alive = False
        await site.until(lambda: not site.online("meter"), within=25)
        await asyncio.sleep(300)
        meter.alive = True
        await site.until(lambda: site.online("meter"), within=40)
        assert site.history("meter", "fault_alarm") == [False]


def counting(meter, value):
    meter.holding.update(enumerate(divmod(value, 0x10000)))
    return meter


COUNTER = {"sensors": sensors(0, data_type="uint32", state_class="total_increasing")}


@pytest.mark.parametrize("glitch", [3, 100_000, 999_999_999])
@virtual
async def test_a_counter_that_jumps_is_withheld_until_the_new_count_lasts(glitch):
    meter = counting(device(), 40482)
    async with Site(meter=(meter, COUNTER)) as site:
        counting(meter, glitch)
        await site.restart()
        await asyncio.sleep(60)
        counting(meter, 40481)
        await site.shows("meter", r0=40481)
        assert site.history("meter", "r0") == [40482, None, 40481]
        counting(meter, glitch)
        await site.shows("meter", within=240, r0=glitch)


@pytest.mark.parametrize("mark", [0x7FFF_FFFF, 0xFFFF_FFFF])
@virtual
async def test_a_counter_at_the_top_of_its_type_is_missing_however_high_it_stood(mark):
    meter = counting(device(), 2_000_000_000)
    async with Site(meter=(meter, COUNTER)) as site:
        counting(meter, mark)
        await asyncio.sleep(600)
        await site.shows("meter", 0, faults="no reading of R0")
        counting(meter, 2_000_000_001)
        await site.shows("meter", 16, fault_alarm=False)
        assert site.history("meter", "r0") == [2_000_000_000, None, 2_000_000_001]


@virtual
async def test_a_lasting_zero_is_believed_only_of_a_counter_that_has_started_anew_before():
    meter = counting(device(), 40482)
    async with Site(meter=(meter, COUNTER)) as site:
        for count in (0, 40483, 0, 5, 0):
            counting(meter, count)
            await asyncio.sleep(600)
        assert site.history("meter", "r0") == [40482, None, 40483, None, 5, None, 0]


@pytest.mark.parametrize("seed", range(6))
@virtual
async def test_any_map_on_a_bad_line_shows_each_value_right_or_not_at_all(seed):
    chance = random.Random(seed)
    held = [address for address in range(150) if chance.random() < 0.85]
    wanted = chance.sample(range(149), 30)
    meter = device(holding=own_numbers(held))
    meter.largest_read = chance.choice([8, 30, 125])
    keys = {"interval": 5, "sensors": sensors(*wanted, data_type="uint32")}
    right = {f"r{n}": (n << 16) + n + 1 if {n, n + 1} <= set(held) else None for n in wanted}
    faults = Faults.parse(f"echo,noise=0.03,late=0.01,seed={seed}")
    async with Site(faults, meter=(meter, keys)) as site:
        await asyncio.sleep(60)
        await site.shows("meter", **right)
        for state in site.documents("meter/state"):
            assert all(state[key] in (value, None) for key, value in right.items())


@virtual
async def test_a_raw_read_shows_what_a_device_without_entries_holds():
    meter = device(inputs={12: 0x4366, 13: 0x8000}, coils={0: 1, 1: 0})
    async with Site(meter=meter) as site:

        async def read(**arguments):
            return await site.order("meter/command/read_registers", **arguments)

        assert (await read(address=12, input_type="input", data_type="float32"))["data"] == {
            "address": 12,
            "input_type": "input",
            "registers": [0x4366, 0x8000],
            "hex": "4366 8000",
            "values": [230.5],
        }
        assert (await read(address=0, count=2, input_type="coil"))["data"]["registers"] == [1, 0]
        assert "illegal address" in (await read(address=5))["error"]["message"]
        assert "address=12 input_type=input" in (await read(address=30013))["error"]["message"]
        assert code(await read(address=12, input_type="input", swap="word")) == "invalid"
        assert code(await read(address=65535, count=2)) == "invalid"
        assert code(await read(address=0, count=3, data_type="int32")) == "invalid"
        assert meter.writes == 0
