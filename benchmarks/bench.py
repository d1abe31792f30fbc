"""A timed line and a real broker, with a master as a process on them."""

import asyncio
import os
import tempfile
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bridge.model import Framing
from bridge.simulation.device import Device
from bridge.simulation.line import VirtualLine
from bridge.simulation.wiring.wire import Record
from tests.rig.real import Mosquitto

Plant = Mapping[str, tuple[Device, dict[str, Any]]]  # each simulator, and its keys for the bridge


class FairLine(VirtualLine):
    """Holds back a request that comes within the frame gap, as a gateway does.

    The peers keep no gap over TCP, and a device would ignore them. `held` counts such requests.
    """

    held = 0

    def transmit(self, frame: bytes, framing: Framing | None, **options: Any) -> None:
        if self.transcript:
            last = self.transcript[-1]
            device = next(iter(self._addressees(frame)), self.devices[0])
            clear = last.end + device.framing.seconds(3.5)
            if asyncio.get_running_loop().time() < clear - 1e-5:
                self.held += 1
                options["arrived"] = clear, clear
        super().transmit(frame, framing, **options)

    def requests(self, since: float = 0) -> list[Record]:
        return [r for r in self.transcript if r.direction == "request" and r.time >= since]


@dataclass
class Bench:
    folder: Path
    broker: Mosquitto
    plant: Plant
    line: FairLine


Write = Callable[[int], None]  # sets the tap indicator's low limit, without waiting
Master = Callable[[Bench], AbstractAsyncContextManager[Write]]


@asynccontextmanager
async def bench(plant: Plant) -> AsyncIterator[Bench]:
    line = FairLine([device for device, _ in plant.values()], transcript_limit=100_000)
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        yield Bench(Path(folder), broker, plant, line)


def now() -> float:
    return asyncio.get_running_loop().time()


async def until(condition: Callable[[], object], limit: float = 180) -> None:
    async with asyncio.timeout(limit):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.02)


def processor_seconds(pid: int) -> float:
    """Of all its threads, to the nanosecond."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def megabytes(pid: int) -> float:
    """Resident memory."""
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
