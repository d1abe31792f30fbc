"""The interlock is stored before it is reported, and in any doubt it is engaged."""

import asyncio
import json
import logging
import sqlite3
from contextlib import closing

import pytest

from bridge.devices.buz.interlock import Interlock
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.store import schema
from bridge.store.database import Database
from tests.rig.live import orders
from tests.rig.site import Site, virtual
from tests.rig.view import code

both = pytest.mark.parametrize("firmware", [3, 5])


class Disk:
    """Comes between the store and its database."""

    full = False
    delay = 0.0


@pytest.fixture
def disk(monkeypatch):
    disk, run = Disk(), Database.run

    async def slow_or_full(self, work):
        def attempt(db):
            before, result = db.total_changes, work(db)
            if disk.full and db.total_changes != before:
                raise sqlite3.OperationalError("database or disk is full")
            return result

        await asyncio.sleep(disk.delay)
        return await run(self, attempt)

    monkeypatch.setattr(Database, "run", slow_or_full)
    return disk


def plant(firmware=5, **keys):
    loader = Buz(3, wall_clock(), firmware=firmware)
    return loader, Site(loader=(loader, keys))


def on_disk(site):
    with closing(sqlite3.connect(site.folder / "data" / schema.FILE)) as db:
        row = db.execute("SELECT value FROM memory WHERE key = 'interlock'").fetchone()
    return row and json.loads(row[0])["engaged"]


@both
@virtual
async def test_it_is_engaged_by_default_and_refuses_every_motion(firmware, caplog):
    caplog.set_level(logging.INFO)
    loader, site = plant(firmware)
    loader.place(loaded=True)
    async with site:
        assert site.state("loader")["interlock"] is True
        assert loader.interlock == (firmware == 5)
        for name in ("load", "unload", "oscillate"):
            error = (await site.order(f"loader/command/{name}"))["error"]
            assert (error["code"], error["reason"]) == ("refused", "interlock")
        assert orders(loader) == []
    assert "loader: the interlock is engaged" in caplog.text
    assert "send CONFIG loader interlock false" in caplog.text


@pytest.mark.parametrize("configured", [True, False])
@virtual
async def test_watching_alone_carries_the_configured_interlock_and_cannot_change_it(configured):
    loader, site = plant(access="read", interlock=configured)
    async with site:
        assert code(await site.set("loader", "interlock", not configured)) == "forbidden"
        await asyncio.sleep(5)
        assert loader.interlock == site.state("loader")["interlock"] == configured


@both
@pytest.mark.parametrize("engaged", [True, False])
@virtual
async def test_a_change_is_on_the_disk_before_it_is_shown_and_outlives_a_kill(
    firmware, engaged, disk
):
    loader, site = plant(firmware, interlock=not engaged, interval=0.1)
    stored_when_shown = []

    def watch(message):
        if f'"interlock":{json.dumps(engaged)}'.encode() in message.payload:
            stored_when_shown.append(on_disk(site))

    async with site:
        disk.delay = 1
        site.broker.observers.append(watch)
        assert code(await site.set("loader", "interlock", engaged)) == "ok"
        assert set(stored_when_shown) == {engaged}
        await site.kill()
        await site.start()
        assert site.state("loader")["interlock"] is engaged
        assert loader.releases == (firmware == 5 and not engaged)


@pytest.mark.parametrize("damage", [b"", b"not a database" * 500])
@virtual
async def test_a_damaged_store_engages_it_until_it_is_released_anew(damage):
    loader, site = plant(interlock=False)
    async with site:
        await site.set("loader", "interlock", True)
        await site.stop()
        (site.folder / "data" / schema.FILE).write_bytes(damage)
        for _ in range(2):
            await site.restart()
            assert (loader.interlock, loader.releases) == (True, 0)
        assert code(await site.set("loader", "interlock", False)) == "ok"
        await site.restart()
        assert not loader.interlock


@both
@virtual
async def test_an_engagement_that_a_full_disk_lost_still_holds_after_a_kill(firmware, disk):
    loader, site = plant(firmware)
    async with site:
        await site.set("loader", "interlock", False)
        disk.full, loader.releases = True, 0
        result = await site.set("loader", "interlock", True)
        assert (code(result), on_disk(site)) == ("not_applied", False)
        assert "disk is full" in result["error"]["message"]
        assert loader.interlock == (firmware == 5)
        await site.kill()
        await site.start()
        assert code(await site.order("loader/command/load")) == "refused"
        assert (site.state("loader")["interlock"], loader.releases) == (True, 0)


@both
@virtual
async def test_a_release_that_cannot_be_stored_is_taken_back(firmware, disk):
    loader, site = plant(firmware)
    async with site:
        disk.full = True
        assert code(await site.set("loader", "interlock", False)) == "not_applied"
        assert loader.interlock == (firmware == 5)
        assert code(await site.order("loader/command/load")) == "refused"
        assert site.history("loader", "interlock") == [True]


@virtual
async def test_a_release_that_the_loader_does_not_confirm_is_not_saved_for_later():
    loader, site = plant()

    def dies(frame):
        loader.alive = loader.alive and frame != b"#032\r"
        return not loader.alive

    async with site:
        site.line.drop_next_request(dies)
        assert code(await site.set("loader", "interlock", False)) == "unknown_outcome"
        await site.until(lambda: not site.online("loader"))
        assert code(await site.set("loader", "interlock", False)) == "offline"
        loader.alive = True
        await site.until(lambda: site.online("loader"))
        assert (loader.interlock, loader.releases) == (True, 0)


