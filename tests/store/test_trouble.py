"""What the bridge says and keeps when the host's disk or clock is wrong."""

import asyncio

from bridge.model import Event
from bridge.simulation.clock import START, wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.store.test_store import full_disk, running, seqs

DAY = 86400


async def five_events(store, time=START):
    for _ in range(5):
        store.record("tap", Event(time, "online"))
    await asyncio.sleep(1)


async def survivors(store):
    """Let the store prune once, with every event delivered."""
    store.acknowledge("tap", 1000)
    await asyncio.sleep(400)
    store.acknowledge("tap", 0)
    return await seqs(store)


@virtual
async def test_a_clock_that_runs_years_ahead_deletes_nothing(tmp_path):
    loop = asyncio.get_running_loop()
    async with running(tmp_path, event_days=30) as store:
        await five_events(store)
        loop.start += 730 * DAY
        assert len(await survivors(store)) == 5
    async with running(tmp_path, event_days=30) as store:  # and the host boots with that clock
        assert len(await survivors(store)) == 5


@virtual
async def test_a_host_that_boots_ahead_on_an_older_database_deletes_nothing(tmp_path):
    async with running(tmp_path, event_days=30) as store:
        await five_events(store)
        store.acknowledge("tap", 1)
    asyncio.get_running_loop().start += 730 * DAY
    async with running(tmp_path, event_days=30) as store:
        assert len(await survivors(store)) == 5


@virtual
async def test_events_that_a_slow_clock_stamped_are_not_taken_for_old(tmp_path):
    async with running(tmp_path, event_days=30) as store:
        await five_events(store)
        await five_events(store, time=0)
        assert len(await survivors(store)) == 10


@virtual
async def test_events_still_age_after_the_bridge_has_been_off(tmp_path):
    async with running(tmp_path, event_days=2) as store:
        await five_events(store)
        await survivors(store)
    asyncio.get_running_loop().start += 10 * DAY
    async with running(tmp_path, event_days=2) as store:
        store.acknowledge("tap", 1000)
        await asyncio.sleep(1.3 * DAY)
        assert await survivors(store) == [5]


@virtual
async def test_a_full_disk_raises_the_storage_alarm_until_it_takes_a_write():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        await site.shows("bridge", storage_alarm=False, storage_fault="")
        await asyncio.sleep(2)
        with full_disk():
            tap.position = 8
            state = await site.shows("bridge", within=5, storage_alarm=True)
            assert state["storage_fault"].startswith("history is not being stored")
            assert state["lines"]["yard"]["diagnosis"] == "ok"
        await site.shows("bridge", within=10, storage_alarm=False)
        await site.until(lambda: site.events("tap", "tap_changed"))


@virtual
async def test_a_damaged_database_raises_the_storage_alarm():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        await site.stop()
        (site.folder / "data/bridge.sqlite").write_bytes(b"not a database" * 100)
        await site.start()
        assert "damaged" in (await site.shows("bridge", storage_alarm=True))["storage_fault"]
