import asyncio
import signal
import time
from datetime import datetime

from bridge.simulation.clock import START, wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.real import real_site, subscriber
from tests.rig.site import Site, virtual
from tests.rig.view import code

DAY = 86400


async def step(site, tap, position):
    tap.position = position
    await asyncio.sleep(site.devices["tap"].get("interval", 1) + 0.5)


def moves(events):
    """The positions reached, with each seq counted once."""
    by_seq = {event["seq"]: event for event in events}
    assert list(by_seq) == list(range(1, len(by_seq) + 1))
    return [event["to"] for event in by_seq.values() if event["type"] == "tap_changed"]


@virtual
async def test_an_event_is_on_the_disk_before_it_is_published():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        on_disk = []
        site.broker.observers.append(
            lambda message: (
                message.topic.endswith("/event")
                and on_disk.append(
                    b"tap_changed" in (site.folder / "data/bridge.sqlite-wal").read_bytes()
                )
            )
        )
        await step(site, tap, 8)
        assert on_disk[-1] is True
        assert site.events("tap")[-1].items() >= {"seq": 2, "from": 7, "late": False}.items()


@virtual
async def test_a_clean_restart_repeats_no_event_and_the_numbers_go_on():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        await step(site, tap, 8)
        await site.restart()
        await step(site, tap, 9)
        assert [(e["seq"], e["late"]) for e in site.events("tap")] == [
            (n, False) for n in (1, 2, 3)
        ]


@virtual
async def test_a_kill_repeats_only_the_last_event_and_marks_it_late():
    async with Site(tap=(tap := Up8514(5, wall_clock()))) as site:
        await step(site, tap, 8)
        await step(site, tap, 9)
        await site.kill()
        await site.start()
        await step(site, tap, 10)
        sent = [(event["seq"], event["late"]) for event in site.events("tap")]
        assert sent == [(1, False), (2, False), (3, False), (3, True), (4, False)]
        assert site.state("tap")["tap_changes"] == 3


@virtual
async def test_a_day_without_the_broker_brings_every_event_in_order_and_no_old_state():
    tap = Up8514(5, wall_clock())
    async with Site(tap=(tap, {"interval": 30})) as site:
        await site.until(lambda: site.events("tap"))
        site.broker.stop(forget=True)
        positions, tasks = [8, 9] * 48, []
        for n, position in enumerate(positions):
            await step(site, tap, position)
            asyncio.get_running_loop().start += DAY / len(positions)
            tasks.append(len(asyncio.all_tasks()))
            if n == 50:
                await site.kill()
                await site.start()
        assert max(tasks) - min(tasks) <= 2
        await asyncio.sleep(30)
        states = len(site.documents("tap/state"))
        site.broker.start()
        await site.until(lambda: moves(site.events("tap")) == positions)
        await asyncio.sleep(5)
        assert [state["position"] for state in site.documents("tap/state")[states:]] == [9]
        events = site.events("tap", "tap_changed")
        assert [event["late"] for event in events] == [True] * len(positions)
        assert datetime.fromisoformat(events[0]["time"]).timestamp() - START < 31


async def test_a_real_broker_outage_with_a_kill_in_the_middle_delivers_every_event(
    tmp_path, broker
):
    tap = Up8514(5, time.time)
    async with real_site(tmp_path, broker, tap=(tap, {"interval": 0.05})) as site:
        await site.until(lambda: site.events("tap"))
        log = tmp_path / "data/bridge.sqlite-wal"

        async def step_unseen(position):
            tap.position = position
            await site.until(lambda: f'"to": {position}'.encode() in log.read_bytes())

        broker.stop()
        await step_unseen(8)
        await step_unseen(9)  # so the one before it is committed
        await site.bridge.stop(signal.SIGKILL)
        await site.bridge.start()
        heard = len(tap.heard)
        await site.until(lambda: len(tap.heard) > heard + 30)
        await step_unseen(10)
        await site.bridge.stop()
        broker.start()
        async with subscriber(broker) as view:
            await site.bridge.start()
            await view.until(lambda: moves(site.events("tap") + view.events("tap")) == [8, 9, 10])
            assert all(event["late"] for event in view.events("tap"))


@virtual
async def test_read_events_pages_filters_and_is_not_journalled():
    async with Site(tap=(tap := Up8514(5, wall_clock()), {"access": "read"})) as site:
        for position in range(8, 15):
            await step(site, tap, position)

        async def read(**arguments):
            data = (await site.order("tap/command/read_events", **arguments))["data"]
            return [event["seq"] for event in data["events"]], data["next"]

        assert await read(limit=4) == ([1, 2, 3, 4], 4)
        assert await read(limit=4, after=4) == ([5, 6, 7, 8], None)
        assert await read(limit=2, newest=True) == ([7, 8], None)
        assert await read(type="online") == ([1], None)
        span = {"from": "2026-01-15T12:00:02.900Z", "to": "2026-01-15T12:00:06Z"}
        assert await read(**span) == ([4, 5], None)
        assert code(await site.order("tap/command/read_events", limit=501)) == "invalid"
        assert (await read(after=7))[0] == [8]