@both
@virtual
async def test_no_motion_overtakes_an_engagement_or_outwaits_one(firmware, disk):
    loader, site = plant(firmware, interlock=False)
    async with site:
        disk.delay = 0.5
        site.send("loader/command/load", {"id": "before"})
        site.send("loader/set/speed_1", "9")
        site.send("loader/set/interlock", "true")
        site.send("loader/command/load")
        await site.until(lambda: len(site.results("loader")) == 4)
        reasons = [r["error"].get("reason") for r in site.results("loader") if not r["ok"]]
        assert (reasons, orders(loader)) == (["interlock"] * 2, [])


@virtual
async def test_stop_cancels_a_waiting_release_but_not_a_waiting_engagement():
    loader, site = plant(interlock=False)
    async with site:
        for engaged in (True, False):
            site.send("loader/set/interlock", {"id": str(engaged), "value": engaged})
        await site.order("loader/command/stop")
        await site.until(lambda: len(site.results("loader")) == 3)
        assert [code(site.results("loader", i)[0]) for i in ("True", "False")] == [
            "ok",
            "cancelled",
        ]
        assert (loader.interlock, loader.releases) == (True, 0)


@virtual
async def test_an_engagement_that_the_disk_refused_is_stored_once_there_is_room(disk):
    loader, site = plant()
    async with site:
        await site.set("loader", "interlock", False)
        disk.full = True
        assert code(await site.set("loader", "interlock", False)) == "not_applied"
        disk.full, loader.releases = False, 0
        await site.restart()
        assert (on_disk(site), loader.interlock, loader.releases) == (True, True, 0)


@virtual
async def test_a_v3_release_waits_for_the_engagement_before_it(disk):
    _, site = plant(3, interlock=False)
    async with site:
        disk.delay = 0.5
        for engaged in (True, False):
            site.send("loader/set/interlock", {"value": engaged})
        await site.until(lambda: len(site.results("loader")) == 2)
        assert site.history("loader", "interlock") == [False, True, False]
        assert on_disk(site) is False


@both
@pytest.mark.parametrize("end", [Site.stop, Site.kill])
@virtual
async def test_an_engagement_that_a_full_disk_lost_still_holds_once_room_is_made(
    firmware, end, disk
):
    loader, site = plant(firmware)
    async with site:
        await site.set("loader", "interlock", False)
        disk.full, loader.releases = True, 0
        assert code(await site.set("loader", "interlock", True)) == "not_applied"
        await end(site)
        disk.full = False
        for _ in range(2):
            await site.restart()
            assert (site.state("loader")["interlock"], loader.releases) == (True, 0)
        assert code(await site.set("loader", "interlock", False)) == "ok"
        await site.restart()
        assert site.state("loader")["interlock"] is False


@virtual
async def test_a_disk_that_was_full_for_a_while_voids_no_later_release(disk):
    loader, site = plant()
    async with site:
        disk.full = True
        assert code(await site.set("loader", "interlock", False)) == "not_applied"
        disk.full = False
        assert code(await site.set("loader", "interlock", False)) == "ok"
        await site.kill()
        await site.start()
        assert not loader.interlock


@virtual
async def test_the_next_poll_carries_an_engagement_that_a_slow_disk_has_yet_to_store(disk):
    loader, site = plant(interlock=False)
    async with site:
        disk.delay = 10
        site.send("loader/set/interlock", {"value": True})
        await site.until(lambda: loader.interlock, within=5)
        disk.delay = 0


@virtual
async def test_a_doubt_overrules_a_release_that_is_on_its_way_to_the_disk(disk, monkeypatch):
    made, make = [], Interlock.__init__
    monkeypatch.setattr(
        Interlock, "__init__", lambda new, *rest: made.append(new) or make(new, *rest)
    )
    loader, site = plant()
    async with site:
        await site.set("loader", "interlock", True)
        disk.delay = 1
        release = asyncio.create_task(made[0].store(False))
        await asyncio.sleep(0.5)
        made[0].doubt("it may be another loader")
        await release
        await asyncio.sleep(10)
        assert (loader.releases, on_disk(site)) == (0, True)


@virtual
async def test_a_motion_waits_for_the_settings_that_were_sent_before_it(disk):
    loader, site = plant(3)
    async with site:
        disk.delay = 0.2
        site.send("loader/set/interlock", {"value": False})
        site.send("loader/set/speed_1", {"value": 16})
        site.send("loader/command/load", {})
        await asyncio.sleep(3)
        assert orders(loader) == [b"#03021040\r"]


@pytest.mark.parametrize("path", ["command/interlock", "tank_1/set/interlock"])
@virtual
async def test_only_its_own_topic_engages_it(path):
    loader, site = plant(interlock=False)
    async with site:
        assert code(await site.ask(f"loader/{path}", {"id": 1, "value": True})) == "invalid"
        assert not loader.interlock


@virtual
async def test_a_shutdown_calls_off_a_waiting_motion_and_still_stores_the_settings(disk):
    loader, site = plant(interlock=False)
    async with site:
        disk.delay = 0.3
        site.send("loader/set/speed_1", {"id": 1, "value": 16})
        site.send("loader/set/speed_2", {"id": 2, "value": 17})
        site.send("loader/command/load", {"id": 3})
        await asyncio.sleep(0.2)
        await site.restart()
        await site.shows("loader", speed_1=16, speed_2=17)
        assert (code(site.results("loader", 3)[0]), loader.motions) == ("cancelled", 0)
