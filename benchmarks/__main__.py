"""Runs every measurement several times, and writes the report."""

import asyncio
import json
from collections import defaultdict
from collections.abc import Callable, Coroutine
from functools import partial
from multiprocessing import Pool
from typing import Any

import click

from benchmarks import listening, meter, plants, processor, report, scale, sharing, sweeps, waits
from benchmarks.masters import MASTERS
from bridge.loop import run

Measure = Callable[[], Coroutine[Any, Any, dict[str, float]]]


def rounds(seconds: float) -> dict[str, list[Measure]]:
    """The measurements of one round run side by side, each in a process of its own."""
    orders = max(10, int(seconds / 1.5))
    return {
        "sweeps": [
            *(partial(sweeps.standard, master, seconds) for master in MASTERS),
            *(partial(sweeps.dead_unit, master, seconds) for master in MASTERS),
            *(partial(waits.write, master, 20) for master in ("core", "modpoll")),
            partial(sweeps.paced, seconds),
            partial(sweeps.farm, plants.SCATTERED_TANKS, seconds),
            partial(sweeps.farm, range(1, 33), seconds),
            partial(sweeps.short_cables, seconds),
            partial(scale.prediction, "demo", seconds),
            partial(scale.prediction, "full", seconds),
            partial(scale.demo, seconds / 2),
        ],
        "meter": [partial(meter.sweep, master, seconds / 3) for master in ("bridge", "core")],
        "waits": [
            partial(waits.write, "bridge", orders),
            partial(waits.stop, orders),
            partial(waits.stop_among_slow_devices, orders),
        ],
        "delivery": [partial(waits.delivery, seconds / 6)],
        "share": [
            partial(sharing.added_wait, seconds / 3),
            partial(sharing.added_load, seconds / 3),
        ],
        "listen": [listening.faulty, listening.clean],
        "processor": [partial(processor.per_exchange, k, seconds / 4) for k in processor.SERVERS],
        "start": [waits.start],
        "scale": [partial(scale.large, lines, seconds / 2) for lines in (3, 32)],
        "endurance": [scale.endurance],
    }


def _measure(task: tuple[int, Measure]) -> dict[str, float]:
    turn, measure = task

    async def staggered() -> dict[str, float]:
        await asyncio.sleep(turn)  # or their starts would crowd the processor
        return await measure()

    return run(staggered())


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(rounds(0))))
@click.option("--runs", default=3, show_default=True)
@click.option("--seconds", default=180.0, show_default=True, help="The length of a sweep's window.")
@click.option("--write/--no-write", default=True, help="Whether to rewrite docs/performance.md.")
def main(names: tuple[str, ...], runs: int, seconds: float, write: bool) -> None:
    """Measure these rounds, or all. The figures of other rounds stay as they are."""
    for name, measures in rounds(seconds).items():
        if names and name not in names:
            continue
        figures: dict[str, list[float]] = defaultdict(list)
        for _ in range(1 if name in ("endurance", "listen") else runs):
            with Pool(len(measures)) as pool:
                for found in pool.imap_unordered(_measure, enumerate(measures)):
                    click.echo(json.dumps(found))
                    for key, value in found.items():
                        figures[key].append(round(value, 4))
        if write:
            report.update(name, figures)


main()
