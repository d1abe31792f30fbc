"""Keeps the measured figures, and writes them into docs/performance.md with a chart."""

import json
import os
import platform
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import floor
from benchmarks.chart import bars

ROOT = Path(__file__).parents[1]
FIGURES = ROOT / "benchmarks/figures.json"
PAGE = ROOT / "docs/performance.md"
CHART = ROOT / "docs/images/performance.svg"
SITES = 1000
NAMES = {"bridge": "RS-485 Bridge", "core": "Core Modbus", "modpoll": "modpoll"}

Figures = Mapping[str, Sequence[float]]


class Row(NamedTuple):
    title: str
    key: str
    digits: int


BESIDE_PEERS = (
    Row("Sweep time over the floor", "sweep", 3),
    Row("With a dead fourth unit, 8 to 38 s after it dies", "dead_soon", 3),
    Row("With a dead fourth unit, from then on", "dead_later", 3),
    Row("Mean wait of a write, s", "write", 2),
)
ALONE = {  # by the marker of its table on the page
    "sweeps": (
        Row("БУК-01 with 3 scattered tanks, over the floor", "tanks_3", 3),
        Row("БУК-01 with 32 tanks, over the floor", "tanks_32", 3),
        Row("УКТ-12 with 3 short cables, over the floor", "short_cables", 3),
        Row("An imported meter of 60 values, over the floor", "meter/bridge", 3),
        Row("The same file in core Modbus", "meter/core", 3),
        Row("The standard sweep with default pacing, s", "paced", 2),
        Row("Five devices at their largest: load that `check` predicts, %", "full/predicted", 1),
        Row("The same, measured, %", "full/measured", 1),
        Row("The demo plant: load that `check` predicts, %", "demo/predicted", 1),
        Row("The same, measured, %", "demo/measured", 1),
    ),
    "waits": (
        Row("A write's wait beyond the exchange in flight, p99, ms", "write_excess", 1),
        Row("The same for `stop`, ms", "stop_excess", 1),
        Row("`stop` beside a БУК-01 of 32 tanks and a dead device: mean, s", "stop_mean", 2),
        Row("The same, longest seen, s", "stop_worst", 2),
        Row("A reply's last byte to a subscriber, p99, ms", "delivery", 1),
        Row("The same, median, ms", "delivery_median", 1),
        Row("Start until all five demo devices are online, s", "start", 2),
        Row("The same, less its floor, s", "start_excess", 2),
    ),
    "resources": (
        Row("Processor time for an exchange over a socket, ms", "socket/now", 2),
        Row("The same, as a share of release 0.1.0's in the same run", "socket/ratio", 2),
        Row("Processor time for an exchange over a terminal, ms", "terminal/now", 2),
        Row("The same, as a share of release 0.1.0's in the same run", "terminal/ratio", 2),
        Row("The demo plant, % of a core", "demo/processor", 2),
        Row("The same, MB", "demo/memory", 1),
        Row("3 saturated lines of 32 full УКТ-12, % of a core", "lines_3/processor", 1),
        Row("The same, MB", "lines_3/memory", 0),
        Row("The same, worst line over the floor", "lines_3/sweep", 3),
        Row("32 such lines, % of a core", "lines_32/processor", 1),
        Row("The same, MB", "lines_32/memory", 0),
        Row("The same, worst line over the floor", "lines_32/sweep", 3),
        Row("MB after 100,000 exchanges", "endurance/first", 1),
        Row("MB after a million more", "endurance/last", 1),
    ),
    "joining": (
        Row("Listening to a million exchanges under line faults: wrong replies", "listen/wrong", 0),
        Row("The same: exchanges whose reply is used, %", "listen/kept", 1),
        Row("Listening on a clean line: exchanges missed, %", "listen/missed", 3),
        Row("The same: replies that wait for a second to agree, %", "listen/unconfirmed", 2),
        Row("What sharing adds to a client's read, p99, ms", "share/wait", 1),
        Row("The same, median, ms", "share/wait_median", 1),
        Row("Load that four clients add by reading what is polled, % of the load", "share/load", 1),
    ),
}


def update(name: str, measured: Figures) -> None:
    rounds = json.loads(FIGURES.read_text()) if FIGURES.exists() else {}
    rounds[name] = dict(sorted(measured.items()))
    FIGURES.write_text(re.sub(r"\s+(?=[\d\]-])", "", json.dumps(rounds, indent=1)) + "\n")
    figures = {key: runs for each in rounds.values() for key, runs in each.items()}
    _fill(PAGE, "machine", _machine())
    _fill(PAGE, "peers", _beside_peers(figures))
    for marker, rows in ALONE.items():
        _fill(PAGE, marker, _alone(rows, figures))
    _fill(PAGE, "estate", _estate(figures))
    _fill(ROOT / "README.md", "headline", _headline(figures))
    if "sweeps" in rounds:
        panels = {
            row.title: {NAMES[m]: figures.get(f"{row.key}/{m}", ()) for m in NAMES}
            for row in BESIDE_PEERS
        }
        CHART.write_text(bars(panels))


def _fill(page: Path, marker: str, lines: Iterator[str]) -> None:
    block = f"<!-- {marker} -->\n" + "\n".join(lines) + "\n<!-- end -->"
    pattern = re.compile(f"<!-- {marker} -->.*?<!-- end -->", re.DOTALL)
    page.write_text(pattern.sub(block, page.read_text()))


def _headline(figures: Figures) -> Iterator[str]:
    yield from (f"| | {' | '.join(NAMES.values())} |", "|---" * 4 + "|")
    for title, key, digits in BESIDE_PEERS:
        runs = (figures.get(f"{key}/{master}") for master in NAMES)
        cells = (f"{median(each):.{digits}f}" if each else "failed" for each in runs)
        yield f"| {title} | {' | '.join(cells)} |"


def _cell(runs: Sequence[float] | None, digits: int, absent: str = "not measured") -> str:
    if not runs:
        return absent
    low, middle, high = (f"{value:.{digits}f}" for value in (min(runs), median(runs), max(runs)))
    return middle if low == high else f"{middle} ({low}–{high})"


def _machine() -> Iterator[str]:
    yield (
        f"Measured on {os.cpu_count()} cores of {platform.machine()} with Python"
        f" {platform.python_version()}. The standard workload's floor is {floor.STANDARD:.3f} s."
    )


def _beside_peers(figures: Figures) -> Iterator[str]:
    yield from (f"| Measure | {' | '.join(NAMES.values())} |", "|---" * 4 + "|")
    for title, key, digits in BESIDE_PEERS:
        cells = (_cell(figures.get(f"{key}/{master}"), digits, "failed") for master in NAMES)
        yield f"| {title} | {' | '.join(cells)} |"


def _alone(rows: Sequence[Row], figures: Figures) -> Iterator[str]:
    yield from ("| Measure | RS-485 Bridge |", "|---|---|")
    for title, key, digits in rows:
        yield f"| {title} | {_cell(figures.get(key), digits)} |"


def _estate(figures: Figures) -> Iterator[str]:
    yield from (f"| | One site | {SITES:,} sites |", "|---|---|---|")
    for title, key, unit in (
        ("Messages a second", "demo/messages", 1),
        ("Topics and payloads, kB a second", "demo/bytes", 1000),
        ("Retained topics", "demo/retained", 1),
        ("Retained payloads, kB", "demo/retained_bytes", 1000),
    ):
        if runs := figures.get(key):
            one = median(runs) / unit
            yield f"| {title} | {one:,.1f} | {one * SITES:,.0f} |".replace(".0 ", " ")
