"""`former_id`, and a database that the first release wrote.

The sample was written by commit e07e303, after a minute of this plant: the meter's archives
were copied, the loader was released (id `sw`) and loaded (id `once`), the hunting limit was set to
9, the tap went from 7 to 9, and the silo's cable was at 48 °C.
"""

import asyncio
import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.devices.bar.meters import ARCHIVES, copied, meter
from tests.rig.site import Site, virtual
from tests.rig.view import code
from tests.store.test_store import full_disk

SAMPLE = Path(__file__).parent / "samples/format1.sqlite.gz"


def rows(site, device):
    """Its events and samples, without its id."""
    with closing(sqlite3.connect(site.folder / "data/bridge.sqlite")) as db:
        events = db.execute("SELECT seq, time, type, data FROM events WHERE device = ?", [device])
        samples = db.execute(
            "SELECT archive, time, value FROM samples JOIN series ON series = id WHERE device = ?",
            [device],
        )
        return events.fetchall(), set(samples)


def rename(site, old, new, **keys):
    site.devices[new] = site.devices.pop(old) | keys
    site.simulators[new] = site.simulators.pop(old)


@pytest.mark.parametrize("suffix", ["", "_2"], ids=["same ids", "new ids"])
@virtual
async def test_all_that_the_first_release_stored_carries_on(suffix):
    clock = wall_clock()
    site = Site(
        intake=meter(),
        loader=(loader := Buz(3, clock)),
        tap=(tap := Up8514(5, clock, position=9)),
        silo=Ukt12(4, clock, cables={1: [18.5, 48.0]}),
    )
    (site.folder / "data").mkdir()
    (site.folder / "data/bridge.sqlite").write_bytes(gzip.decompress(SAMPLE.read_bytes()))
    before = {device: rows(site, device) for device in site.devices}
    assert all(events for events, _ in before.values())
    assert {archive for archive, _, _ in before["intake"][1]} == set(ARCHIVES)
    if suffix:
        for device in before:
            rename(site, device, device + suffix, former_id=device)
    await asyncio.sleep(600)
    async with site:
        await asyncio.sleep(120)
        for device, (events, samples) in before.items():
            now = rows(site, device + suffix)
            assert now[0][: len(events)] == events
            assert now[1] >= samples
            sent = [event["seq"] for event in site.events(device + suffix)]
            assert sent == list(range(len(events) + 1, len(now[0]) + 1))
            assert site.events(device + suffix, "unit_changed", "alarm_on", "meter_event") == []
        await site.shows(f"silo{suffix}", limit_alarm=True)
        await site.shows(f"loader{suffix}", interlock=False, cycles=1)
        tap.position = 10
        await site.shows(f"tap{suffix}", hunting_limit=9, tap_changes=3)

        assert (await site.ask(f"loader{suffix}/command/load", {"id": "once"}))["repeated"]
        assert code(await site.ask(f"loader{suffix}/command/unload", {"id": "once"})) == "invalid"
        assert loader.motions == 0
        path = f"loader{suffix}/set/interlock"
        assert (await site.ask(path, {"id": "sw", "value": False}))["repeated"]
        assert code(await site.ask(path, {"id": "sw", "value": True})) == "ok"
        assert loader.interlock


@virtual
async def test_a_reload_moves_the_history_once_and_the_journal_says_so():
    async with Site(old=(tap := Up8514(5, wall_clock()))) as site:
        await site.set("old", "hunting_limit", 9)
        tap.position = 8
        await site.shows("old", tap_changes=1)
        rename(site, "old", "new", former_id="old")
        await site.daemon.reload(site.config)
        await site.shows("new", tap_changes=1, hunting_limit=9)
        await site.restart()
        events = (await site.order("new/command/read_events"))["data"]["events"]
        assert [e["type"] for e in events] == ["online", "command", "tap_changed", "renamed"]
        assert events[-1]["former_id"] == "old"
        assert rows(site, "old") == ([], set())


@virtual
async def test_a_former_id_that_is_added_late_joins_the_two_histories():
    async with Site(intake=meter()) as site:
        await copied(site)
        await site.stop()
        old_events, old_samples = rows(site, "intake")
        await asyncio.sleep(8 * 3600)  # the meter's ring of hours moves on
        rename(site, "intake", "water")
        await site.start()
        await site.shows("water", within=600, archive_progress=100)
        await site.stop()
        new_events, new_samples = rows(site, "water")
        assert not old_samples <= new_samples

        site.messages.clear()
        site.devices["water"]["former_id"] = "intake"
        await site.start()
        await asyncio.sleep(60)
        events, samples = rows(site, "water")
        assert samples >= old_samples | new_samples
        told = [event[1:] for event in events if event[2] != "renamed"]
        assert sorted(told) == sorted({event[1:] for event in old_events + new_events})
        assert [event["type"] for event in site.events("water")] == ["renamed"]


@virtual
async def test_a_move_that_the_disk_refuses_keeps_the_settings_and_follows_later(caplog):
    async with Site(old=Up8514(5, wall_clock())) as site:
        await site.set("old", "hunting_limit", 9)
        await asyncio.sleep(1)
        rename(site, "old", "new", former_id="old")
        config = site.config
        with full_disk():
            await site.daemon.reload(config)
            await site.shows("new", hunting_limit=9)
        assert "the history of old follows at the next start" in caplog.text
        await site.restart()
        events = (await site.order("new/command/read_events"))["data"]["events"]
        assert [event["type"] for event in events[:2]] == ["online", "command"]
