"""What a client of a shared line waits for, and what clients add to the line's load."""

import asyncio
import random
import struct
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager, closing

from benchmarks import plants
from benchmarks.bench import Bench, bench, now, until
from benchmarks.masters import TAP, daemon
from benchmarks.waits import p99
from bridge.cli.broker import LOOPBACK, free_port
from bridge.simulation.up8514 import Up8514

INTERVAL = 2
Read = Callable[[int, int, int], Awaitable[None]]  # of a unit, a register and a count


@asynccontextmanager
async def _client(port: int) -> AsyncIterator[Read]:
    reader, writer = await asyncio.open_connection(LOOPBACK, port)

    async def read(unit: int, start: int, count: int) -> None:
        writer.write(struct.pack(">HHHBBHH", 1, 0, 6, unit, 3, start, count))
        reply = await reader.readexactly(int.from_bytes((await reader.readexactly(6))[4:]))
        if reply[1] != 3:
            raise RuntimeError(f"the bridge answered with exception {reply[2]}")

    with closing(writer):
        yield read


@asynccontextmanager
async def _shared(on: Bench, max_age: float) -> AsyncIterator[int]:
    port = free_port()
    async with daemon(on, share={"bind": f"{LOOPBACK}:{port}", "max_age": max_age}) as process:
        await until(lambda: process.log.count(": online") == len(on.plant))
        await asyncio.sleep(5)
        yield port


async def added_wait(seconds: float) -> dict[str, float]:
    """On an idle wire: the time of a client's read, less the time of its exchange."""
    dice, added = random.Random(1), []
    plant = {"tap": (Up8514(TAP, time.time), {"interval": 3600})}
    async with bench(plant) as on, _shared(on, 0) as port, _client(port) as read:
        end = now() + seconds
        while now() < end:
            await asyncio.sleep(dice.uniform(0.02, 0.1))
            asked, exchanges = now(), on.line.exchanges
            await read(TAP, 0, 2)
            request, reply = on.line.transcript[-2], on.line.transcript[-1]
            if on.line.exchanges == exchanges + 1:  # or it waited for a read of the bridge's own
                added.append(1000 * (now() - asked - (reply.end - request.time)))
    return {"share/wait": p99(added), "share/wait_median": sorted(added)[len(added) // 2]}


async def _load(clients: int, seconds: float) -> float:
    async def keep_reading(read: Read, dice: random.Random) -> None:
        while True:
            await read(*dice.choice([(TAP, 0, 2), (1, 15 + 30 * dice.randrange(12), 30)]))
            await asyncio.sleep(dice.uniform(0, 0.2))

    keys = {"interval": INTERVAL}
    plant = {
        "silo": (plants.silo(1), keys | {"pacing": False}),
        "tap": (Up8514(TAP, time.time), keys),
    }
    async with bench(plant) as on, _shared(on, INTERVAL) as port, AsyncExitStack() as stack:
        reads = [await stack.enter_async_context(_client(port)) for _ in range(clients)]
        tasks = [
            asyncio.create_task(keep_reading(r, random.Random(n))) for n, r in enumerate(reads)
        ]
        since = now()
        await asyncio.sleep(seconds)
        for task in tasks:
            if not task.cancel():
                task.result()
        return sum(r.end - r.time for r in on.line.transcript if r.time >= since) / seconds


async def added_load(seconds: float) -> dict[str, float]:
    """Four clients read, ten times a second each, what the bridge polls."""
    alone, beside = await asyncio.gather(_load(0, seconds), _load(4, seconds))
    return {"share/load": 100 * (beside / alone - 1)}
