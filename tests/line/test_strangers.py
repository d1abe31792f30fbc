"""A gateway's second client: its requests are hidden, and the replies to them are not."""

import asyncio
import random
from contextlib import asynccontextmanager

import pytest

from bridge.line.cross_check import cross_checked
from bridge.line.strangers import Strangers
from bridge.model import Framing, RefusalError
from bridge.protocols import dcon, modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.modbus_cross_check import cross_checks
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.modbus import MODBUS
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.yard import Yard, diagnoses, health, now
from tests.rig.site import Site, virtual
from tests.rig.view import code


def silo(**options):
    """Each cable is as warm as its number."""
    return Ukt12(4, wall_clock(), cables={n: [n] * 30 for n in range(1, 9)}, **options)


def wrong_cables(site):
    return [
        (n, state["maximum"], state["minimum"])
        for n in range(1, 9)
        for state in site.documents(f"silo/cable_{n}/state")
        if {state["maximum"], state["minimum"]} - {n, None}
    ]


@asynccontextmanager
async def second_client(site, frames, every):
    async def poll():
        dice = random.Random(5)
        while True:
            for frame in frames:
                site.line.transmit(frame, None)
                await asyncio.sleep(every * dice.uniform(0.9, 1.1))

    task = asyncio.create_task(poll())
    yield
    task.cancel()


def swap_requests(site, ours, theirs):
    """The worst case: the gateway sends the other client's request in the place of the bridge's."""
    transmit = site.line.transmit
    site.line.transmit = lambda frame, how: transmit(theirs if frame == ours else frame, how)


def look_alikes(site):
    """A request of the bridge for temperatures, and another whose reply looks the same."""
    requests = sorted(set(site.requests()))
    if requests[0][1] == 1:
        return requests[:2]
    reads = [frame for frame in requests if frame[5] > 60]
    return reads[-1], MODBUS.seal(reads[-1][:2] + (15).to_bytes(2) + reads[-1][4:6])


async def idle(site):
    await site.until(lambda: 2 < now() - site.line.transcript[-1].end < 2.5)


@pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])
@virtual
async def test_one_unasked_reply_is_named_and_no_strangers_reply_is_ever_a_reading(protocol):
    async with Site(silo=(silo(protocol=protocol), {"interval": 30})) as site:
        await asyncio.sleep(40)
        ours, theirs = look_alikes(site)
        await idle(site)
        async with second_client(site, [theirs], every=20):
            await asyncio.sleep(1)
            swap_requests(site, ours, theirs)
            await asyncio.sleep(300)
            line = await health(site)
    assert wrong_cables(site) == []
    assert line["diagnosis"] == "other_master"
    assert "`mode: listen`" in line["detail"]


@pytest.mark.parametrize("every", [1.5, 7])
@virtual
async def test_modbus_readings_go_on_beside_a_client_that_reads_the_same_sizes(every):
    unit = silo()
    async with Site(silo=(unit, {"interval": 5}), tap=Up8514(5, wall_clock())) as site:
        await asyncio.sleep(10)
        async with second_client(site, look_alikes(site), every):
            await asyncio.sleep(300)
            assert wrong_cables(site) == []
            unit.cables[6][0] = 9
            site.simulators["tap"].position = 8
            await site.shows("silo/cable_6", 120, temperature_1=9)
            await site.shows("tap", 120, position=8)
        await site.until(lambda: diagnoses(site)[-1] == "ok", within=200)


@virtual
async def test_another_loaders_status_is_not_shown_as_this_ones_and_stop_still_goes_out():
    loader, other = Buz(3, wall_clock()), Buz(7, wall_clock())
    other.manual = True
    site = Site(loader=(loader, {"interval": 5}))
    site.line.devices.append(other)
    async with site:
        await asyncio.sleep(10)
        await idle(site)
        async with second_client(site, [b"#072\r"], every=10):
            await asyncio.sleep(1)
            swap_requests(site, b"#0321\r", b"#072\r")
            await asyncio.sleep(60)
            assert code(await site.order("loader/command/stop")) == "unknown_outcome"
            assert b"#03010000\r" in loader.heard
    assert not any(state["manual"] for state in site.documents("loader/state"))


