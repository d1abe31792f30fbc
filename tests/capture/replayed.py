"""Runs the whole daemon against a capture, configured as it was when the capture began."""

import asyncio
import json
import tempfile
from contextlib import asynccontextmanager
from pathlib import Path

from bridge.capture.format import read
from bridge.capture.replay import Replay
from bridge.config.load import loads
from bridge.daemon import Daemon
from tests.rig.broker import MemoryBroker
from tests.rig.view import View

SAMPLES = Path(__file__).with_name("samples")


@asynccontextmanager
async def replayed(path):
    """For a `@virtual` test. Yields a View, with the Replay of each port in `replays`."""
    start, *records = read(path)
    loop, broker = asyncio.get_running_loop(), MemoryBroker()
    loop.start = start.time - loop.time()
    view = View(broker.publish)
    broker.observers.append(view.see)
    with tempfile.TemporaryDirectory(prefix="rs485-test-") as folder:
        config = loads(json.dumps(start.settings, ensure_ascii=False), Path(folder, "config.yaml"))
        view.replays = {line.port: Replay(records, line.name) for line in config.lines}
        async with Daemon(
            config,
            clock=loop.wall_time,
            openers=lambda port, _: view.replays[port],
            connector=broker.connect,
        ):
            yield view
