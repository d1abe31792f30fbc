"""A release belongs to one loader. It never passes to another through an id or an address."""

import asyncio

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from tests.rig.site import Site, virtual
from tests.rig.view import code


@pytest.fixture(params=["reload", "restart", "kill"])
def apply(request):
    async def apply(site):
        if request.param == "reload":
            await site.daemon.reload(site.config)
        else:
            await (site.kill() if request.param == "kill" else site.stop())
            await site.start(wait=False)
        await asyncio.sleep(5)

    return apply


def rename(site, old, new, **keys):
    site.devices[new] = site.devices.pop(old) | keys
    site.simulators[new] = site.simulators.pop(old)


def causes(site, device):
    return list({e["seq"]: e["cause"] for e in site.events(device, "interlock_engaged")}.values())


@virtual
async def test_renaming_an_engaged_loader_does_not_release_it(apply, caplog):
    loader = Buz(3, wall_clock())
    async with Site(old=(loader, {"interlock": False})) as site:
        await site.set("old", "interlock", True)
        rename(site, "old", "new")
        await apply(site)
        assert (site.state("new")["interlock"], loader.releases) == (True, 0)
        (cause,) = causes(site, "new")
        assert f"new: the interlock is engaged, as {cause}" in caplog.text
        assert code(await site.set("new", "interlock", False)) == "ok"
        await apply(site)
        assert not loader.interlock


@virtual
async def test_a_new_id_at_the_place_of_a_loader_that_was_engaged_by_default_is_engaged(apply):
    loader, spare = Buz(3, wall_clock()), Buz(4, wall_clock(), name="BUZ_Cd_N02")
    async with Site(one=loader) as site:
        await asyncio.sleep(1)
        site.line.devices.append(spare)
        site.devices["one"]["address"] = 4
        site.devices["two"] = {"model": "buz", "address": 3, "interlock": False}
        await apply(site)
        assert (loader.interlock, loader.releases) == (True, 0)


@virtual
async def test_a_rename_with_a_new_option_does_not_release_one_that_was_engaged_by_default(apply):
    loader = Buz(3, wall_clock())
    async with Site(old=loader) as site:
        await asyncio.sleep(1)
        rename(site, "old", "new", interlock=False)
        await apply(site)
        assert (loader.interlock, loader.releases) == (True, 0)


@virtual
async def test_a_second_loader_takes_its_own_option(apply):
    async with Site(one=Buz(3, wall_clock())) as site:
        site.line.devices.append(second := Buz(4, wall_clock()))
        site.devices["two"] = {"model": "buz", "address": 4, "interlock": False}
        await apply(site)
        assert (site.state("two")["interlock"], second.interlock) == (False, False)


@virtual
async def test_an_id_that_comes_back_does_not_bring_its_old_release(apply):
    loader = Buz(3, wall_clock())
    async with Site(old=loader) as site:
        await site.set("old", "interlock", False)
        rename(site, "old", "new")
        await apply(site)
        assert loader.interlock
        rename(site, "new", "old")
        await apply(site)
        assert (loader.interlock, loader.releases) == (True, 1)


@pytest.mark.parametrize("names", [("BUZ_Cd_N01", "BUZ_Cd_N02"), ("BUZ_Cd_N01",) * 2, ("BUZ",) * 2])
@virtual
async def test_swapping_two_addresses_releases_neither(apply, names):
    one, two = Buz(3, wall_clock(), name=names[0]), Buz(4, wall_clock(), name=names[1])
    async with Site(one=one, two=two) as site:
        await site.set("one", "interlock", False)
        site.devices["one"]["address"], site.devices["two"]["address"] = 4, 3
        await apply(site)
        assert (one.interlock, two.interlock, two.releases) == (True, True, 0)
        assert causes(site, "one") == ["the loader's port or address has changed"]


@pytest.mark.parametrize("name", ["BUZ_Cd_N02", "BUZ"])
@pytest.mark.parametrize("first", ["poll", "stop"])
@virtual
async def test_a_loader_that_replaces_a_released_one_is_not_released(name, first):
    old, new = Buz(3, wall_clock()), Buz(3, wall_clock(), name=name)
    async with Site(loader=old) as site:
        await site.set("loader", "interlock", False)
        site.line.devices.clear()
        await site.until(lambda: not site.online("loader"))
        new.interlock = True
        site.line.devices.append(new)
        if first == "stop":
            assert code(await site.order("loader/command/stop")) == "ok"
        await site.until(lambda: site.online("loader"))
        assert (site.state("loader")["interlock"], new.releases) == (True, 0)
        await site.until(lambda: causes(site, "loader"))


@virtual
async def test_the_same_loader_keeps_its_release_through_an_outage_and_a_new_address(apply):
    loader = Buz(3, wall_clock())
    async with Site(loader=(loader, {"access": "service"})) as site:
        await site.set("loader", "interlock", False)
        loader.fall_silent(20)
        await site.until(lambda: not site.online("loader"))
        await site.until(lambda: site.online("loader"))
        assert code(await site.set("loader", "address", 9)) == "ok"
        await asyncio.sleep(1)
        site.devices["loader"]["address"] = 9
        await apply(site)
        assert site.online("loader")
        assert not loader.interlock


@pytest.mark.parametrize("engaged", [True, False])
@virtual
async def test_former_id_carries_the_interlock_over(apply, engaged):
    loader = Buz(3, wall_clock())
    async with Site(old=(loader, {"interlock": not engaged})) as site:
        await site.set("old", "interlock", engaged)
        releases = loader.releases
        rename(site, "old", "new", former_id="old")
        await apply(site)
        assert (site.state("new")["interlock"], loader.releases) == (engaged, releases)
