import asyncio
import random

import pytest
from click.testing import CliRunner

from bridge.cli import address
from bridge.line.port import PortKind
from bridge.simulation import clock
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.network import Network, behind
from tests.line.yard import Yard, diagnoses, health, now
from tests.rig.site import Site, virtual
from tests.rig.view import code
from tests.scan.test_search import every_kind, found, scan

STOP = b"#03010000\r"


def jitter():
    dice = random.Random(1)
    return lambda: dice.uniform(0.2, 0.8)


@pytest.mark.parametrize(
    ("round_trip", "faults"),
    [(lambda: 0.3, ""), (lambda: 0.3, "echo"), (lambda: 1.0, ""), (jitter(), "")],
)
@virtual
async def test_every_model_runs_behind_a_slow_network_with_no_option(round_trip, faults):
    yard = Yard(Faults.parse(faults), interval=60)
    behind(yard, round_trip)
    async with yard:
        await asyncio.sleep(120)
        errors = await yard.errors()
        await yard.follows_a_change(within=120)
        assert await yard.errors() - errors <= 1
        assert (yard.outages(), diagnoses(yard)) == ([], ["ok"])


@virtual
async def test_a_network_that_turns_slow_is_followed_and_so_is_its_recovery():
    yard = Yard(only=["tap_m", "loader_5", "tanks"])
    network = behind(yard, lambda: 0)
    async with yard:
        network.round_trip = lambda: 0.6
        await asyncio.sleep(60)
        errors = await yard.errors()
        await yard.follows_a_change()
        assert await yard.errors() == errors
        network.round_trip = lambda: 0
        await asyncio.sleep(60)
        assert await cost_of_a_miss(yard, network) < 0.3


async def cost_of_a_miss(site, network):
    """Seconds from an unanswered request to the УП8514 until the next request."""
    site.line.next_reply(to=b"\x05\x03\x00\x00", drop=True)
    network.sent.clear()
    await asyncio.sleep(10)
    lost = next(n for n, (_, frame) in enumerate(network.sent) if frame[:4] == b"\x05\x03\0\0")
    return network.sent[lost + 1][0] - network.sent[lost][0]


@virtual
async def test_a_late_reply_on_a_fast_line_makes_no_later_miss_dearer():
    yard = Yard(only=["tap_m", "loader_5"])
    network = behind(yard, lambda: 0)
    async with yard:
        before = await cost_of_a_miss(yard, network)
        yard.line.next_reply(to=b"\x05", delay=0.45)
        await asyncio.sleep(6)
        assert await cost_of_a_miss(yard, network) == pytest.approx(before)


@virtual
async def test_stop_does_not_wait_for_the_networks_delay():
    tanks = Buk01(1, wall_clock())
    site = Site(tanks=tanks, loader=(Buz(3, wall_clock()), {"interval": 30}))
    network = behind(site, lambda: 0.9)
    async with site:
        await asyncio.sleep(120)
        tanks.alive = False
        network.sent.clear()
        await site.until(lambda: network.sent and network.sent[-1][1][0] == 1)
        began = network.sent[-1][0]
        assert code(await site.order("loader/command/stop")) == "ok"
        sent = next(time for time, frame in network.sent if frame == STOP)
        assert sent - began <= 1.31  # the safety page's bound beside a БУК-01


@virtual
async def test_a_network_that_is_too_slow_is_named_and_a_timeout_serves_it():
    site = Site(tap=Up8514(5, wall_clock()))
    behind(site, lambda: 4)
    await site.start(wait=False)
    await asyncio.sleep(100)
    assert "too late (4.1 s); look at the network" in (await health(site))["detail"]
    site.devices["tap"]["timeout"] = 5
    await site.restart()
    await site.shows("tap", position=7)
    await site.__aexit__()


@pytest.mark.parametrize("round_trip", [0.3, 1.0])
@pytest.mark.parametrize("faults", ["", "echo"])
@virtual
async def test_scan_finds_behind_a_slow_network_what_it_finds_without(round_trip, faults):
    scope = {"addresses": range(1, 9), "baudrates": [9600], "kind": PortKind.RFC_2217}
    direct = await scan(VirtualLine(every_kind()), **scope)
    line = VirtualLine(every_kind(), Faults.parse(faults))
    slow = await scan(Network(line, lambda: round_trip), **scope)
    assert len(found(direct)) == 8
    assert (found(slow), slow.unrecognised) == (found(direct), {})


@virtual
async def test_a_motion_that_a_stalled_gateway_may_deliver_late_is_said_to_be_possible_yet():
    loader = Buz(3, wall_clock())
    site = Site(loader=(loader, {"interlock": False}))
    network = behind(site, lambda: 0)
    async with site:
        began = now()
        network.round_trip = lambda: 40 * network.sent[-1][1].startswith(b"#0302")
        result = await site.order("loader/command/load")
        assert (code(result), loader.writes) == ("unknown_outcome", 0)
        assert "yet begin" in result["error"]["message"]
        await site.until(lambda: loader.writes, within=30)
        assert now() - began > 20


@virtual
async def test_a_status_by_a_new_connection_does_not_prove_that_a_motion_was_lost():
    site = Site(loader=(Buz(3, wall_clock()), {"interlock": False}))
    network = behind(site, lambda: 0)

    def round_trip():
        if motion := network.sent[-1][1].startswith(b"#0302"):
            site.line.ports[0].lose()
        return 40 * motion

    async with site:
        network.round_trip = round_trip
        result = await site.order("loader/command/load")
        assert code(result) == "unknown_outcome"
        assert "at rest, but may yet begin" in result["error"]["message"]


def test_address_does_not_overlook_a_device_that_its_broadcast_would_harm(monkeypatch):
    devices = [Ukt12(11, lambda: 0, serial_number=12345), tanks := Buk01(7, lambda: 0)]

    async def opener(listener):
        return await Network(VirtualLine(devices), lambda: 0.9).open(listener)

    monkeypatch.setattr(address, "opener_of", lambda *_: opener)
    monkeypatch.setattr(address.loop, "run", clock.run)
    arguments = ["rfc2217://gateway:2217", "--serial", "12345", "--to", "20", "--confirm"]
    assert "at address 7; connect" in CliRunner().invoke(address.address, arguments).stderr
    assert tanks.writes == 0
