"""Processor time and memory: a large plant, the demo plant, and a million exchanges."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from benchmarks import floor, plants
from benchmarks.bench import Bench, FairLine, Plant, bench, megabytes, now, processor_seconds, until
from benchmarks.masters import client, daemon
from benchmarks.sweeps import mean_sweep, sweep_starts
from bridge.cli.check import workloads
from bridge.config.load import load
from bridge.devices.workload import predict
from bridge.mqtt.session import Message
from bridge.simulation.serve import serve_tcp
from tests.rig.real import Bridge, Mosquitto
from tests.rig.site import entry

UNITS = range(1, 33)
MILLION = 1_000_000


@asynccontextmanager
async def estate(lines: Sequence[Plant]) -> AsyncIterator[tuple[list[Bench], int]]:
    """One bridge on many lines. Yields them, and its process id."""
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        broker = stack.enter_context(Mosquitto(folder))
        benches, settings = [], {}
        for n, plant in enumerate(lines):
            line = FairLine([device for device, _ in plant.values()], transcript_limit=2000)
            benches.append(Bench(folder, broker, plant, line))
            devices = {f"{name}_{n}": entry(unit, **keys) for name, (unit, keys) in plant.items()}
            port = await stack.enter_async_context(serve_tcp(line))
            settings[f"line_{n}"] = {"port": port, "devices": devices}
        process = Bridge(folder, {"mqtt": {"server": broker.server}, "lines": settings})
        await stack.enter_async_context(process)
        total = sum(map(len, lines))
        await until(lambda: process.log.count(": online") >= total, 300)
        yield benches, process.process.pid


async def _usage(pid: int, seconds: float) -> tuple[float, float]:
    """The per cent of one core over this time, and the most memory seen."""
    before, since, peak = processor_seconds(pid), now(), 0.0
    while now() - since < seconds:
        peak = max(peak, megabytes(pid))
        await asyncio.sleep(1)
    return 100 * (processor_seconds(pid) - before) / (now() - since), peak


async def large(lines: int, seconds: float) -> dict[str, float]:
    plant = [{f"silo_{a}": (plants.silo(a), plants.FLAT_OUT) for a in UNITS} for _ in range(lines)]
    async with estate(plant) as (benches, pid):
        await asyncio.sleep(10)
        since = now()
        processor, memory = await _usage(pid, max(seconds, 65))
        worst = max(mean_sweep(sweep_starts(on, since)) for on in benches)
    return {
        f"lines_{lines}/sweep": worst / (len(UNITS) * floor.FULL_SILO),
        f"lines_{lines}/processor": processor,
        f"lines_{lines}/memory": memory,
    }


async def demo(seconds: float) -> dict[str, float]:
    """Once the first copy of its archives is over."""
    messages: list[Message] = []
    async with (
        bench(plants.demo()) as on,
        daemon(on) as process,
        client(on, messages.append) as session,
    ):
        await session.subscribe(["#"])
        await until(
            lambda: any(b'"archive_progress":100' in m.payload for m in messages[-20:]), 300
        )
        retained = {m.topic: len(m.payload) for m in messages if not m.topic.endswith("event")}
        messages.clear()
        processor, memory = await _usage(process.process.pid, seconds)
    return {
        "demo/processor": processor,
        "demo/memory": memory,
        "demo/messages": len(messages) / seconds,
        "demo/bytes": sum(len(m.topic) + len(m.payload) for m in messages) / seconds,
        "demo/retained": len(retained),
        "demo/retained_bytes": sum(retained.values()),
    }


async def prediction(name: str, seconds: float) -> dict[str, float]:
    """The load that `check` predicts, and the share of the time that exchanges took."""
    plant = plants.demo() if name == "demo" else plants.full()
    async with bench(plant) as on, daemon(on) as process:
        predicted = predict(workloads(load(process.path).lines[0])).load
        await until(lambda: "tanks: online" in process.log)
        await asyncio.sleep(70)  # for the first pass over the settings and the archives
        since = now()
        await asyncio.sleep(seconds)
        replies = [r for r in on.line.transcript if r.direction == "reply"]
        asked = {id(after): before for before, after in pairwise(on.line.transcript)}
        busy = (
            r.end - asked[id(r)].time + r.framing.seconds(3.5) for r in replies if r.time > since
        )
        return {f"{name}/predicted": 100 * predicted, f"{name}/measured": 100 * sum(busy) / seconds}


async def endurance() -> dict[str, float]:
    """Short exchanges at 921,600 baud on 32 lines, so that a million take minutes."""
    lines = []
    for _ in range(32):
        unit = plants.silo(1, {1: 4})
        unit.framing, unit.turnaround = replace(unit.framing, baudrate=921_600), 0.002
        lines.append({"silo": (unit, plants.FLAT_OUT | {"baudrate": 921_600})})
    figures = {}
    async with estate(lines) as (benches, pid):
        for name, exchanges in (("first", MILLION // 10), ("last", MILLION * 11 // 10)):
            await until(lambda n=exchanges: sum(on.line.exchanges for on in benches) >= n, 1800)
            figures[f"endurance/{name}"] = megabytes(pid)
    return figures
