"""The guards between an accepted order and the wire. Each test fails without its guard."""

import asyncio
import socket
from dataclasses import replace

import pytest

from bridge.line.line import Line
from bridge.line.openers import opener_for
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.model import Code, CommandError, Framing, Link
from bridge.orders.dispatcher import Dispatcher
from bridge.protocols import dcon
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.line import VirtualLine
from tests.rig.site import Site, virtual
from tests.rig.view import code
from tests.store.test_store import full_disk

LOAD, STOP, OTHER_STOP = b"#03024040\r", b"#03010000\r", b"#04010000\r"
RELEASED = {"interlock": False}


def sent_at(site, frame):
    return [e.time for e in site.line.transcript if e.direction == "request" and e.data == frame]


@virtual
async def test_a_stop_goes_ahead_of_the_probe_that_fences_off_a_late_reply():
    async with Site(loader=(Buz(3, wall_clock()), RELEASED)) as site:
        site.line.next_reply(to=LOAD, drop=True)
        site.send("loader/command/load")
        await site.until(lambda: LOAD in site.requests(), within=1)
        assert code(await site.order("loader/command/stop")) == "ok"
        assert site.requests()[site.requests().index(LOAD) + 1] == STOP


@virtual
async def test_a_stop_does_not_wait_for_the_late_reply_of_another_loader():
    east, west = Buz(3, wall_clock()), Buz(4, wall_clock())
    async with Site(east=(east, RELEASED), west=west) as site:
        site.line.next_reply(to=LOAD, drop=True)
        site.send("east/command/load")
        await site.until(lambda: LOAD in site.requests(), within=1)
        east.alive = False
        assert code(await site.order("west/command/stop")) == "ok"
        assert sent_at(site, OTHER_STOP)[0] - sent_at(site, LOAD)[0] < 0.3


@virtual
async def test_the_line_sends_no_write_whose_time_ran_out_while_the_process_was_frozen():
    loader, now = Buz(3, wall_clock()), asyncio.get_running_loop().time()
    line = Line("yard", VirtualLine([loader]).open)
    station = Station("loader", Link("dcon", 3, Framing()), lambda *_: 0.1, lambda _: ())
    running = asyncio.create_task(line.run())
    job = Job(station, Priority.COMMAND, expires=now - 0.001)  # and no timer has called it off
    with pytest.raises(CommandError) as refusal:
        await line.exchange(job, lambda: dcon.operate(3, dcon.Operation.LOAD, 64, 64))
    running.cancel()
    assert (refusal.value.code, list(loader.heard)) == (Code.EXPIRED, [])


@virtual
async def test_the_interlock_is_checked_again_as_a_motion_gets_the_wire():
    loader = Buz(3, wall_clock(), firmware=3)
    async with Site(loader=(loader, RELEASED | {"interval": 60, "timeout": 2})) as site:
        await asyncio.sleep(1)
        site.line.next_reply(to=b"#032", delay=1)
        site.send("loader/command/load", b"")
        await site.until(lambda: not site.line.scripted)
        with full_disk():  # a release that cannot be stored engages the interlock
            assert code(await site.set("loader", "interlock", False)) == "not_applied"
        await site.until(lambda: site.results("loader", None))
        assert site.results("loader", None)[0]["error"]["reason"] == "interlock"
        assert LOAD not in site.requests()


class Ear:
    def __init__(self):
        self.gone = asyncio.Event()

    def received(self, data):
        pass

    def lost(self, cause):
        self.gone.set()


@pytest.fixture
async def stalled():
    """A gateway that takes no more bytes, the bridge's port to it, and a motion stuck there."""
    with socket.socket() as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        server.bind(("127.0.0.1", 0))
        server.listen()
        port = await opener_for(f"socket://127.0.0.1:{server.getsockname()[1]}")(ear := Ear())
        with server.accept()[0] as gateway:
            await port.send(bytes(4000), Framing())  # more than the gateway takes
            await port.send(LOAD, Framing())
            yield gateway, port, ear
            port.close()


def all_that_arrives(gateway):
    data = b""
    try:
        while piece := gateway.recv(4096):
            data += piece
    except ConnectionResetError:
        pass
    return data


async def test_closing_a_stalled_gateway_drops_what_it_has_not_taken(stalled):
    gateway, port, _ = stalled
    port.close()
    await asyncio.sleep(0)
    assert LOAD not in all_that_arrives(gateway)


async def test_a_gateway_that_takes_nothing_is_given_up_before_it_can_deliver_late(stalled):
    gateway, _, ear = stalled
    await asyncio.wait_for(ear.gone.wait(), 60)
    gateway.settimeout(5)
    assert LOAD not in all_that_arrives(gateway)


@virtual
async def test_the_time_that_a_motion_spent_on_its_way_counts_towards_its_expiry(monkeypatch):
    submit = Dispatcher.submit
    monkeypatch.setattr(
        Dispatcher,
        "submit",
        lambda to, order, respond: submit(to, replace(order, age=4.5), respond),
    )
    keys = RELEASED | {"interval": 60, "timeout": 2, "motion_expiry": 5}
    async with Site(loader=(Buz(3, wall_clock()), keys)) as site:
        await asyncio.sleep(1)
        site.line.next_reply(to=b"#032", delay=1)
        assert code(await site.order("loader/command/load")) == "expired"
        assert LOAD not in site.requests()
