"""How often the listener keeps a wrong reply, and how many it misses. On virtual time."""

import asyncio
import sys
from collections import defaultdict, deque
from dataclasses import dataclass
from types import SimpleNamespace
from typing import cast

from bridge.devices.driver import Driver
from bridge.listening.exchange import Outcome, Overheard
from bridge.listening.line import ListeningLine
from bridge.model import Framing, Link
from bridge.simulation import clock
from bridge.simulation.buz import Buz
from bridge.simulation.device import Device
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.master import Master
from bridge.simulation.plant import simulated

FAULTS = (
    "noise=0.05,fragments=0.05,late=0.01,lost_request=0.01,lost_reply=0.01,flip=0.01,"
    "flip_request=0.01,foreign=0.01"
)
UNITS = (  # the model and the protocol at addresses 1, 2, …
    ("buk01", "modbus"),
    ("bar", "bar"),
    ("buz", "dcon"),
    ("ukt12", "kontakt1"),
    ("up8514", "elektropribor"),
    ("up8514", "modbus"),
    ("buz", "dcon"),
)
OLDEST = 10.0  # seconds; the device must have given a reply to that very request since then


@dataclass
class Count:
    exchanges: int = 0
    paired: int = 0  # with a reply
    kept: int = 0  # of those, the ones from which the drivers' reads would be answered
    wrong: int = 0


def _watch(device: Device, protocol: str, listener: ListeningLine, count: Count) -> None:
    """Compare each reply that the listener keeps with those that the device really gave."""
    now = asyncio.get_running_loop().time
    given: dict[bytes, deque[tuple[float, bytes | None]]] = defaultdict(lambda: deque(maxlen=8))
    link = Link(protocol, device.address, device.framing)
    state = SimpleNamespace(record=lambda _: None)
    driver = SimpleNamespace(station=object(), link=link, state=state)
    image = listener.image_for(cast(Driver, driver))
    hear, take = device.hear, image.take

    def answer(frame: bytes) -> bytes | None:
        given[frame].append((now(), reply := hear(frame)))
        return reply

    def compare(heard: Overheard, wall_time: float, noisy: bool) -> None:
        before = image.replies
        take(heard, wall_time, noisy)
        if heard.outcome is Outcome.ANSWERED:
            count.paired += 1
        if image.replies > before:
            count.kept += 1
            recent = (r for time, r in given[heard.asked.frame] if heard.time - time < OLDEST)
            if heard.reply not in recent:
                count.wrong += 1
                print("wrong:", heard, file=sys.stderr)

    device.hear, image.take = answer, compare  # type: ignore[method-assign,assignment]


async def overhear(exchanges: int, faults: Faults, flat_out: bool) -> Count:
    """`flat_out` leaves the devices no pause, in which a late one could catch up."""
    count, time = Count(), clock.wall_clock()
    devices = [simulated(model, n, time, protocol=p) for n, (model, p) in enumerate(UNITS, 1)]
    line = VirtualLine(devices, faults, transcript_limit=10)
    listener = ListeningLine("yard", line.open, Framing(), time)
    for device, (_, protocol) in zip(devices, UNITS, strict=True):
        _watch(device, protocol, listener, count)
        if isinstance(device, Buz):
            device.operator_pause = 20.0 * device.address
    master = Master(line)
    if flat_out:
        for read in master.reads:
            read.every = 0
    tasks = [asyncio.create_task(work) for work in (listener.run(), master.run())]
    while line.exchanges < exchanges:  # noqa: ASYNC110
        await asyncio.sleep(1)
    for task in tasks:
        if not task.cancel():
            task.result()
    count.exchanges = line.exchanges
    return count


def _both_ways(exchanges: int, faults: str) -> Count:
    halves = [
        clock.run(overhear(exchanges // 2, Faults.parse(f"{faults},seed={seed}"), bool(seed)))
        for seed in (0, 1)
    ]
    return Count(*(sum(getattr(half, key) for half in halves) for key in vars(Count())))


async def faulty(exchanges: int = 1_000_000) -> dict[str, float]:
    count = await asyncio.to_thread(_both_ways, exchanges, FAULTS)
    return {
        "listen/wrong": count.wrong,
        "listen/kept": 100 * count.kept / count.exchanges,
    }


async def clean(exchanges: int = 100_000) -> dict[str, float]:
    """A loader's replies have no checksum, so the first of each change is not believed."""
    count = await asyncio.to_thread(_both_ways, exchanges, "")
    return {
        "listen/missed": 100 * (1 - (count.paired - count.wrong) / count.exchanges),
        "listen/unconfirmed": 100 * (count.paired - count.kept) / count.exchanges,
    }
