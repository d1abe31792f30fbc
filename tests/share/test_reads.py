"""Clients read any unit, take turns with the polls, and get recent replies again."""

import asyncio
from collections import Counter

import pytest

from bridge.model import Framing, Parity
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.site import virtual
from tests.rig.view import code
from tests.share.clients import Client, read, shared_site

SEVEN = bytes.fromhex("03 04 40e0 0000")


def now():
    return asyncio.get_running_loop().time()


def with_meter(site, **options):
    """A unit that the configuration does not name."""
    holding = {number: 100 + number for number in range(130)}
    meter = Modbus(7, wall_clock(), holding=holding, coils={0: 1, 1: 0, 2: 1}, **options)
    site.line.devices.append(meter)
    return meter


async def keep_asking(client, unit, pdu):
    while True:
        await client.ask(unit, pdu)


@pytest.mark.parametrize("parity", [Parity.NONE, Parity.EVEN])
@virtual
async def test_a_client_reads_configured_units_and_others_in_either_usual_framing(parity):
    async with shared_site(tap=Up8514(5, wall_clock()), silo=Ukt12(4, wall_clock())) as site:
        with_meter(site, framing=Framing(parity=parity))
        client = Client(site)
        assert await client.ask(5, read(0, 2)) == SEVEN
        assert await client.ask(7, read(2, 2)) == bytes.fromhex("03 04 0066 0067")
        assert await client.ask(7, read(0, 3, function=1)) == bytes.fromhex("01 01 05")
        assert await client.ask(7, read(500)) == bytes.fromhex("83 02")
        assert (await client.ask(4, bytes.fromhex("2b 0e 01 00")))[:3] == b"\x2b\x0e\x01"


@virtual
async def test_an_absent_unit_is_0x0b_in_bounded_time_and_costs_the_polls_little():
    async with shared_site(tap=Up8514(5, wall_clock())) as site:
        client, began = Client(site), now()
        while now() - began < 60:
            assert await client.ask(9, read(0)) == b"\x83\x0b"
            await asyncio.sleep(0.1)
        assert sum(request[0] == 9 for request in site.requests()) < 30
        assert site.document("bridge/state")["lines"]["yard"]["diagnosis"] == "ok"
        site.line.devices.append(Up8514(9, wall_clock()))
        await asyncio.sleep(5)
        assert await client.ask(9, read(0, 2)) == SEVEN


@virtual
async def test_a_port_that_is_gone_is_0x0a():
    async with shared_site(tap=Up8514(5, wall_clock())) as site:
        site.line.unplug()
        await asyncio.sleep(2)
        assert await Client(site).ask(7, read(0)) == b"\x83\x0a"


@virtual
async def test_a_late_reply_is_never_given_for_the_next_request():
    async with shared_site(tap=Up8514(5, wall_clock())) as site:
        with_meter(site)
        client = Client(site)
        await client.ask(7, read(0))
        site.line.next_reply(to=b"\x07\x03\x00\x01", delay=0.7)
        assert await client.ask(7, read(1)) == b"\x83\x0b"
        assert await client.ask(7, read(2)) in (bytes.fromhex("03 02 0066"), b"\x83\x0b")
        assert await client.ask(7, read(3)) == bytes.fromhex("03 02 0067")


@virtual
async def test_a_reply_serves_the_reads_that_it_covers_until_it_is_too_old():
    async with shared_site({"max_age": 2}, tap=Up8514(5, wall_clock())) as site:
        meter, client = with_meter(site), Client(site)
        await client.ask(7, read(0, 10))
        meter.holding[4], asked = 1, len(meter.heard)
        assert await client.ask(7, read(4, 2)) == bytes.fromhex("03 04 0068 0069")
        assert len(meter.heard) == asked
        assert await client.ask(7, read(4, function=4)) == b"\x84\x02"
        assert await client.ask(7, read(9, 2)) == bytes.fromhex("03 04 006d 006e")
        assert meter.heard[-1][:6] == b"\x07" + read(9, 2)
        await asyncio.sleep(2)
        assert await client.ask(7, read(4)) == bytes.fromhex("03 02 0001")


@virtual
async def test_without_max_age_every_read_reaches_the_unit():
    async with shared_site(tap=Up8514(5, wall_clock())) as site:
        meter, client = with_meter(site), Client(site)
        for value in range(3):
            meter.holding[0] = value
            assert await client.ask(7, read(0)) == bytes([3, 2, 0, value])


@virtual
async def test_clients_that_read_what_is_polled_add_nothing_to_the_wire():
    async with shared_site({"max_age": 1}, tap=(tap := Up8514(5, wall_clock()))) as site:
        await asyncio.sleep(5)
        tap.heard.clear()
        clients = [Client(site) for _ in range(4)]
        for step in range(2000):
            assert await clients[step % 4].ask(5, read(0, 2)) == SEVEN
            await asyncio.sleep(0.013)
        assert sum(request[2:4] == b"\0\0" for request in tap.heard) <= (now() - 5) * 1.05


@virtual
async def test_a_dead_units_last_reply_is_not_served_past_its_age():
    async with shared_site({"max_age": 1}, tap=(tap := Up8514(5, wall_clock()))) as site:
        tap.alive = False
        await asyncio.sleep(1.1)
        assert await Client(site).ask(5, read(0, 2)) == b"\x83\x0b"


@virtual
async def test_greedy_clients_starve_neither_the_polls_nor_each_other():
    tap = Up8514(5, wall_clock())
    async with shared_site(tap=(tap, {"interval": 0})) as site:
        meter = with_meter(site)
        greedy, modest = Client(site), Client(site)
        await modest.ask(7, read(0))
        await asyncio.sleep(5)
        tap.heard.clear()
        askers = [keep_asking(greedy, 7, read(1)) for _ in range(8)]
        tasks = [asyncio.create_task(each) for each in (*askers, keep_asking(modest, 7, read(2)))]
        await asyncio.sleep(20)
        for task in tasks:
            assert task.cancel()
        served = Counter(request[3] for request in meter.heard)
        assert served[1] > 50
        assert served[2] == pytest.approx(served[1], abs=2)
        assert len(tap.heard) == pytest.approx(served[1] + served[2], abs=3)


@virtual
async def test_a_stop_goes_ahead_of_every_client():
    async with shared_site(tap=Up8514(5, wall_clock()), loader=Buz(3, wall_clock())) as site:
        with_meter(site)
        await Client(site).ask(7, read(0))
        for client in [Client(site) for _ in range(4)]:
            for _ in range(8):
                client.send(7, read(0, 125))
        await asyncio.sleep(0.1)
        before = len(site.requests())
        assert code(await site.order("loader/command/stop")) == "ok"
        assert site.requests()[before] == b"#03010000\r"


@virtual
async def test_a_full_queue_is_busy_at_once_and_each_reply_keeps_its_transaction_id():
    async with shared_site(tap=Up8514(5, wall_clock())) as site:
        with_meter(site)
        client = Client(site)
        asked = {client.send(7, read(number)): number for number in range(10)}
        assert client.replies == {9: b"\x07\x83\x06", 10: b"\x07\x83\x06"}
        await asyncio.sleep(3)
        for transaction in range(1, 9):
            assert client.replies[transaction] == bytes([7, 3, 2, 0, 100 + asked[transaction]])
