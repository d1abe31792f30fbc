"""Predicts how much of a line's time its devices will take."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bridge.model import Link
from bridge.protocols.catalog import gap

QUICK = 0.005  # the turnaround assumed where a manual gives none


@dataclass(frozen=True)
class Reads:
    """Exchanges that come round regularly."""

    sizes: Sequence[int]  # of each: its request and its reply together, in bytes
    interval: float
    turnaround: float = QUICK
    spacing: float = 0.0  # the pause that all of them impose on the line's paced devices

    def seconds(self, link: Link) -> float:
        pause = self.turnaround + gap(link)
        return sum(link.framing.seconds(size) + pause for size in self.sizes)


@dataclass(frozen=True)
class Workload:
    assumption: str
    reads: Sequence[Reads]


@dataclass(frozen=True)
class Prediction:
    load: float  # the share of the wire, without the devices that have `interval: 0`
    paced_load: float  # the share of the time that pacing allows
    flat_out: float  # seconds of wire for one sweep of those with `interval: 0`


def modbus_reads(registers: int) -> list[int]:
    """The sizes of the reads that fetch this many registers in a row."""
    return [13 + 2 * min(125, left) for left in range(registers, 0, -125)]


def predict(devices: Iterable[tuple[Link, Workload]]) -> Prediction:
    every = [(link, reads) for link, workload in devices for reads in workload.reads]
    timed = [(link, reads) for link, reads in every if reads.interval]
    return Prediction(
        sum(reads.seconds(link) / reads.interval for link, reads in timed),
        sum(reads.spacing / reads.interval for _, reads in timed),
        sum(max(reads.seconds(link), reads.spacing) for link, reads in every if not reads.interval),
    )
