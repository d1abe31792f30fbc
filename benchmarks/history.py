"""The first copy against the wire's floor, export's memory, and the bytes written in a day.

python -m benchmarks.history
"""

import asyncio
import os
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import click

from bridge.simulation import clock
from bridge.simulation.plant import demo_plant
from bridge.store import schema
from tests.devices.bar.meters import ARCHIVES, HOUR, copied, held, meter, rows
from tests.rig.real import COMMAND
from tests.rig.site import Site

# From the manual: the records in each full ring, and the bytes of data in one.
RINGS = {"minute": (1440, 245), "hourly": (60, 124), "monthly": (10, 62), "events": (360, 13)}
REQUEST, ENVELOPE = 7, 5  # bytes: a whole request, and a reply without its data
BYTE = 10 / 9600
TURNAROUND = 0.005  # the simulator's
MINUTES = 525_600  # in a year
CONFIG = (
    "data_dir: .\nlines: {yard: {port: /dev/yard, devices: {intake: {model: bar, address: 2}}}}"
)


async def first_copy() -> None:
    """On virtual time, from the daemon's start, with the meter's live polls going on."""
    floor = sum(
        records * ((REQUEST + ENVELOPE + size) * BYTE + TURNAROUND)
        for records, size in RINGS.values()
    )
    capacity = {archive: records for archive, (records, _) in RINGS.items()}
    history = {archive: records + records // 3 for archive, records in capacity.items()}
    bar = meter(capacity=capacity, history=history, turnaround=TURNAROUND)
    expected = {archive: held(bar, archive) for archive in ARCHIVES}
    expected["minute"] = [  # a zero in an outage is a gap
        (time, flow, status)
        for time, flow, status in expected["minute"]
        if flow or not bar.meter.missed(time)
    ]
    async with Site(intake=bar) as site:
        await copied(site)
        taken = asyncio.get_running_loop().time()
        assert {archive: rows(site.stored("intake", archive)) for archive in ARCHIVES} == expected
    click.echo(f"first copy: {taken:.1f} s, floor {floor:.1f} s, ratio {taken / floor:.3f}")


def export_memory(years: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "config.yaml")).write_text(CONFIG)
        with closing(schema.connect(file := Path(folder, schema.FILE))) as db, db:
            db.execute("INSERT INTO series VALUES (1, 'intake', 'minute', NULL)")
            db.execute(
                "WITH RECURSIVE minutes(n) AS"
                " (SELECT 1 UNION ALL SELECT n + 1 FROM minutes LIMIT ?) INSERT INTO samples"
                " SELECT 1, 1400000000 + 60 * n, 7200, n % 997 + 0.37, 0, n * 2184 FROM minutes",
                [years * MINUTES],
            )
        call = [COMMAND, "export", str(config), "intake", "minute"]
        with subprocess.Popen(call, stdout=subprocess.PIPE) as process:
            assert process.stdout
            lines, peak = 0, 0
            while chunk := process.stdout.read(1 << 16):
                lines += chunk.count(b"\n")
                peak = _counters(f"/proc/{process.pid}/status").get("VmHWM", peak)
        assert lines == years * MINUTES + 1
        click.echo(
            f"export of {years * 365} days: {lines - 1} rows, peak memory {peak / 1024:.1f} MiB;"
            f" the database has {file.stat().st_size / 1e6:.0f} MB"
        )


async def disk_writes(quiet: bool, hours: int) -> None:
    """On virtual time and a real disk, after the first copy."""
    plant = demo_plant(clock.wall_clock())
    if quiet:
        plant["loader"].operator_pause = None
        for moving in (plant["tap"], plant["silo_1"], *plant["tanks"].tanks.values()):
            moving.hold()
    options = {"loader": {"interlock": False}, "silo_1": {"interval": 10}}
    async with Site(
        **{name: (each, options.get(name, {})) for name, each in plant.items()}
    ) as site:
        await copied(site)
        events = []
        site.broker.observers = [lambda m: m.topic.endswith("/event") and events.append(1)]
        before = _counters(f"/proc/{os.getpid()}/io")
        await asyncio.sleep(hours * HOUR)
        after = _counters(f"/proc/{os.getpid()}/io")
    given, blocks = ((after[k] - before[k]) * 24 / hours / 1e6 for k in ("wchar", "write_bytes"))
    click.echo(
        f"{'quiet' if quiet else 'demo'} plant, a day: {len(events) * 24 // hours} events,"
        f" {given:.1f} MB given to write(), {blocks:.1f} MB in whole disk blocks"
    )


def _counters(path: str) -> dict[str, int]:
    lines = (line.replace(":", " ").split() for line in Path(path).read_text().splitlines())
    return {name: int(rest[0]) for name, *rest in lines if rest and rest[0].isdigit()}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(["copy", "disk", "export"]))
@click.option("--hours", default=6, show_default=True, help="Simulated, and scaled to a day.")
def main(names: tuple[str, ...], hours: int) -> None:
    if not names or "copy" in names:
        clock.run(first_copy())
    if not names or "disk" in names:
        for quiet in (False, True):
            clock.run(disk_writes(quiet, hours))
    if not names or "export" in names:
        for years in (1, 10):
            export_memory(years)


if __name__ == "__main__":
    main()
