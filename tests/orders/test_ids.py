"""An id stands for one order."""

import asyncio
import json
import sqlite3
from contextlib import closing

import pytest

from bridge.orders import ids
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from bridge.store import schema
from tests.rig.live import orders
from tests.rig.site import Site, virtual
from tests.rig.view import code


@pytest.mark.parametrize("moment", ["under way", "later", "after a kill"])
@virtual
async def test_another_order_under_a_used_id_is_invalid_and_a_copy_is_marked(moment):
    tap, first = Up8514(5, wall_clock()), {"id": "a", "value": 17}
    others = [
        ("set/high_limit", {"id": "a", "value": 18}),
        ("set/low_limit", first),
        ("tank_1/set/high_limit", first),
        ("command/read_events", {"id": "a"}),
    ]
    async with Site(tap=tap) as site:
        site.send("tap/set/high_limit", first)
        if moment != "under way":
            await asyncio.sleep(2)
        if moment == "after a kill":
            await site.kill()
            await site.start()
        for path, body in others:
            site.send(f"tap/{path}", body)
        site.send("tap/set/high_limit", b'{"value":17,  "id":"a"}')
        await asyncio.sleep(2)
        ran = {"id": "a", "ok": True, "data": {"value": 17}}
        assert [each for each in site.results("tap") if each["ok"]] == [
            ran,
            ran | {"repeated": True},
        ]
        reasons = [each["error"]["reason"] for each in site.results("tap") if not each["ok"]]
        assert reasons == ["id_in_use"] * len(others)
        assert (tap.high_limit, tap.writes) == (17, 1)


@virtual
async def test_a_refusal_is_repeated_too():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        first = await site.ask("tap/set/high_limit", {"id": 1, "value": -1})
        again = await site.ask("tap/set/high_limit", {"id": 1, "value": -1})
        assert (code(first), again) == ("invalid", first | {"repeated": True})


@virtual
async def test_a_read_may_use_one_id_again_and_again():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        for limit in (1, 2, 2):
            result = await site.ask("tap/command/read_events", {"id": "page", "limit": limit})
            assert result.keys() == {"id", "ok", "data"}


@virtual
async def test_a_motion_cannot_take_the_id_of_a_stop():
    loader = Buz(3, wall_clock())
    async with Site(loader=(loader, {"interlock": False})) as site:
        await site.ask("loader/command/stop", {"id": "panel"})
        assert code(await site.ask("loader/command/load", {"id": "panel"})) == "invalid"
        assert loader.motions == 0


@virtual
async def test_stops_and_refusals_push_out_no_id_of_a_motion(monkeypatch):
    monkeypatch.setattr(ids, "KEPT", 5)
    loader = Buz(3, wall_clock())
    async with Site(loader=(loader, {"interlock": False})) as site:
        await site.ask("loader/command/load", {"id": "once"})
        for _ in range(6):
            await site.order("loader/command/stop")
            await site.order("loader/command/lode")
        assert (await site.ask("loader/command/load", {"id": "once"}))["repeated"]
        assert orders(loader).count(b"#03024040\r") == 1


@virtual
async def test_only_the_latest_ids_are_kept_also_across_a_restart(monkeypatch):
    monkeypatch.setattr(ids, "KEPT", 3)
    async with Site(tap=Up8514(5, wall_clock())) as site:

        async def is_repeat(name):
            body = {"id": name, "value": 9}
            return "repeated" in await site.ask("tap/set/hunting_limit", body)

        assert [await is_repeat(name) for name in "zyx"] == [False] * 3
        await site.restart()
        assert not await is_repeat("w")
        await site.restart()
        assert [await is_repeat(name) for name in "wxyz"] == [True, True, True, False]


@virtual
async def test_a_motion_that_a_kill_cut_off_is_not_run_again_by_its_copy():
    loader = Buz(3, wall_clock())
    async with Site(loader=(loader, {"interlock": False})) as site:
        site.line.next_reply(to=b"#0302", drop=True)
        site.send("loader/command/load", {"id": "a"})
        await site.until(lambda: loader.motions, within=1)
        await site.kill()
        await site.start()
        await site.order("loader/command/stop")
        again = await site.ask("loader/command/load", {"id": "a"})
        assert (code(again), again["repeated"], loader.motions) == ("unknown_outcome", True, 1)


@virtual
async def test_a_read_leaves_its_id_unused():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        for address in (1006, 1028):
            result = await site.ask("tap/command/read_registers", {"id": 1, "address": address})
            assert result.keys() == {"id", "ok", "data"}


@pytest.mark.parametrize(
    ("key", "value", "answer"),
    [("high_limit", 17, "ok"), ("high_limit", 18, "invalid"), ("low_limit", 17, "invalid")],
)
@virtual
async def test_an_id_that_the_first_release_stored_stands_for_the_same_order(key, value, answer):
    tap, result = Up8514(5, wall_clock()), {"id": "a", "ok": True, "data": {"value": 17}}
    record = json.dumps({"number": 1, "name": "high_limit", "result": result})
    async with Site(tap=tap) as site:
        await site.stop()
        with closing(sqlite3.connect(site.folder / "data" / schema.FILE)) as db, db:
            db.execute("INSERT INTO memory VALUES ('tap', 'receipt/\"a\"', ?)", [record])
        await site.start()
        assert code(await site.ask(f"tap/set/{key}", {"id": "a", "value": value})) == answer
        assert tap.writes == 0


@virtual
async def test_a_copy_may_give_its_arguments_in_another_order():
    loader, speeds = Buz(3, wall_clock()), {"speed_1": 10, "speed_2": 20}
    async with Site(loader=(loader, {"interlock": False})) as site:
        first = await site.ask("loader/command/load", {"id": 1} | speeds)
        again = await site.ask("loader/command/load", dict(reversed(speeds.items()), id=1))
        assert (code(first), again) == ("ok", first | {"repeated": True})


@virtual
async def test_a_release_that_an_engage_under_its_id_overtook_is_never_repeated_as_ok():
    loader, release = Buz(3, wall_clock()), {"id": "sw", "value": False}
    async with Site(loader=loader) as site:
        site.send("loader/set/interlock", release)
        await site.until(lambda: loader.releases, within=2)
        site.send("loader/set/interlock", release | {"value": True})
        await asyncio.sleep(5)
        assert code(await site.ask("loader/set/interlock", release)) != "ok"
        assert loader.interlock
