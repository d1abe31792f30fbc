import asyncio
import random
import resource
import sqlite3
from contextlib import asynccontextmanager, closing, contextmanager

import pytest

from bridge.model import Event, Sample, StoreError
from bridge.simulation.clock import START, wall_clock
from bridge.simulation.up8514 import Up8514
from bridge.store import store as stores
from bridge.store.store import Retention, Store
from tests.devices.bar.meters import DAY, copied, held, logged, meter, past_the_hour, rows, told
from tests.rig.site import Site, virtual
from tests.rig.view import code

PAGE = 1024


@asynccontextmanager
async def running(folder, **retention):
    store = Store(folder, Retention(**retention), wall_clock())
    await store.open()
    task = asyncio.create_task(store.run())
    try:
        yield store
    finally:
        task.cancel()
        await store.close()


@contextmanager
def full_disk():
    """No file of this process takes a byte beyond its first thousand."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def errors(caplog):
    return [record.getMessage() for record in caplog.records if record.levelname == "ERROR"]


def spoil_page(file, page):
    with file.open("r+b") as disk:
        disk.seek((page - 1) * PAGE)
        disk.write(random.Random(1).randbytes(PAGE))


def middle_leaf(file, table):
    """The number of a page in the middle of a table, from the pointers in its root."""
    with closing(sqlite3.connect(file)) as db:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (root,) = db.execute(
            "SELECT rootpage FROM sqlite_schema WHERE name = ?", [table]
        ).fetchone()
    page = file.read_bytes()[(root - 1) * PAGE :]
    assert page[0] == 2  # an interior page
    pointer = 12 + 2 * (int.from_bytes(page[3:5]) // 2)
    cell = int.from_bytes(page[pointer : pointer + 2])
    return int.from_bytes(page[cell : cell + 4])


async def seqs(store):
    return [entry.seq for entry in await store.undelivered("tap", 10_000)]


@virtual
async def test_remembered_values_are_written_every_five_minutes_and_not_at_each_change(tmp_path):
    async with running(tmp_path) as store:
        log, sizes = tmp_path / "bridge.sqlite-wal", set()
        for second in range(590):
            store.memory("intake").put("volume", second)
            await asyncio.sleep(1)
            sizes.add(log.stat().st_size)
        assert len(sizes) == 2
    async with running(tmp_path) as store:
        assert store.memory("intake").get("volume") == 589


@virtual
async def test_a_second_process_on_the_data_folder_is_refused_with_the_cause(tmp_path):
    async with running(tmp_path):
        with pytest.raises(StoreError, match=f"another process is using {tmp_path}"):
            Store(tmp_path, Retention(), wall_clock())
    async with running(tmp_path) as store:
        assert store.memory("tap").epoch == ""


def test_a_data_folder_that_is_a_file_is_refused_with_the_cause(tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(StoreError, match="as `data_dir`: File exists"):
        Store(tmp_path / "data", Retention(), lambda: START)


@virtual
async def test_a_newer_format_is_refused_and_left_as_it_is(tmp_path):
    file = tmp_path / "bridge.sqlite"
    async with running(tmp_path):
        pass
    with closing(sqlite3.connect(file)) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (1,)
        db.execute("PRAGMA user_version = 2")
    before = file.read_bytes()
    with pytest.raises(StoreError, match="has format 2, and this release reads up to 1"):
        await Store(tmp_path, Retention(), wall_clock()).open()
    assert (list(tmp_path.iterdir()), file.read_bytes()) == ([file], before)


@pytest.mark.parametrize("at_start", [False, True])
@virtual
async def test_on_a_full_disk_live_values_go_on_and_history_waits(caplog, at_start):
    tap, bar = Up8514(5, wall_clock()), meter()
    async with Site(tap=(tap, {"interval": 20}), intake=bar) as site:
        assert code(await site.set("tap", "hunting_limit", 9)) == "ok"
        await asyncio.sleep(0.1)
        if at_start:
            await site.stop()
        with full_disk():
            if at_start:
                await site.start()
            for tap.position in (8, 9):
                await site.shows("tap", position=tap.position, hunting_limit=9)
            result = await site.set("tap", "hunting_limit", 4)
            assert (code(result), site.state("tap")["hunting_limit"]) == ("refused", 9)
            assert site.events("tap", "tap_changed") == []
        await asyncio.sleep(130)
        assert [(e["seq"], e.get("to")) for e in site.events("tap")[2:4]] == [(3, 8), (4, 9)]
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")
        assert told(site.events("intake")) == logged(bar)
        (error,) = errors(caplog)
        assert "live values go on, and history waits" in error
        assert not list(site.folder.glob("data/*damaged*"))


@virtual
async def test_a_first_start_on_a_full_disk_leaves_nothing_that_looks_damaged(tmp_path):
    with full_disk():
        async with running(tmp_path) as store:
            store.record("tap", Event(START, "online"))
            await asyncio.sleep(20)
    async with running(tmp_path) as store:
        assert store.memory("tap").epoch == ""


@virtual
async def test_the_events_that_wait_for_the_disk_are_bounded(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(stores, "MOST_WAITING", 20)
    async with running(tmp_path) as store:
        with full_disk():
            for _ in range(50):
                store.record("tap", Event(START, "online"))
                await asyncio.sleep(1)
        await asyncio.sleep(10)
        assert await seqs(store) == list(range(1, 21))
        assert sum("later ones are lost" in error for error in errors(caplog)) == 1


SPOILERS = {
    "garbage": lambda file: file.write_bytes(random.Random(1).randbytes(20_000)),
    "empty": lambda file: file.write_bytes(b""),
    "zeros": lambda file: file.write_bytes(bytes(file.stat().st_size)),
    "truncated": lambda file: file.write_bytes(file.read_bytes()[: 12 * PAGE + 100]),
    "a page of samples": lambda file: spoil_page(file, middle_leaf(file, "samples")),
    "the page of remembered values": lambda file: spoil_page(file, 2),
}


@pytest.mark.parametrize("damage", SPOILERS)
@virtual
async def test_a_damaged_file_is_set_aside_at_the_start_and_the_meter_is_copied_again(
    caplog, damage
):
    async with Site(intake=(bar := meter())) as site:
        await copied(site)
        await site.stop()
        SPOILERS[damage](file := site.folder / "data/bridge.sqlite")
        spoiled = file.read_bytes()
        await site.start()
        await asyncio.sleep(20)
        for archive in ("minute", "hourly", "monthly"):
            assert rows(site.stored("intake", archive)) == held(bar, archive)
        (aside,) = site.folder.glob("data/damaged-*.sqlite")
        assert aside.read_bytes() == spoiled
        (error,) = errors(caplog)
        assert f"It is set aside as {aside.name}" in error


@virtual
async def test_damage_while_running_costs_only_the_damaged_page(tmp_path, caplog):
    samples = [Sample(60 * n, 0, n + 0.5, 0, 7) for n in range(1500)]
    async with running(tmp_path) as store:
        await store.history("intake").add_samples("minute", samples, {"rank": 9, "runs": []})
        await store.memory("tap").keep("limit", 9)
        store.record("tap", Event(START, "online"))
        await asyncio.sleep(1)
        spoil_page(file := tmp_path / "bridge.sqlite", middle_leaf(file, "samples"))
        await asyncio.sleep(DAY)
        assert len(errors(caplog)) == 1
        store.record("tap", Event(START, "offline"))
    async with running(tmp_path) as store:
        kept = await store.history("intake").samples("minute", None, None, 2000)
        assert 1440 < len(kept) < 1500
        assert set(kept) < set(samples)
        assert await store.history("intake").bookmark("minute") == {"rank": 7}
        assert (store.memory("tap").get("limit"), await seqs(store)) == (9, [1, 2])
        assert store.memory("tap").epoch


@virtual
async def test_a_copy_that_runs_into_damage_leaves_no_bookmark_over_the_hole(tmp_path):
    samples = [Sample(60 * n, 0, 1.5, 0) for n in range(1500)]
    async with running(tmp_path) as store:
        history = store.history("intake")
        await history.add_samples("minute", samples, {"runs": ["all"]})
        bookmark = await history.bookmark("minute")
        spoil_page(file := tmp_path / "bridge.sqlite", middle_leaf(file, "samples"))
        with pytest.raises(StoreError, match="replaced during the copy"):
            await history.add_samples("minute", samples, bookmark)
        assert await history.bookmark("minute") == {"rank": 0}


@virtual
async def test_a_file_overwritten_while_running_keeps_the_settings_and_the_count_of_events():
    tap, bar = Up8514(5, wall_clock()), meter()
    async with Site(tap=(tap, {"interval": 600}), intake=(bar, {"interval": 600})) as site:
        await site.set("tap", "hunting_limit", 9)
        await copied(site)
        with closing(sqlite3.connect(file := site.folder / "data/bridge.sqlite")) as db:
            db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        SPOILERS["garbage"](file)
        tap.position = 8
        await past_the_hour()
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")
        await site.kill()
        await site.start()
        await site.shows("tap", hunting_limit=9, tap_changes=1)
        assert [event["seq"] for event in site.events("tap")] == [1, 2, 3]


@virtual
async def test_old_events_go_only_once_the_broker_has_them_and_the_count_is_bounded(tmp_path):
    async with running(tmp_path, event_days=10, event_count=100) as store:
        for device, age in (("tap", 11), ("silo", 9)):
            for _ in range(150):
                store.record(device, Event(START - age * DAY, "online"))
            store.acknowledge(device, 0)
        await asyncio.sleep(1)
        for device in ("tap", "silo"):
            store.acknowledge(device, 120)
        await asyncio.sleep(400)
        for device in ("tap", "silo"):
            store.acknowledge(device, 0)
        assert await seqs(store) == list(range(121, 151))
        assert (await store.undelivered("silo", 1))[0].seq == 51


@virtual
async def test_minutes_age_out_but_a_wrong_system_clock_cannot_wipe_them(tmp_path):
    days = [Sample(int(START) - back * DAY, 0, 1, 0) for back in range(10)]
    async with running(tmp_path, minute_days=3) as store:
        history = store.history("intake")
        for archive in ("minute", "hourly"):
            await history.add_samples(archive, days, {})
        asyncio.get_running_loop().start += 5000 * DAY
        await asyncio.sleep(400)
        assert await history.reach("minute") == (START - 3 * DAY, START)
        assert await history.reach("hourly") == (START - 9 * DAY, START)
