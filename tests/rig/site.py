"""The whole daemon in this process, on a virtual line and on virtual time."""

import functools
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import yaml

from bridge.config.load import loads
from bridge.daemon import Daemon
from bridge.simulation import clock
from bridge.simulation.line import VirtualLine
from bridge.store import archives, schema
from tests.rig.broker import MemoryBroker
from tests.rig.view import View


def virtual(test=None, *, start=clock.START):
    """Runs an async test on virtual time, where `asyncio.sleep` only moves the clock."""
    if test is None:
        return functools.partial(virtual, start=start)

    @functools.wraps(test)
    def run(*args, **kwargs):
        return clock.run(test(*args, **kwargs), start)

    return run


def entry(simulator, **keys):
    """A simulator's entry in the configuration."""
    model = type(simulator).__name__.lower()
    protocol = {"protocol": simulator.protocol} if model in ("ukt12", "up8514") else {}
    return {"model": model, "address": simulator.address, **protocol, **keys}


class Site(View):
    """`Site(tap=simulator, silo=(simulator, {"interval": 5}))`, as an async context manager.

    Entering starts the daemon, and waits for every live device to come online.
    """

    def __init__(self, faults=None, settings=None, modern=True, **devices):
        self.broker = MemoryBroker(modern)
        super().__init__(self.broker.publish)
        self.broker.observers.append(self.see)
        pairs = {k: v if isinstance(v, tuple) else (v, {}) for k, v in devices.items()}
        self.simulators = {name: simulator for name, (simulator, _) in pairs.items()}
        self.devices = {name: entry(simulator, **keys) for name, (simulator, keys) in pairs.items()}
        self.line = VirtualLine(list(self.simulators.values()), faults)
        self.lines = {"/dev/yard": self.line}
        self.settings = {
            "timezone": "UTC",
            "lines": {"yard": {"port": "/dev/yard", "devices": self.devices}},
            **(settings or {}),
        }
        self.folder = Path(tempfile.mkdtemp(prefix="rs485-test-"))
        self.daemon = None

    @property
    def config(self):
        """What `settings` and `devices` say now. The file is written too, for the command line."""
        source = yaml.safe_dump(self.settings, allow_unicode=True, sort_keys=False)
        (self.folder / "config.yaml").write_text(source)
        return loads(source, self.folder / "config.yaml")

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()
        shutil.rmtree(self.folder)

    async def start(self, wait=True):
        self.daemon = await Daemon(
            self.config,
            clock=clock.wall_clock(),
            openers=lambda port, _: self.lines[port].open,
            connector=self.broker.connect,
        ).__aenter__()
        if wait and self.broker.up and self.line.present:
            await self.until(lambda: self.online("bridge"))
            alive = [name for name in self.devices if self.simulators[name].alive]
            await self.until(lambda: all(map(self.online, alive)), within=240)

    async def stop(self):
        if self.daemon:
            daemon, self.daemon = self.daemon, None
            await daemon.__aexit__()
            assert not daemon.failure.done(), repr(daemon.failure.result())

    async def restart(self, wait=True):
        await self.stop()
        await self.start(wait)

    async def kill(self):
        """From this instant, nothing from the daemon reaches the disk, the wire or the broker."""
        data, frozen = self.folder / "data", self.folder / "frozen"
        shutil.copytree(data, frozen)
        was_up, present = self.broker.up, [line for line in self.lines.values() if line.present]
        self.broker.drop_clients()
        self.broker.up = False
        for line in present:
            line.unplug()
        await self.stop()
        shutil.rmtree(data)
        frozen.rename(data)
        self.broker.up = was_up
        for line in present:
            line.plug_in()

    def stored(self, device, archive):
        """The archive as `export` would give it."""
        with closing(sqlite3.connect(self.folder / "data" / schema.FILE)) as db:
            return list(archives.read(db, device, archive))

    def requests(self):
        return [entry.data for entry in self.line.transcript if entry.direction == "request"]
