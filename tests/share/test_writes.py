"""A client writes only where it is allowed to, once, and the journal has it."""

import asyncio

import pytest

from bridge.simulation.bar import Bar
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.site import virtual
from tests.share.clients import Client, read, shared_site, write

HIGH_LIMIT, ADDRESS = 1030, 1002
REFUSED = b"\x86\x01"


def writes(site):
    return [request for request in site.requests() if request[1] in (5, 6, 15, 16, 22)]


@virtual
async def test_a_write_is_passed_on_journalled_and_read_back():
    tap = Up8514(5, wall_clock())
    async with shared_site({"writes": [5], "max_age": 60}, tap=tap) as site:
        client = Client(site)
        await client.ask(5, read(HIGH_LIMIT))
        assert await client.ask(5, write(HIGH_LIMIT, 17)) == write(HIGH_LIMIT, 17)
        assert await client.ask(5, read(HIGH_LIMIT)) == bytes([3, 2, 0, 17])
        await site.shows("tap", within=3, high_limit=17)
        (event,) = site.events("tap", "shared_write")
        assert (event["client"], event["address"], event["ok"]) == ("127.0.0.1", HIGH_LIMIT, True)
        assert site.events("tap", "offline") == []


@virtual
async def test_a_read_that_follows_a_write_does_not_overtake_it():
    async with shared_site({"writes": [5], "max_age": 60}, tap=Up8514(5, wall_clock())) as site:
        client = Client(site)
        await client.ask(5, read(HIGH_LIMIT))
        client.send(5, write(HIGH_LIMIT, 17))
        assert await client.ask(5, read(HIGH_LIMIT)) == bytes([3, 2, 0, 17])


@virtual
async def test_the_bridges_own_write_ends_the_reuse_of_replies():
    async with shared_site({"max_age": 600}, tap=(tap := Up8514(5, wall_clock()))) as site:
        client = Client(site)
        await client.ask(5, read(1006))
        tap.brightness = 1
        await site.set("tap", "high_limit", 17)
        assert await client.ask(5, read(1006)) == bytes([3, 2, 0, 1])


@pytest.mark.parametrize(
    ("listed", "access", "register", "reply"),
    [
        ([], "service", HIGH_LIMIT, REFUSED),
        ([6], "service", HIGH_LIMIT, REFUSED),
        ([5], "read", HIGH_LIMIT, REFUSED),
        ([5], "control", ADDRESS, REFUSED),
        ([5], "service", ADDRESS, write(ADDRESS, 17)),
    ],
)
@virtual
async def test_a_write_needs_writes_and_the_devices_access(listed, access, register, reply):
    tap = Up8514(5, wall_clock())
    async with shared_site({"writes": listed}, tap=(tap, {"access": access})) as site:
        assert await Client(site).ask(5, write(register, 17)) == reply
        assert tap.writes == (reply != REFUSED)
        (event,) = await site.until(lambda: site.events("tap", "shared_write"))
        assert event["sent"] == event["ok"] == (reply != REFUSED)


@virtual
async def test_a_write_whose_reply_is_lost_is_no_success_and_is_not_sent_again():
    async with shared_site({"writes": [5]}, tap=Up8514(5, wall_clock())) as site:
        site.line.next_reply(to=b"\x05\x06", drop=True)
        assert await Client(site).ask(5, write(HIGH_LIMIT, 17)) == b"\x86\x0b"
        await site.shows("tap", high_limit=17)
        assert len(writes(site)) == 1
        (event,) = site.events("tap", "shared_write")
        assert (event["sent"], event["ok"]) == (True, False)


@virtual
async def test_every_kind_of_write_reaches_a_unit_that_is_not_configured():
    async with shared_site({"writes": [7]}, tap=Up8514(5, wall_clock())) as site:
        meter = Modbus(7, wall_clock(), holding={0: 0, 1: 0, 2: 0}, coils={0: 0, 1: 0, 2: 0})
        site.line.devices.append(meter)
        client = Client(site)
        for request in (
            "05 0000 ff00",
            "06 0000 0009",
            "0f 0001 0002 01 02",
            "10 0001 0002 04 00010002",
        ):
            assert await client.ask(7, bytes.fromhex(request)) == bytes.fromhex(request)[:5]
        assert await client.ask(7, write(9, 1)) == b"\x86\x02"
        assert (meter.holding, meter.coils) == ({0: 9, 1: 1, 2: 2}, {0: 1, 1: 0, 2: 1})
        await site.until(lambda: len(site.events("bridge", "shared_write")) == 5)
        assert site.document("bridge/description")["events"] == ["shared_write"]


@virtual
async def test_the_waiting_write_of_a_client_that_has_left_never_goes_out():
    async with shared_site({"writes": [5]}, tap=Up8514(5, wall_clock())) as site:
        client = Client(site)
        client.send(9, read(0))
        client.send(5, write(HIGH_LIMIT, 17))
        await asyncio.sleep(0.1)
        client.abort()
        await asyncio.sleep(10)
        assert writes(site) == []


@virtual
async def test_a_write_that_waited_too_long_never_goes_out():
    async with shared_site({"writes": [5]}, tap=Up8514(5, wall_clock())) as site:
        client = Client(site)
        for unit in range(10, 17):
            client.send(unit, read(0))
        assert await client.ask(5, write(HIGH_LIMIT, 17)) == b"\x86\x0b"
        await asyncio.sleep(10)
        assert writes(site) == []


@virtual
async def test_no_frame_is_a_broadcast_or_an_order_in_another_protocol():
    clock = wall_clock()
    others = {
        "loader": Buz(3, clock),
        "intake": Bar(6, clock),
        "silo": Ukt12(4, clock, protocol="kontakt1"),
        "tap": Up8514(5, clock, protocol="elektropribor"),
        "spare": (Up8514(8, clock), {"enabled": False}),
    }
    site = shared_site({"writes": [4, 5, 7, 8, 43, 255]}, **others)
    site.simulators["spare"].alive = False
    async with site:
        client, before = Client(site), len(site.requests())
        for unit, pdu, exception in (
            (0, write(377, 1), 0x0A),
            (0, read(0), 0x0A),
            (255, write(0, 1), 0x0A),
            (4, read(0), 0x0A),
            (5, write(0, 1), 0x0A),
            (8, read(0), 0x0A),
            (7, bytes.fromhex("10 0000 0005 0a") + b"#03024040\r", 3),
            (7, bytes.fromhex("10 0000 0002 04") + b"#030", 3),
            (43, bytes.fromhex("06") + b"C\0\0\0", 3),
            (7, bytes.fromhex("08 0001 0000"), 1),
            (7, bytes.fromhex("17 0000 0001 0000 0001 02 0001"), 1),
        ):
            transaction = client.send(unit, pdu)
            assert client.replies[transaction] == bytes([unit, pdu[0] | 0x80, exception]), pdu
        assert len(site.requests()) == before


@virtual
async def test_no_frame_spells_an_order_to_a_loader_that_is_not_configured():
    async with shared_site({"writes": [7]}, tap=Up8514(5, wall_clock())) as site:
        request = bytes.fromhex("10 0000 0005 0a") + b"#03024040\r"
        assert await Client(site).ask(7, request) == b"\x90\x03"
        assert writes(site) == []
