"""The plant's own master: a PLC that polls the simulated devices, for the bridge to overhear."""

import asyncio
import math
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from bridge.simulation import described
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.device import Device
from bridge.simulation.envelopes import Dcon
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from bridge.simulation.wiring.wire import Direction

TIMEOUT = 0.8
GAP = 0.03  # enough for every protocol
LIVE, SLOW, SETTINGS = 1.0, 5.0, 30.0


@dataclass(eq=False)
class Read:
    device: Device
    frame: bytes
    every: float = LIVE
    due: float = -math.inf


class Master:
    """Like many a PLC, it takes whatever reply comes first, and never retries."""

    def __init__(self, line: VirtualLine, reads: Iterable[Read] | None = None) -> None:
        """Without `reads`, it reads what a plant would of each device. The list may be changed."""
        if reads is None:
            reads = [read for device in line.devices for read in usual_reads(device)]
        self.reads = list(reads)
        self._line = line
        self._replied = asyncio.Event()
        self._turn = asyncio.Lock()
        line.faults.echo = True  # to every port, its requests are another's

    async def run(self) -> None:
        now = asyncio.get_running_loop().time
        while True:
            read = min(self.reads, key=lambda read: read.due, default=None)
            if read is None or read.due > now() + 0.001:
                await asyncio.sleep(min(read.due - now(), LIVE) if read else LIVE)
            else:
                read.due = now() + read.every
                await self.ask(read.device, read.frame)

    async def ask(self, device: Device, frame: bytes) -> None:
        async with self._turn:
            self._replied.clear()
            self._line.adapter.attach(self._received)
            try:
                self._line.transmit(frame, device.framing)
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._replied.wait(), self._line.backlog + TIMEOUT)
            finally:
                self._line.adapter.detach(self._received)
            await asyncio.sleep(GAP)

    def _received(self, _: bytes) -> None:
        last = self._line.transcript[-1] if self._line.transcript else None
        if last and last.direction is Direction.REPLY and not self._line.backlog:
            self._replied.set()


def sealed(device: Device, body: bytes) -> bytes:
    """A request to a device, from what follows its address. For the БАР and БУЗ, the lead too."""
    envelope, address = device.envelope, bytes([device.address & 0xFF])
    if isinstance(envelope, Dcon):
        return b"%c%02X%s\r" % (body[0], device.address, body[1:])
    if isinstance(device, Bar):
        body = body[:1] + address + body[1:]
    elif isinstance(device, Up8514) and device.protocol == "elektropribor":
        body = device.address.to_bytes(2, "little") + body
    else:
        body = address + body
    frame: bytes = envelope.seal(body)  # type: ignore[attr-defined]
    return frame


def registers(start: int, count: int, function: int = 3) -> bytes:
    return struct.pack(">BHH", function, start, count)


def usual_reads(device: Device) -> list[Read]:
    return [Read(device, sealed(device, body), every) for body, every in _bodies(device)]


def _bodies(device: Device) -> Iterator[tuple[bytes, float]]:
    """What it reads of a device, and how often. The blocks are not those of the bridge."""
    match device:
        case Buk01():
            yield from _tanks([n for n, tank in device.tanks.items() if tank.status != "off"])
        case Bar():
            yield from ((b"%U\0", LIVE), (b"%V\0", SLOW), (b"%E\0", SETTINGS))
        case Buz():
            yield from ((b"#20" if device.firmware >= 5 else b"#2", LIVE), (b"$F", SLOW))
            yield from [(b"@", LIVE)] if device.firmware == 3 else []
        case Ukt12() if device.protocol == "kontakt1":
            yield from ((bytes([181, 2, 0]), SLOW), (bytes([165, 4, 0, 10, 12]), SLOW))
            yield from ((bytes([1, 2, cable]), SLOW) for cable in device.cables)
        case Ukt12():
            yield from ((registers(start, 94), SLOW) for start in range(0, 376, 94))
        case Up8514() if device.protocol == "elektropribor":
            yield from ((b"\x40\x01", LIVE), (b"\x44", SETTINGS))
        case Up8514():
            yield registers(0, 2), LIVE
            yield from ((registers(limit, 1), SETTINGS) for limit in (1028, 1030))
        case described.Modbus():
            for function, cells in device.tables.items():
                yield from ((registers(*run, function), LIVE) for run in _runs(cells))


def _tanks(inputs: list[int]) -> Iterator[tuple[bytes, float]]:
    yield from ((registers(0, 68), LIVE), (registers(68, 40), LIVE))
    yield registers(3500, 14), SLOW  # the units' names, and the probes' statuses
    for index in (n - 1 for n in inputs):
        yield registers(108 + 10 * index, 10), SETTINGS
        yield registers(3514 + 33 * index, 33), SETTINGS


def _runs(cells: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The start and the count of each run of addresses, in pieces that one read can take."""
    for _, group in groupby(enumerate(sorted(cells)), lambda each: each[1] - each[0]):
        run = [address for _, address in group]
        yield from ((start, min(120, run[-1] + 1 - start)) for start in run[::120])
