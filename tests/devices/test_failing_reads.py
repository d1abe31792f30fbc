"""Each read of each model fails by itself, in each of four ways."""

import asyncio
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

from bridge.simulation.device import FILLS, SPOILS
from tests.rig.site import Site, virtual

CASES = [
    case
    for path in sorted(Path(__file__).parent.glob("*/failing.py"))
    for case in import_module(f"tests.devices.{path.parent.name}.failing").CASES
]
STATE = re.compile(r"rs485/unit/(?!locks/)(\w+/)?state")
NOT_READINGS = ("time", "fault_alarm", "faults")


def named(topic, payload):
    """The readings in a message."""
    if not (payload and (match := STATE.fullmatch(topic))):
        return {}
    state = json.loads(payload)
    return {f"{match[1] or ''}{key}": state[key] for key in state if key not in NOT_READINGS}


def shown(site):
    return {name: value for item in site.latest.items() for name, value in named(*item).items()}


async def run_from_a_restart(site, case):
    """A restart has every read made again, the rare ones too."""
    await site.restart(wait=False)
    await asyncio.sleep(case.settle)
    assert site.online("unit"), [event["cause"] for event in site.events("unit", "offline")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
@virtual
async def test_a_case_lists_exactly_the_reads_that_its_model_makes(case):
    async with Site(unit=(unit := case.simulator(), case.keys)) as site:
        await asyncio.sleep(case.settle)
        await run_from_a_restart(site, case)
    listed = tuple(request for request, _ in case.reads.values())
    assert {frame.hex(" ") for frame in unit.heard if not frame.startswith(listed)} == set()
    unmade = [each for each in listed if not any(frame.startswith(each) for frame in unit.heard)]
    assert unmade == []


@pytest.mark.parametrize("how", SPOILS)
@pytest.mark.parametrize(
    ("case", "read"),
    [pytest.param(case, read, id=f"{case.name}-{read}") for case in CASES for read in case.reads],
)
@virtual
async def test_a_failing_read_costs_only_its_own_values(case, read, how):
    request, dependants = case.reads[read]

    def is_true(name, value):
        drifts = value is not None and re.fullmatch(case.drifting, name)
        return value == healthy.get(name) or drifts

    def is_believed(name, value):
        return how in FILLS and re.fullmatch(dependants, name) and case.believable(name, value)

    def is_allowed(name, value):
        is_unread = value is None and re.fullmatch(dependants, name)
        return is_true(name, value) or is_unread or is_believed(name, value)

    async def check_what_is_shown():
        now = dict.fromkeys(healthy, "absent") | shown(site)
        assert {n: v for n, v in now.items() if not is_allowed(n, v)} == {}
        if any(now[name] is None and healthy[name] is not None for name in healthy):
            await site.shows("unit", case.settle, fault_alarm=True)

    async with Site(unit=(unit := case.simulator(), case.keys)) as site:
        for key, value in case.limits.items():
            await site.set("unit", key, value)
        await asyncio.sleep(case.settle)
        healthy = shown(site)
        assert [name for name in case.alarms if not healthy[name]] == []
        assert site.state("unit")["faults"] == ""
        site.messages.clear()

        unit.spoil(request, how)
        await asyncio.sleep(case.settle)
        await check_what_is_shown()
        await run_from_a_restart(site, case)
        await check_what_is_shown()

        unit.mend()
        await asyncio.sleep(case.settle / 4)
        await run_from_a_restart(site, case)
        assert {n: v for n, v in shown(site).items() if not is_true(n, v)} == {}
        assert site.state("unit")["faults"] == ""

        ever = {item for m in site.messages for item in named(m.topic, m.payload).items()}
        assert {(n, v) for n, v in ever if v is not None and not is_allowed(n, v)} == set()
        held = [name for name in case.alarms if not is_believed(name, False)]
        assert {(n, v) for n, v in ever if n in held and v is not True} == set()
        ended = {event["key"] for event in site.events("unit", "alarm_off")}
        assert ended <= {"fault_alarm", *case.alarms} - {*held}
        assert site.events("unit", "offline", "unit_changed") == []
        assert unit.writes == 0
