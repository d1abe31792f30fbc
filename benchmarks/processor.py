"""Processor time for an exchange, beside that of the first release, in one run."""

import asyncio
import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks import plants
from benchmarks.bench import bench, processor_seconds, until
from benchmarks.report import ROOT
from benchmarks.sweeps import WARM_UP
from bridge.simulation.serve import serve_pty, serve_tcp
from tests.rig.real import Bridge
from tests.rig.site import entry

FIRST_RELEASE = "e07e303"
CHUNK = 16  # bytes at a time, as from a UART's buffer or a USB adapter
SERVERS = {"socket": serve_tcp, "terminal": serve_pty}


async def per_exchange(kind: str, seconds: float) -> dict[str, float]:
    """In milliseconds, on the standard workload."""
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "bridge"], cwd=ROOT)  # noqa: ASYNC221
        subprocess.run(["tar", "-xC", release], input=archive, check=True)  # noqa: ASYNC221
        now, first = await asyncio.gather(
            _milliseconds(ROOT, kind, seconds), _milliseconds(Path(release), kind, seconds)
        )
    return {f"{kind}/now": now, f"{kind}/first": first, f"{kind}/ratio": now / first}


async def _milliseconds(source: Path, kind: str, seconds: float) -> float:
    async with bench(plants.standard()) as on, SERVERS[kind](on.line) as port:
        on.line.chunk = CHUNK
        devices = {name: entry(device, **keys) for name, (device, keys) in on.plant.items()}
        lines = {"yard": {"port": port, "devices": devices}}
        bridge = Bridge(on.folder, {"mqtt": {"server": on.broker.server}, "lines": lines})
        await bridge.start(cwd=on.folder, env=os.environ | {"PYTHONPATH": str(source)})
        try:
            await until(lambda: on.line.exchanges)
            await asyncio.sleep(WARM_UP)
            used, exchanges = processor_seconds(bridge.process.pid), on.line.exchanges
            await asyncio.sleep(seconds)
            used = processor_seconds(bridge.process.pid) - used
            return 1000 * used / (on.line.exchanges - exchanges)
        finally:
            await bridge.stop()
