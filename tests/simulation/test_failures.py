"""Each fault that `simulate --fail` offers, as the user of a running bridge sees it."""

import asyncio

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.failures import Failure, check, play
from bridge.simulation.plant import simulated
from tests.rig.site import Site, virtual

FAULT = ("unit", "fault_alarm")


@pytest.mark.parametrize(
    ("model", "fault", "alarm"),
    [
        ("buk01", "gauge", FAULT),
        ("buk01", "probe", FAULT),
        ("buk01", "volume", FAULT),
        ("buk01", "zeros:04030000", FAULT),
        ("bar", "link", FAULT),
        ("bar", "count", FAULT),
        ("bar", "overflow", FAULT),
        ("bar", "clock", ("unit", "clock_alarm")),
        ("buz", "stall", ("unit", "stall_alarm")),
        ("buz", "switch", FAULT),
        ("ukt12", "sensor", FAULT),
        ("ukt12", "cable", FAULT),
        ("ukt12", "short", FAULT),
        ("up8514", "sensor", FAULT),
        ("up8514", "refused:04030000", FAULT),
        ("up8514", "unanswered:04030000", FAULT),
        ("up8514", "ones", FAULT),
    ],
)
@virtual
async def test_a_fault_raises_its_alarm_and_its_end_clears_it(model, fault, alarm):
    unit, told = simulated(model, 4, wall_clock()), []
    keys = {"interval": 10} | ({"interlock": False} if model == "buz" else {})
    where, key = alarm
    async with Site(unit=(unit, keys)) as site:
        await asyncio.sleep(30)
        await site.order("unit/command/accept_faults")
        await site.shows(where, **{key: False})
        failures = [Failure.parse(f"unit:{fault}@10-1000")]
        check(failures, site.simulators)
        playing = asyncio.create_task(play(failures, site.simulators, told.append))
        await site.until(lambda: told)
        if fault == "stall":
            unit.press("load")
        await site.shows(where, within=990, **{key: True})
        await playing
        await site.shows(where, within=1000, **{key: False})
    assert [text.split()[-1] for text in told] == ["begins", "ends"]


@virtual
async def test_a_lasting_power_up_value_is_shown_until_it_ends():
    async with Site(unit=(simulated("ukt12", 4, wall_clock()), {"interval": 10})) as site:
        failures = [Failure.parse("unit:power_up@10-200")]
        playing = asyncio.create_task(play(failures, site.simulators, print))
        await site.shows("unit", within=190, maximum=85, limit_alarm=True)
        await playing
        await site.until(lambda: (site.state("unit")["maximum"] or 85) < 50, 200)


@virtual
async def test_faults_of_one_device_end_each_at_its_own_time():
    unit = simulated("up8514", 5, wall_clock())
    texts = ["tap:refused:05030000@0-10", "tap:unanswered:05030404@0-20", "tap:silent@30-40"]
    playing = asyncio.create_task(play([*map(Failure.parse, texts)], {"tap": unit}, print))
    position, limit = bytes.fromhex("050300000002c58f"), bytes.fromhex("050304040001c57f")
    functions = []
    for pause in (5, 10, 10, 10, 10):
        await asyncio.sleep(pause)
        functions.append([(reply := unit.hear(frame)) and reply[1] for frame in (position, limit)])
    await playing
    assert functions == [[0x83, None], [3, None], [3, 3], [None, None], [3, 3]]
