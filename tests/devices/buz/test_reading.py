"""What the bridge asks a loader, and what it makes of the answers."""

import asyncio

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from tests.rig.site import Site, virtual


class Frozen(Buz):
    """Gives the status in the example of section 7.7."""

    def _status(self):
        return ">C421"


class Nameless(Buz):
    """Does not tell its firmware."""

    def _describe(self, subject):
        return None if subject == "F" else super()._describe(subject)


def polls(loader):
    return {frame for frame in loader.heard if frame.startswith(b"#032")}


@pytest.mark.parametrize(
    ("swap_ends", "ends"),
    [
        (False, {"loader_1_end", "loader_2_end", "loader_2_home"}),
        (True, {"loader_1_home", "loader_2_home", "loader_2_end"}),
    ],
)
@virtual
async def test_the_manuals_status_is_read_bit_by_bit(swap_ends, ends):
    async with Site(
        loader=(Frozen(3, wall_clock()), {"model": "buz", "swap_ends": swap_ends})
    ) as site:
        state = site.state("loader")
        lit = {key for key, value in state.items() if value is True}
        assert lit == ends | {"shutter_open", "loading", "interlock"}
        assert state["activity"] == "loading"


@pytest.mark.parametrize("swapped", [False, True])
@virtual
async def test_all_sixteen_signals_follow_the_machine_through_a_cycle(swapped):
    loader = Buz(3, wall_clock(), swapped_ends=swapped)
    async with Site(loader=(loader, {"swap_ends": swapped, "interlock": False})) as site:
        for button in ("load", "unload"):
            loader.press(button)
            await site.shows("loader", activity=f"{button}ing")
            while True:
                loader.stalled = True
                truth = {
                    key.replace("at_end", "end").replace("at_start", "home"): value
                    for key, value in loader.signals.items()
                }
                await site.shows("loader", within=0.5, **truth)
                loader.stalled = False
                if loader.activity == "idle":
                    break
                await asyncio.sleep(0.7)
        loader.manual = True
        await site.shows("loader", activity="manual", manual=True)
        assert loader.writes == 0


@pytest.mark.parametrize(
    ("firmware", "poll"), [(2, b"#032\r"), (3, b"#032\r"), (5, b"#0321\r"), (6, b"#0321\r")]
)
@virtual
async def test_the_firmware_decides_the_poll_and_the_points(firmware, poll):
    loader = Buz(3, wall_clock(), firmware=firmware)
    loader.inputs, loader.outputs = 0x4, 0xE
    async with Site(loader=loader) as site:
        assert polls(loader) == {poll}
        assert site.document("loader/description")["identity"] == {
            "manufacturer": "Сорэнж",
            "model": "БУЗ",
            "serial_number": "01",
            "firmware": f"v0{firmware}",
            "hardware": "BUZ_Cd",
        }
        channels = [
            site.state("loader").get(f"{kind}_{k}") for kind in ("input", "output") for k in "1234"
        ]
        assert channels == ([0, 0, 1, 0, 0, 1, 1, 1] if firmware < 5 else [None] * 8)


@virtual
async def test_no_status_is_asked_for_until_the_firmware_is_known_even_by_stop():
    loader = Nameless(3, wall_clock())
    loader.interlock = True
    site = Site(loader=(loader, {"model": "buz"}))
    await site.start(wait=False)
    await asyncio.sleep(100)
    assert not (await site.order("loader/command/stop"))["ok"]
    assert (site.online("loader"), polls(loader), loader.interlock) == (False, set(), True)

    site.devices["loader"]["firmware"] = 5
    await site.restart()
    assert (polls(loader), loader.releases) == ({b"#0321\r"}, 0)
    await site.__aexit__()


@pytest.mark.parametrize("keys", [{}, {"firmware": 3}])
@virtual
async def test_neither_a_flipped_version_nor_a_wrong_option_releases_a_v5(keys):
    loader = Buz(3, wall_clock())
    loader.interlock = True
    site = Site(loader=(loader, keys))
    site.line.next_reply(to=b"$03F", flip=5 * 8)  # !03v05 becomes !03v04
    async with site:
        assert (polls(loader), loader.releases) == ({b"#0321\r"}, 0)


@virtual
async def test_a_loader_that_returns_with_other_firmware_is_asked_for_it_again():
    loader = Buz(3, wall_clock(), firmware=3)
    async with Site(loader=loader) as site:
        loader.alive = False
        await site.until(lambda: not site.online("loader"))
        loader.firmware, loader.interlock, loader.alive = 5, True, True
        await site.until(lambda: site.online("loader"))
        assert (loader.releases, "input_1" in site.state("loader")) == (0, False)


@virtual
async def test_a_flipped_bit_in_a_status_is_never_published():
    async with Site(loader=Buz(3, wall_clock())) as site:
        for bit in range(6 * 8):
            site.line.next_reply(to=b"#032", flip=bit)
            await site.until(lambda: not site.line.scripted)
            await asyncio.sleep(2)
        states = [state | {"time": None} for state in site.documents("loader/state")]
        assert states == [states[0]] * len(states)
        assert [event["type"] for event in site.events("loader")] == ["online"]


@virtual
async def test_a_late_reply_is_never_taken_for_the_other_loaders():
    east, west = Buz(3, wall_clock()), Buz(4, wall_clock())
    west.place(loaded=True)
    async with Site(east=east, west=west) as site:
        site.line.faults = Faults(seed=3, late=0.1, late_by=2.5)
        await asyncio.sleep(200)
        assert site.document("bridge/state")["lines"]["yard"]["errors"] > 15
        assert set(site.history("east", "loaded")) - {None} == {False}
        assert set(site.history("west", "loaded")) - {None} == {True}


@virtual
async def test_a_moving_loader_is_polled_five_times_as_often():
    loader = Buz(3, wall_clock(), stage_time=600)
    async with Site(loader=(loader, {"interlock": False})) as site:
        counts = []
        for activity, button in (("idle", "stop"), ("loading", "load")):
            loader.press(button)
            await site.shows("loader", activity=activity)
            loader.heard.clear()
            await asyncio.sleep(10)
            counts.append(len(loader.heard))
        assert counts == pytest.approx([10, 50], abs=2)
