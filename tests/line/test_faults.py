"""What lines do in the field, with all five protocols on them."""

import asyncio
from itertools import pairwise

import pytest

from bridge.line.exchange import LONGEST
from bridge.simulation.bar import Bar
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.yard import LIVE, Yard, diagnoses, health, now, warnings
from tests.rig.site import Site, entry, virtual
from tests.rig.view import code


@pytest.mark.parametrize(
    "faults", ["", "echo", "echo_pieces", "noise", "fragments", "echo_pieces,noise,fragments"]
)
@virtual
async def test_five_protocols_share_a_line_and_echoes_strays_and_fragments_cost_nothing(faults):
    async with Yard(Faults.parse(faults)) as yard:
        await yard.follows_a_change()
        assert await yard.errors() == 0
        assert (yard.line.misframed, yard.line.gap_violations, yard.line.collisions) == (0, 0, 0)
        assert [device.writes for device in yard.line.devices] == [0] * 8
        assert diagnoses(yard) == ["ok"]


@pytest.mark.parametrize("faults", ["echo", "echo_pieces"])
@pytest.mark.parametrize("protocol", ["modbus", "elektropribor"])
@virtual
async def test_the_echo_of_a_write_that_the_device_never_heard_confirms_nothing(faults, protocol):
    tap = Up8514(5, wall_clock(), protocol=protocol)
    tap.brightness = 2
    async with Site(Faults.parse(faults), tap=tap) as site:
        site.line.drop_next_request(lambda frame: frame[1] == 6 or frame[1:3] == b"\0\x03")
        assert code(await site.set("tap", "brightness", 0)) == "not_applied"
        assert (await health(site))["errors"] == 1
        assert code(await site.set("tap", "brightness", 0)) == "ok"


@pytest.mark.parametrize("mishap", [{"foreign": True}, {"flip": 19}, {"drop": True}], ids=str)
@virtual
async def test_a_foreign_damaged_or_lost_reply_is_counted_and_the_read_is_retried(mishap):
    async with Yard() as yard:
        for request, _, _ in LIVE.values():
            # Bit 19 of a loader's status would turn one digit into another.
            spoilt = {"flip": 1} if "flip" in mishap and request[:1] == b"#" else mishap
            yard.line.next_reply(to=request, **spoilt)
        await yard.follows_a_change()
        assert await yard.errors() == len(LIVE)
        assert (yard.outages(), diagnoses(yard)) == ([], ["ok"])


@pytest.mark.parametrize("name", LIVE)
@virtual
async def test_a_reply_of_any_lateness_never_answers_a_later_request(name):
    async with Yard(only=[name], interval=2) as yard:
        _, where, key = LIVE[name]
        for delay in (0.3, 0.5, 0.9, 1.3, 2.1, 4.5, 31, 200):
            yard.line.next_reply(to=LIVE[name][0], delay=delay)
            await yard.until(lambda: not yard.line.scripted)
            asked = now()
            yard.messages.clear()
            await yard.follows_a_change(within=delay + 60)
            await asyncio.sleep(asked + delay + 1 - now())
            if delay > 1.2:  # beyond every model's timeout, so the old value must not come back
                true = [value for _, value in yard.plant.past[where][key]]
                assert set(yard.history(where, key)) <= {true[-1], None}


@pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])
@pytest.mark.parametrize("delay", [0.45, 0.7, 1.0, 33.0])
@virtual
async def test_a_late_reply_of_the_same_size_never_shows_as_the_next_cable(protocol, delay):
    cables = {n: [float(n)] * 30 for n in (1, 2, 3)}
    silo = Ukt12(4, wall_clock(), cables=cables, protocol=protocol, largest_read=30)
    async with Site(silo=(silo, {"interval": 0, "pacing": False})) as site:
        site.line.next_reply(to=(b"\x04\x01\x02\x01", b"\x04\x03\x00\x0f"), delay=delay)
        await asyncio.sleep(delay + 2)
        await site.until(lambda: site.online("silo"))
        assert not site.line.scripted
        for n in cables:
            assert set(site.history(f"silo/cable_{n}", "mean")) - {None} == {n}
            await site.shows(f"silo/cable_{n}", mean=n)


@virtual
async def test_the_reply_to_another_masters_request_is_not_taken_for_ours():
    tap = Up8514(5, wall_clock(), turnaround=0.1)
    async with Site(tap=(tap, {"interval": 60})) as site:
        await asyncio.sleep(5)
        site.line.drop_next_request(b"\x05\x03\x03\xee")
        site.send("tap/set/brightness", "3")
        await site.until(lambda: not site.line.scripted)
        await asyncio.sleep(0.02)
        site.line.inject(bytes.fromhex("05 03 0404 0001 C57F"), tap.framing)  # the low limit, 2
        await site.until(lambda: site.results("tap"))
        assert site.history("tap", "brightness") == [None, 4, 3]


@virtual
async def test_a_late_status_of_one_loader_is_never_shown_as_anothers():
    first, second = Buz(3, wall_clock()), Buz(7, wall_clock())
    first.place(loaded=True)
    async with Site(first=(first, {"interval": 0}), second=(second, {"interval": 0})) as site:
        for step in range(4):
            site.line.next_reply(to=b"#03", delay=1.2 + 0.009 * step)
            await site.until(lambda: not site.line.scripted)
            await asyncio.sleep(1.5)
        assert site.history("second", "loaded") == [False]


@virtual
async def test_on_a_noisy_line_the_same_bit_flipped_twice_is_no_change_of_status():
    async with Site(loader=Buz(3, wall_clock())) as site:
        for bit in (1, 17, 17):
            site.line.next_reply(to=b"#03", flip=bit)
        await asyncio.sleep(5)
        assert not site.line.scripted
        assert site.history("loader", "loader_1_end") == [False]


