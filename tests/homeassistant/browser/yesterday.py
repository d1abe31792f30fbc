"""Runs the daemon through the last 24 hours on a virtual clock, to leave it something to remember.

A silo's rises and a changer's visits would otherwise take a real day to appear. This runs in the
bridge's own environment: `python -m … FOLDER SILO CABLES`, where CABLES is JSON.
"""

import asyncio
import json
import logging
import math
import sys
import time
from pathlib import Path
from typing import NoReturn

from bridge.config.load import loads
from bridge.daemon import Daemon
from bridge.simulation.clock import run, wall_clock
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from bridge.store.store import Store

DAY = 86400
STEPS = 72

CONFIG = """\
mqtt: {{server: mqtt://127.0.0.1}}
data_dir: data
lines:
  yard:
    port: /dev/null
    devices:
      {silo}: {{model: ukt12, address: 4, interval: 1800}}
      tap: {{model: up8514, address: 5, interval: 240}}
"""


async def no_broker(*_: object) -> NoReturn:
    await asyncio.Event().wait()
    raise AssertionError


async def live(folder: Path, silo: str, cables: dict[str, list[float | None]]) -> None:
    clock = wall_clock()
    unit = Ukt12(4, clock, cables={int(number): cable for number, cable in cables.items()})
    indicator = Up8514(5, clock, position=7)
    line = VirtualLine([unit, indicator])
    config = loads(CONFIG.format(silo=silo), folder / "yesterday.yaml")
    async with Daemon(config, clock=clock, openers=lambda *_: line.open, connector=no_broker):
        for step in range(1, STEPS + 1):
            # Two peaks of load with a ripple on them, from tap 7 and back to it.
            turn = math.tau * step / STEPS
            indicator.position = round(7 + 6 * math.sin(turn) ** 4 + 2.4 * math.sin(7 * turn))
            await asyncio.sleep(DAY / STEPS)
    # The site's ports will be others, and a unit on another port starts afresh.
    store = Store(config.data_dir, config.retention, clock, lambda: None)
    await store.open()
    for device in config.devices:
        store.memory(device).put("unit", None)
    await store.flush()
    await store.close()


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    run(live(Path(sys.argv[1]), sys.argv[2], json.loads(sys.argv[3])), time.time() - DAY - 10)
