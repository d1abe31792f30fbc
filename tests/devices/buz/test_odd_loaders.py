"""Loaders that do what the manual leaves open, or whose switches fail."""

import asyncio
from datetime import datetime

from bridge.devices.buz.status import Status
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from tests.rig.site import Site, virtual
from tests.rig.view import code

STOP = b"#03010000\r"


def plant(**options):
    loader = Buz(3, wall_clock(), **options)
    return loader, Site(loader=(loader, {"interlock": False}))


@virtual
async def test_a_v02_loader_without_inputs_and_outputs_runs_and_has_no_fault():
    loader, site = plant(firmware=2, channels=False)
    async with site:
        assert code(await site.order("loader/command/load")) == "ok"
        await asyncio.sleep(60)
        await site.shows("loader", loaded=True, cycles=1, output_1=None, fault_alarm=False)
        assert code(await site.set("loader", "output_1", True)) == "refused"
        assert site.events("loader", "offline") == []
        assert sum(frame.startswith(b"@") for frame in loader.heard) < 10


@virtual
async def test_an_operation_whose_bit_stays_on_beside_finished_has_finished():
    loader, site = plant(keeps_operation=True)
    async with site:
        assert code(await site.order("loader/command/load")) == "ok"
        await site.shows("loader", loading=True, loaded=True, activity="idle", cycles=1)
        await asyncio.sleep(200)
        assert site.history("loader", "stall_alarm") == [False]
        assert code(await site.order("loader/command/stop")) == "ok"
        assert code(await site.order("loader/command/unload")) == "ok"
        await site.shows("loader", unloaded=True, activity="idle", cycles=2)
        assert loader.motions == 2


@virtual
async def test_a_bit_that_stayed_on_confirms_no_new_motion():
    loader, site = plant(keeps_operation=True)
    async with site:
        site.line.drop_next_request(b"#0303")
        assert code(await site.order("loader/command/unload")) == "not_applied"
        assert loader.motions == 0


@virtual
async def test_a_bit_that_stayed_on_confirms_no_stop_that_was_not_heard():
    _, site = plant(keeps_operation=True)
    async with site:
        for _ in range(2):
            site.line.drop_next_request(STOP)
        assert code(await site.order("loader/command/stop")) == "ok"
        assert site.requests().count(STOP) == 3


@virtual
async def test_two_opposite_switches_that_are_both_on_are_null_and_a_fault():
    loader, site = plant()
    async with site:
        loader.stuck_switches = ["shutter_open"]
        state = await site.shows("loader", shutter_open=None, shutter_closed=None, fault_alarm=True)
        assert state["faults"] == "both limit switches of the shutter are on"
        assert state["loader_1_home"] is True
        loader.stuck_switches = []
        await site.shows("loader", shutter_open=False, shutter_closed=True, fault_alarm=False)


@virtual
async def test_a_status_with_no_switch_on_becomes_a_fault():
    loader, site = plant()
    async with site:
        loader.spoil(b"#032", "zeros")
        await site.shows("loader", faults="none of its limit switches is on")


@virtual
async def test_a_switch_that_fails_and_recovers_does_not_end_a_stall():
    loader, site = plant()
    async with site:
        await site.set("loader", "stall_time", 5)
        loader.press("load")
        loader.stalled = True
        await site.shows("loader", stall_alarm=True)
        for stuck in (["stop_1_up"], []):
            loader.stuck_switches = stuck
            await site.shows("loader", fault_alarm=bool(stuck))
        assert site.history("loader", "stall_alarm") == [False, True]
        loader.stalled = False
        await site.shows("loader", stall_alarm=False, activity="loading")


@virtual
async def test_a_state_is_as_old_as_its_inputs_when_the_status_comes_long_after(monkeypatch):
    read = Status.read

    async def kept_waiting(status, *arguments, **options):
        await asyncio.sleep(10)
        return await read(status, *arguments, **options)

    _, site = plant(firmware=3)
    async with site:
        monkeypatch.setattr(Status, "read", kept_waiting)
        await asyncio.sleep(30)
        count = len(site.documents("loader/state"))
        site.simulators["loader"].inputs ^= 1
        await site.until(lambda: len(site.documents("loader/state")) > count, within=60)
        shown = datetime.fromisoformat(site.state("loader")["time"])
        assert wall_clock()() - shown.timestamp() >= 9