@virtual
async def test_on_a_noisy_line_damage_that_fits_the_archivers_checksum_is_no_flow():
    meter = Bar(2, wall_clock(), flow=12.5)
    async with Site(intake=meter) as site:
        site.line.next_reply(to=b"%\x02V", flip=40)
        await site.until(lambda: not site.line.scripted)
        two_bytes_swapped = bytes.fromhex("21 02 55 04 00004148 05")
        site.line.next_reply(to=b"%\x02U", flip=0, before=two_bytes_swapped)
        await asyncio.sleep(30)
        assert not site.line.scripted
        assert site.history("intake", "flow") == [12.5]


@virtual
async def test_babble_is_named_once_fills_no_memory_and_leaves_another_line_alone(caplog):
    yard = Yard()
    other = Up8514(5, wall_clock())
    yard.lines["/dev/shed"] = VirtualLine([other])
    yard.settings["lines"]["shed"] = {"port": "/dev/shed", "devices": {"other": entry(other)}}
    async with yard:
        yard.line.faults.babble = True
        await yard.until(lambda: not any(map(yard.online, LIVE)), within=200)
        other.position = 8
        await yard.shows("other", within=1.5, position=8)
        listener = yard.line.ports[0]._listener
        assert sum(len(v) for v in vars(listener).values() if isinstance(v, bytes)) <= LONGEST
        assert (await health(yard, "shed"))["errors"] == 0
        yard.line.faults.babble = False
        await yard.until(lambda: all(map(yard.online, LIVE)))
        await yard.until(lambda: yard.state("bridge/line_yard")["diagnosis"] == "ok", within=160)
        assert diagnoses(yard) == ["ok", "babble", "ok"]
        assert len(warnings(caplog, "line yard")) == 1


@pytest.mark.parametrize("name", LIVE)
@virtual
async def test_a_dead_device_is_logged_once_probed_seldom_and_back_within_a_minute(name, caplog):
    neighbour = "tap_e" if name != "tap_e" else "tap_m"
    async with Yard(only=[name, neighbour], interval=10) as yard:
        yard.simulators[name].alive = False
        await yard.until(lambda: not yard.online(name), within=20)
        await asyncio.sleep(70)
        errors = await yard.errors()
        await asyncio.sleep(100)
        await yard.follows_a_change([neighbour], within=11.5)
        assert 2 <= await yard.errors() - errors <= 5
        yard.simulators[name].alive = True
        await yard.until(lambda: yard.online(name), within=60)
        await yard.follows_a_change()
        assert yard.outages() == [name]
        assert [line.split(":")[:2] for line in warnings(caplog)] == [[name, " offline"]]


@virtual
async def test_a_port_and_a_device_missing_at_start_join_when_they_appear(caplog):
    yard = Yard()
    yard.line.unplug()
    yard.simulators["intake"].alive = False
    async with yard:
        await asyncio.sleep(100)
        assert (await health(yard))["connected"] is False
        yard.line.plug_in()
        await yard.until(lambda: sum(map(yard.online, LIVE)) == 7, within=20)
        yard.simulators["intake"].alive = True
        await yard.follows_a_change(within=60)
        assert diagnoses(yard)[-2:] == ["port_missing", "ok"]
        assert len(warnings(caplog, "line yard")) == 1


@virtual
async def test_an_unplugged_adapter_is_closed_at_once_and_its_successor_may_echo():
    async with Yard() as yard:
        yard.line.unplug()
        await asyncio.sleep(0.01)
        assert yard.line.ports == []
        await yard.until(lambda: not any(map(yard.online, LIVE)), within=10)
        yard.line.faults.echo = True
        yard.line.plug_in()
        await yard.follows_a_change()
        assert diagnoses(yard) == ["ok", "port_missing", "ok"]


@virtual
async def test_a_port_that_hangs_is_reopened_within_half_a_minute():
    async with Yard() as yard:
        yard.line.hang()
        await yard.until(lambda: yard.line.opens == 2, within=30)
        await yard.follows_a_change(within=60)
        assert len(yard.line.ports) == 1


@virtual
async def test_a_port_that_is_closed_from_the_other_side_takes_no_device_offline():
    async with Yard() as yard:
        for _ in range(20):
            await asyncio.sleep(1.37)
            yard.line.ports[0].lose()
        await yard.follows_a_change()
        assert (yard.line.opens, yard.outages(), diagnoses(yard)) == (21, [], ["ok"])


@pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])
@virtual
async def test_silo_units_are_paced_by_formula_e2_and_others_use_the_gaps(protocol):
    units = {
        f"silo_{n}": (
            Ukt12(n, wall_clock(), cables={1: [5] * 9}, protocol=protocol),
            {"interval": 0},
        )
        for n in (1, 2)
    }
    async with Site(**units, tap=(Up8514(5, wall_clock()), {"interval": 0})) as site:
        await asyncio.sleep(8)
        paced = [record for record in site.line.transcript if record.data[0] in (1, 2)]
        requests, replies = paced[::2], paced[1::2]
        for (request, following), reply in zip(pairwise(requests), replies, strict=False):
            least = 0.0025 * (len(request.data) + len(reply.data)) + 0.2
            assert following.time - request.time >= least - 1e-6
        assert len(requests) > 20
        assert site.line.exchanges > 4 * len(requests)


@virtual
async def test_pacing_can_be_turned_off():
    silo = Ukt12(1, wall_clock(), cables={1: [5] * 9})
    async with Site(silo=(silo, {"interval": 0, "pacing": False})) as site:
        await asyncio.sleep(2)
        assert site.line.exchanges > 30
