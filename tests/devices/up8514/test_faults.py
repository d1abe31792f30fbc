import asyncio

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.rig.view import code


def indicator(position=15, address=5, **options):
    return Up8514(address, wall_clock(), position=position, **options)


@pytest.mark.parametrize("protocol", ["modbus", "elektropribor"])
@pytest.mark.parametrize(("wrong", "seconds"), [(1, 1), (1, 20), (30, 2), (13, 2)])
@virtual
async def test_a_jump_that_comes_back_is_neither_shown_nor_counted(protocol, wrong, seconds):
    async with Site(tap=(unit := indicator(protocol=protocol))) as site:
        unit.position = wrong
        await asyncio.sleep(seconds)
        unit.position = 15
        await asyncio.sleep(60)
        assert site.history("tap", "position") == [15, None, 15]
        assert site.history("tap", "tap_changes") == [0]
        assert site.events("tap", "tap_changed", "alarm_on") == []


@virtual
async def test_a_jump_between_slow_polls_is_read_again_at_once():
    async with Site(tap=(unit := indicator(), {"interval": 60})) as site:
        unit.position = 1
        await site.shows("tap", 61, position=None)
        unit.position = 15
        await site.shows("tap", 3, position=15, tap_changes=0)


@virtual
async def test_a_jump_that_lasts_is_counted_without_a_fault():
    async with Site(tap=(unit := indicator())) as site:
        unit.position = 1
        await site.shows("tap", 28, position=1, tap_changes=14, below_limit=True)
        assert site.history("tap", "fault_alarm") == [False]


@virtual
async def test_a_failed_sensor_holds_the_limit_and_hunting_alarms_until_they_are_accepted():
    async with Site(tap=(unit := indicator(29), {"interval": 20})) as site:
        await site.set("tap", "hunting_limit", 2)
        for unit.position in (30, 29, 30):
            await site.shows("tap", position=unit.position)
        unit.position = None
        await asyncio.sleep(3700)
        await site.restart()
        await site.shows("tap", 0, above_limit=True, hunting_alarm=True, below_limit=None)
        assert site.state("tap")["faults"] == "no reading of Position"
        await site.order("tap/command/accept_faults")
        await site.shows("tap", above_limit=None, hunting_alarm=False, fault_alarm=False)


@virtual
async def test_the_count_is_preset_with_or_without_the_device_and_goes_on_from_there():
    async with Site(tap=(unit := indicator())) as site:
        assert code(await site.order("tap/command/preset_tap_changes", count=48210)) == "ok"
        await site.kill()
        await site.start()
        unit.position = 16
        await site.shows("tap", tap_changes=48211, tap_changes_hour=1)
        unit.alive = False
        await site.until(lambda: not site.online("tap"))
        assert code(await site.order("tap/command/preset_tap_changes", count=7)) == "ok"
        assert code(await site.order("tap/command/preset_tap_changes")) == "invalid"
        unit.alive = True
        await site.shows("tap", position=16, tap_changes=7)


@virtual
async def test_correcting_the_address_invents_no_tap_changes():
    async with Site(tap=indicator(15)) as site:
        site.line.devices.append(right := indicator(3, address=6))
        site.devices["tap"]["address"] = 6
        await site.restart()
        await site.shows("tap", position=3, tap_changes=0)
        right.position = 4
        await site.shows("tap", position=4, tap_changes=1)
        assert len(site.events("tap", "unit_changed")) == 1
