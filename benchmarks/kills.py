"""Kills the real daemon at seeded moments of a first copy, and compares its store with the meter.

python -m benchmarks.kills
"""

import asyncio
import random
import signal
import tempfile
import time
from contextlib import closing
from pathlib import Path

import click

from bridge.model import Framing
from bridge.store import archives, journal, schema
from tests.devices.bar.meters import ARCHIVES, copied, held, logged, meter, rows, told
from tests.rig.real import Mosquitto, real_site

BAUDRATE = 115200  # so that each short life of the daemon gets somewhere
CAPACITY = {"minute": 1440, "hourly": 60, "monthly": 10, "events": 30}
LONGEST_LIFE = 1.1  # seconds, from its first request for a record


async def trial(folder: Path, kills: int, seed: int) -> None:
    history = {archive: size + size // 3 for archive, size in CAPACITY.items()}
    bar = meter(clock=time.time, capacity=CAPACITY, history=history, framing=Framing(BAUDRATE))
    # Its clock stands still, so that its rings can be compared whole.
    bar.drift = -86400
    rng, unfinished = random.Random(seed), 0
    with Mosquitto(folder) as broker:
        async with real_site(folder, broker, intake=(bar, {"baudrate": BAUDRATE})) as site:
            for _ in range(kills):
                await site.until(lambda: bar.record_reads)
                await asyncio.sleep(rng.uniform(0, LONGEST_LIFE))
                await site.bridge.stop(signal.SIGKILL)
                unfinished += site.state("intake").get("archive_progress") != 100
                await asyncio.sleep(0.05)
                bar.record_reads.clear()
                site.latest.pop("rs485/intake/state", None)
                await site.bridge.start()
            await copied(site)
            await site.bridge.stop()
            heard = {event["seq"] for event in site.events("intake")}
            assert "ERROR" not in site.bridge.log, site.bridge.log

    with closing(schema.read_only(folder / "data" / schema.FILE)) as db:
        stored = {a: rows(list(archives.read(db, "intake", a, superseded=True))) for a in ARCHIVES}
        events = [entry.as_json() for entry in journal.read(db, "intake")]
    for archive in ARCHIVES:
        # A zero in the present minute cannot be told from an empty slot yet.
        present = (bar.time.replace(second=0), 0, 0)
        assert stored[archive] == [row for row in held(bar, archive) if row != present], archive
    assert told(events) == logged(bar)
    assert heard == {event["seq"] for event in events} == set(range(1, len(events) + 1))
    click.echo(
        f"{kills} kills, {unfinished} of them before the copy was complete:"
        f" {sum(map(len, stored.values()))} readings and {len(events)} events,"
        " none lost and none doubled"
    )


@click.command(help=__doc__)
@click.option("--kills", default=100, show_default=True)
@click.option("--seed", default=1, show_default=True)
def main(kills: int, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(trial(Path(folder), kills, seed))


if __name__ == "__main__":
    main()
