"""How long a write, a stop, a reading and the start take."""

import asyncio
import random
import statistics
from bisect import bisect
from collections.abc import Callable, Sequence

from benchmarks import floor, plants
from benchmarks.bench import Bench, Plant, bench, now, until
from benchmarks.masters import LOW_LIMIT, MASTERS, TAP, bridge, client, daemon
from benchmarks.sweeps import WARM_UP
from bridge.mqtt.session import Message
from bridge.simulation.plant import SENSORS_BY_INPUT, TANKS
from bridge.simulation.up8514 import Up8514

GIVE_UP = 20
STOP = b"#0901"


def p99(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=100, method="inclusive")[98]


async def _waits(
    on: Bench,
    send: Callable[[int], None],
    frame: bytes,
    count: int,
    prepare: Callable[[], object] = tuple,
) -> tuple[list[float], list[float]]:
    """For orders at random moments: each one's wait for the wire, and how much of that came
    after the exchange in flight and its gap. Both are empty if an order never arrives."""
    dice, waits, excesses = random.Random(1), list[float](), list[float]()
    await until(lambda: on.line.exchanges)
    await asyncio.sleep(WARM_UP)
    for n in range(count):
        await asyncio.sleep(0.3)  # for the last order's confirmation
        prepare()
        await asyncio.sleep(dice.uniform(0.2, 0.8))
        asked = now()
        send(3 + n % 2)

        def arrivals(asked: float = asked) -> list[float]:
            return [r.time for r in on.line.requests(asked) if r.data.startswith(frame)]

        try:
            await until(arrivals, GIVE_UP)
        except TimeoutError:
            return [], []
        records = list(on.line.transcript)
        last = bisect(records, asked, key=lambda record: record.time) - 1
        in_flight = records[last + (records[last + 1].direction == "reply")]
        waits.append(arrivals()[0] - asked)
        excesses.append(arrivals()[0] - max(asked, in_flight.end + 3.5 * floor.EVEN))
    return waits, excesses


async def write(master: str, count: int) -> dict[str, float]:
    frame = bytes([TAP, 6, *LOW_LIMIT.to_bytes(2)])
    async with bench(plants.standard()) as on, MASTERS[master](on) as send:
        waits, excesses = await _waits(on, send, frame, count)
    if not waits:
        return {}
    figures = {f"write/{master}": statistics.mean(waits)}
    return figures | ({"write_excess": 1000 * p99(excesses)} if master == "bridge" else {})


async def _stops(plant: Plant, count: int) -> tuple[list[float], list[float]]:
    """Each stop finds the loader moving."""
    async with bench({**plant, **plants.loader()}) as on, bridge(on), client(on) as session:
        loader = on.plant["loader"][0]

        loader.stalled, order = True, Message("rs485/loader/command/stop")
        return await _waits(
            on, lambda _: session.publish(order), STOP, count, lambda: loader.press("load")
        )


async def stop(count: int) -> dict[str, float]:
    _, excesses = await _stops(plants.standard(), count)
    return {"stop_excess": 1000 * p99(excesses)}


async def stop_among_slow_devices(count: int) -> dict[str, float]:
    dead = Up8514(TAP, lambda: 0)
    dead.alive = False
    waits, _ = await _stops({**plants.farm(range(1, 33)), "tap": (dead, {})}, count)
    return {"stop_mean": statistics.mean(waits), "stop_worst": max(waits)}


async def delivery(seconds: float) -> dict[str, float]:
    """From the last byte of a reply to each of the four cables' states that it brings."""
    arrivals: list[float] = []
    async with bench(plants.standard()) as on, daemon(on):
        await asyncio.sleep(WARM_UP / 3)
        async with client(on, lambda m: m.retain or arrivals.append(now())) as session:
            await session.subscribe([f"rs485/silo_{n}/+/state" for n in (1, 2, 3)])
            arrivals.clear()
            await asyncio.sleep(seconds)
        ends = [r.end for r in on.line.transcript if r.direction == "reply"]
    delays = [1000 * (time - ends[bisect(ends, time) - 1]) for time in arrivals]
    return {"delivery": p99(delays), "delivery_median": statistics.median(delays)}


async def start() -> dict[str, float]:
    """From starting the process until all five are online, each with its description and state."""
    online: dict[str, float] = {}

    def receive(message: Message) -> None:
        if message.payload == b"online":
            online.setdefault(message.topic, now())

    async with bench(plants.demo()) as on, client(on, receive) as session:
        await session.subscribe(["rs485/+/availability"])
        started = now()
        async with daemon(on):
            await until(lambda: len(online) == len(on.plant) + 1)
    tanks = [tank[0] for tank in TANKS]
    least = (
        floor.registers([*floor.levels(tanks), *floor.tank_set_up(tanks)], floor.BUK_TURNAROUND)
        + floor.registers([*range(15), *floor.sensors(SENSORS_BY_INPUT)])
        + floor.METER
        + floor.LOADER
        + floor.TAP
    )
    took = max(online.values()) - started
    return {"start": took, "start_floor": least, "start_excess": took - least}
