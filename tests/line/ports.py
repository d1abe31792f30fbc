"""What the tests of real ports share: one line, with a УП8514 to ask, on real time."""

import asyncio
import time
from contextlib import asynccontextmanager, suppress

from bridge.line.line import Line
from bridge.line.openers import opener_for
from bridge.line.port import PortKind
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Framing, Link, NoReplyError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.simulation.line import VirtualLine
from bridge.simulation.up8514 import Up8514

SEVEN = [0x40E0, 0]


def indicator_line(**options):
    return VirtualLine([Up8514(5, time.time, **options)])


async def until(condition, within=30):
    async with asyncio.timeout(within):
        while not (outcome := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    return outcome


class Bench:
    def __init__(self, port):
        self.opener = opener_for(port)
        self.line = Line("yard", self.opener, PortKind.of(port))

    def reopen(self):
        self.line._transceiver.lost("a glitch")

    @property
    def diagnosis(self):
        return self.line.health.values["diagnosis"]

    async def ask(self, request, link):
        station = Station("device", link, lambda *_: 0.3, lambda _: [])
        async with asyncio.timeout(30):
            while True:
                with suppress(NoReplyError):
                    return await Wire(self.line, Job(station, Priority.LIVE)).ask(request)
                await asyncio.sleep(0.02)

    async def position(self, framing=Framing()):  # noqa: B008
        return await self.ask(modbus.read(5, Registers(0, 2)), Link("modbus", 5, framing))


@asynccontextmanager
async def running(port):
    bench = Bench(str(port))
    task = asyncio.create_task(bench.line.run())
    try:
        yield bench
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
        await asyncio.sleep(0)
