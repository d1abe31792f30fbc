import asyncio
from itertools import permutations

import pytest

from bridge.model import Framing
from bridge.protocols.catalog import addressees
from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.plant import simulated
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.yard import LIVE, Yard, diagnoses, health, warnings
from tests.protocols.frames import CASES
from tests.rig.site import Site, virtual

KINDS = [
    ("buk01", "modbus"),
    ("bar", "bar"),
    ("buz", "dcon"),
    ("ukt12", "modbus"),
    ("ukt12", "kontakt1"),
    ("up8514", "modbus"),
    ("up8514", "elektropribor"),
]


async def named_once(site, caplog, name, words, seconds=150):
    await asyncio.sleep(seconds)
    line = await health(site)
    assert [each for each in diagnoses(site) if each != "ok"] == [name]
    assert line["diagnosis"] == name
    assert words in line["detail"]
    assert warnings(caplog, "line yard") == [f"line yard: {line['detail']}"]


@virtual
async def test_silence_is_named_and_so_is_its_end(caplog):
    async with Yard() as yard:
        yard.line.faults.lost_request = 1
        await named_once(yard, caplog, "silence", "no device answers")
        yard.line.faults.lost_request = 0
        await yard.until(lambda: all(map(yard.online, LIVE)))
        assert diagnoses(yard) == ["ok", "silence", "ok"]


@virtual
async def test_garbage_is_named_though_some_requests_bring_nothing_and_so_is_its_end(caplog):
    async with Yard(only=[name for name in LIVE if "loader" not in name]) as yard:
        yard.line.faults.flip, yard.line.faults.lost_reply = 1, 0.15
        await named_once(yard, caplog, "garbage", "baud rate")
        yard.line.faults.flip = yard.line.faults.lost_reply = 0
        await yard.until(lambda: all(map(yard.online, yard.devices)))
        assert diagnoses(yard) == ["ok", "garbage", "ok"]


@pytest.mark.parametrize("lag", [0, 0.002, 0.09])
@pytest.mark.parametrize(("model", "protocol"), KINDS)
@virtual
async def test_two_devices_on_one_address_are_named_and_not_shown(model, protocol, lag, caplog):
    one, twin = (simulated(model, 9, wall_clock(), protocol=protocol) for _ in range(2))
    twin.turnaround = one.delay() + lag
    other = Up8514(5, wall_clock()), {"interval": 7}
    site = Site(device=(one, {"interval": 5}), other=other)
    site.line.devices.append(twin)
    await site.start(wait=False)
    try:
        await named_once(site, caplog, "address_clash", "address 9")
        assert not site.online("device")
        site.line.devices.remove(twin)
        await site.until(lambda: site.online("device"), within=70)
        await site.until(lambda: diagnoses(site)[-1] == "ok")
    finally:
        await site.__aexit__()


@pytest.mark.parametrize("every", [2, 45])
@virtual
async def test_another_master_is_named_however_seldom_it_asks(every, caplog):
    async with Yard(Faults(other_master=every), only=["tap_m", "loader_5"]) as yard:
        await named_once(yard, caplog, "other_master", "only one master", seconds=20 * every)


def test_another_masters_reads_are_recognised_in_four_protocols_and_replies_are_not():
    reads = {"modbus read": 1, "kontakt1 temperatures": 8, "bar hourly record": 2, "dcon status": 1}
    for name, address in reads.items():
        assert addressees(b"\xff" + CASES[name].frame + b"\x55") == {address}
    assert not any(addressees(case.reply) for case in CASES.values() if not case.request.write)


@pytest.mark.parametrize(
    ("configured", "actual"),
    [pair for pair in permutations(KINDS, 2) if pair[0][0] != pair[1][0]],
    ids="-".join,
)
@virtual
async def test_the_wrong_model_is_never_shown_nor_written_to(configured, actual, caplog):
    """A model of another protocol does not answer at all, and that hint names `model` too."""
    device = simulated(actual[0], 9, wall_clock(), protocol=actual[1])
    keys = {"model": configured[0], "protocol": configured[1]}
    both_modbus = configured[1] == actual[1]
    if both_modbus:
        keys["parity"] = device.framing.parity.value
    site = Site(device=(device, keys))
    await site.start(wait=False)
    try:
        await named_once(site, caplog, "wrong_model" if both_modbus else "silence", "`model`", 60)
        assert (site.state("device"), site.online("device"), device.writes) == ({}, False, 0)
    finally:
        await site.__aexit__()


@virtual
async def test_an_idle_tank_controller_is_not_taken_for_an_empty_silo(caplog):
    site = Site(device=(Buk01(9, wall_clock()), {"model": "ukt12"}))
    await site.start(wait=False)
    try:
        await named_once(site, caplog, "wrong_model", "`model`", 60)
    finally:
        await site.__aexit__()


@virtual
async def test_intervals_that_the_wire_cannot_meet_are_named(caplog):
    slow = Framing(1200)
    taps = {
        f"tap_{n}": (Up8514(n, wall_clock(), framing=slow), {"baudrate": 1200, "interval": 0.5})
        for n in range(1, 6)
    }
    async with Site(**taps) as site:
        await named_once(site, caplog, "overloaded", "intervals", 90)


@virtual
async def test_intervals_that_pacing_cannot_meet_are_named_on_a_half_empty_wire(caplog):
    cables = {n: [5] * 4 for n in range(1, 13)}
    silo = Ukt12(4, wall_clock(), cables=cables, protocol="kontakt1")
    async with Site(silo=(silo, {"interval": 2})) as site:
        await named_once(site, caplog, "overloaded", "intervals", 90)
        assert (await health(site))["load"] < 50


@virtual
async def test_a_full_wire_is_no_overload_where_no_interval_is_asked_for():
    async with Yard(only=["tanks"], interval=0) as yard:
        await asyncio.sleep(90)
        assert (await health(yard))["load"] > 95
        assert diagnoses(yard) == ["ok"]


@pytest.mark.parametrize("only", [["tap_m"], ["loader_5"], list(LIVE)], ids=len)
@virtual
async def test_a_merely_noisy_line_has_no_diagnosis_and_no_outage(only, caplog):
    faults = "echo,noise=0.2,fragments=0.1,flip=0.03,flip_request=0.02,lost_reply=0.02,foreign=0.01"
    async with Yard(Faults.parse(faults), only, interval=1 if len(only) == 1 else 10) as yard:
        await asyncio.sleep(300)
        assert await yard.errors() > 10
        assert (diagnoses(yard), yard.outages(), warnings(caplog)) == (["ok"], [], [])
