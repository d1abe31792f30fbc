"""What every model gets from the kit: held alarms, `fault_alarm`, and reads that fail alone."""

import asyncio

import pytest

from bridge.devices.alarms import Alarms
from bridge.devices.confirmation import Confirmation
from bridge.devices.faults import Faults
from bridge.model import Description, Identity
from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.rig.view import code

LOW_LIMIT = bytes.fromhex("05 03 0404")
ADDRESS = bytes.fromhex("05 03 03ea")


class Memory(dict):
    put = dict.__setitem__

    def get(self, key, default=None):
        return super().get(key) or default


def judge(alarms, **readings):
    return alarms.take(None, "hot", alarms.combine(None, "hot", readings))


def test_only_the_source_that_raised_an_alarm_ends_it_also_after_a_restart():
    stored, events = Memory(), []

    def start():
        return Alarms(stored, lambda kind, part, key: events.append(kind))

    assert judge(start(), one=None, two=None) is None
    assert judge(start(), one=True, two=False) is True
    assert judge(start(), one=None, two=False) is True
    assert judge(start(), two=False) is True
    assert (start().raised(None, "hot", "one"), start().raised(None, "hot", "two")) == (True, False)
    assert judge(start(), one=False, two=None) is False
    assert events == ["alarm_on", "alarm_off"]


def test_an_alarm_stored_without_its_source_is_held_by_every_silent_one():
    alarms = Alarms(Memory(raised=["alarm_on/None/hot"]), lambda *_, **__: None)
    assert judge(alarms, one=None, two=False) is True
    assert judge(alarms, one=False, two=False) is False


def test_accepting_releases_a_silent_source_and_not_one_that_reads_high():
    alarms = Alarms(Memory(), lambda *_, **__: None)
    judge(alarms, one=True, two=True)
    judge(alarms, one=None, two=True)
    assert alarms.end_held() == []
    assert judge(alarms, one=None, two=False) is False


@pytest.mark.parametrize(("count", "length"), [(1, 300), (2, 200), (1000, 20)])
def test_the_text_fits_a_state_of_home_assistant(count, length):
    faults = Faults(Memory(), lambda: None)
    for n in range(count):
        faults.report(None, str(n), "я" * length)
    summary = faults.summary(Description(Identity("", "")))
    assert 0 < len(summary) <= 255
    assert summary.endswith(f"; and {count - summary.count(';')} more") == (count > 1)


def test_a_suspect_value_is_confirmed_by_like_ones_for_long_enough():
    confirmation = Confirmation(seconds=10)
    readings = [(85, 0), (85, 5), (90, 10), (90, 19), (90, 20)]
    assert [confirmation.confirms(*each) for each in readings] == [False] * 4 + [True]
    confirmation.reset()
    assert not confirmation.confirms(90, 40)


@virtual
async def test_an_accepted_sensor_raises_the_alarm_again_only_after_it_has_recovered():
    unit = Buk01(1, wall_clock())
    tank = unit.add_tank(1, "Бак", temperatures=[None, 5.0, 6.0])
    async with Site(tanks=(unit, {"temperature_interval": 5})) as site:
        await site.shows("tanks", fault_alarm=True, faults="Бак: no reading of Temperature 1")
        await site.order("tanks/command/accept_faults")
        await site.restart()
        await asyncio.sleep(30)
        await site.shows("tanks", 0, fault_alarm=False, faults="")
        tank.temperatures[1] = None
        await site.shows("tanks", faults="Бак: no reading of Temperature 2")
        tank.temperatures[:2] = 4.0, 5.0
        await site.shows("tanks", fault_alarm=False)
        tank.temperatures[0] = None
        await site.shows("tanks", faults="Бак: no reading of Temperature 1")


@virtual
async def test_accepting_needs_control_and_leaves_an_alarm_that_a_reading_keeps_on():
    units = (Up8514(address, wall_clock(), position=30) for address in (5, 6))
    async with Site(tap=next(units), watched=(next(units), {"access": "read"})) as site:
        assert code(await site.order("watched/command/accept_faults")) == "forbidden"
        result = await site.order("tap/command/accept_faults")
        assert result["data"] == {"faults": "", "alarms": [], "parts": []}
        assert site.history("tap", "above_limit") == [True]


@virtual
async def test_an_alarm_is_held_while_its_device_is_offline():
    async with Site(tap=(unit := Up8514(5, wall_clock(), position=30))) as site:
        unit.alive = False
        await site.until(lambda: not site.online("tap"))
        unit.position, unit.alive = None, True
        await site.shows("tap", position=None, above_limit=True)
        assert site.events("tap", "alarm_off") == []


@virtual
async def test_an_alarm_accepted_while_its_device_is_offline_returns_with_its_reading():
    async with Site(tap=(unit := Up8514(5, wall_clock(), position=30))) as site:
        unit.alive = False
        await site.until(lambda: not site.online("tap"))
        for ended in (["above_limit"], []):
            assert (await site.order("tap/command/accept_faults"))["data"]["alarms"] == ended
        unit.alive = True
        await site.shows("tap", position=30, above_limit=True)
        await site.until(lambda: len(site.events("tap", "alarm_on")) == 2)
        events = site.events("tap", "alarm_on", "alarm_off")
        assert [event["type"] for event in events] == ["alarm_on", "alarm_off", "alarm_on"]


@pytest.mark.parametrize("how", ["refused", "unanswered"])
@virtual
async def test_a_lost_item_is_named_costs_little_of_the_wire_and_returns(how):
    async with Site(tap=(unit := Up8514(5, wall_clock()))) as site:
        unit.spoil(LOW_LIMIT, how)
        await site.shows("tap", 90, faults="cannot read the setting low_limit", low_limit=None)
        unit.heard.clear()
        await asyncio.sleep(600)
        assert sum(frame.startswith(LOW_LIMIT) for frame in unit.heard) <= 11
        assert site.state("bridge/line_yard")["diagnosis"] == "ok"
        unit.mend()
        await site.shows("tap", 61, low_limit=2, fault_alarm=False)
        assert site.events("tap", "offline") == []


@virtual
async def test_a_device_that_ignores_one_probe_still_comes_back_after_an_outage():
    async with Site(tap=(unit := Up8514(5, wall_clock()))) as site:
        unit.spoil(ADDRESS, "unanswered")
        unit.fall_silent(20)
        await site.until(lambda: not site.online("tap"))
        await site.until(lambda: site.online("tap"), 80)