@virtual
async def test_every_model_goes_on_beside_a_client_of_another_unit():
    async with Yard(interval=20) as yard:
        yard.line.devices.append(Up8514(77, wall_clock()))
        async with second_client(yard, [modbus.read(77, Registers(0, 2)).frame], every=9):
            await yard.until(lambda: "other_master" in diagnoses(yard), within=200)
            await yard.follows_a_change(within=120)


@virtual
async def test_the_bridges_own_late_replies_are_no_strangers():
    async with Yard() as yard:
        yard.line.faults.late = 0.03
        await asyncio.sleep(600)
        assert await yard.errors() > 10
        assert "other_master" not in diagnoses(yard)


@virtual
async def test_what_a_gateway_has_held_back_from_before_the_connection_is_not_named():
    async with Site(tap=(Up8514(5, wall_clock()), {"interval": 5})) as site:
        site.line.ports[0].lose()
        await asyncio.sleep(1)
        site.line.inject(modbus.reply_with(9, modbus.Table.HOLDING, [1, 2, 3]), Framing())
        await asyncio.sleep(60)
        assert diagnoses(site) == ["ok"]


def test_a_number_that_changed_between_the_two_halves_is_not_put_together():
    check = next(cross_checks(modbus.read(1, Registers(100, 20)).frame))
    assert (check.first, check.second) == (Registers(100, 16), Registers(102, 18))
    first, second = list(range(16)), list(range(2, 20))
    assert check.reply(first, second)[3:-2] == modbus.to_bytes(range(20))
    second[13] += 1  # the last word that both hold
    assert check.reply(first, second) is None


@virtual
async def test_a_setting_that_was_read_just_before_the_first_spare_reply_does_not_stay():
    site = Site(tap=(Up8514(5, wall_clock()), {"interval": 10}), silo=(silo(), {"interval": 10}))
    brightness, other = (modbus.read(5, Registers(n)).frame for n in (1006, 1028))
    transmit = site.line.transmit
    swap_requests(site, brightness, other)
    async with site:
        await idle(site)
        true = site.simulators["tap"].brightness
        assert site.state("tap")["brightness"] not in (None, true)
        site.line.transmit = transmit
        transmit(brightness, None)  # the gateway had held it behind the other client's
        await site.until(lambda: site.state("tap")["brightness"] in (None, true), within=30)
        assert "another master" in site.events("tap", "offline")[0]["cause"]
        assert site.events("silo", "offline") == []


@virtual
async def test_a_busy_client_is_named_at_once_between_rare_polls():
    async with Site(silo=(silo(), {"interval": 300})) as site:
        await asyncio.sleep(40)
        async with second_client(site, look_alikes(site), every=1):
            await site.until(lambda: "other_master" in diagnoses(site), within=2)


@virtual
async def test_a_strangers_refusal_is_not_taken_for_the_devices():
    answers = iter([RefusalError("the loader calls the command invalid"), 7, 7])

    async def ask(_):
        if isinstance(answer := next(answers), RefusalError):
            raise answer
        return answer

    assert await cross_checked(dcon.channels(3), "dcon", Strangers(), ask) == 7


@virtual
async def test_two_halves_that_came_far_apart_are_not_put_together():
    words, waits = [1], iter([0, 20])

    async def ask(request):
        await asyncio.sleep(wait := next(waits, 0))
        words[0] += bool(wait)
        start, count = int.from_bytes(request.frame[2:4]), int.from_bytes(request.frame[4:6])
        return [words[0] if n == 100 else 0 for n in range(start, start + count)]

    read = modbus.read(1, Registers(100, 20))
    assert (await cross_checked(read, "modbus", Strangers(), ask))[0] == 2
