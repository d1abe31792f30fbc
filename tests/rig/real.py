"""Real parts on loopback: Mosquitto, and the installed command as a process."""

import asyncio
import signal
import subprocess
import sys
from contextlib import asynccontextmanager
from pathlib import Path

from bridge.mqtt.connect import connect
from bridge.mqtt.session import MqttSettings
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_tcp
from tests.rig.processes import LOOPBACK, Broker, Daemon
from tests.rig.site import entry
from tests.rig.view import View

COMMAND = str(Path(sys.executable).with_name("rs485-bridge"))


class Mosquitto:
    """A Broker that starts at once, and needs no event loop."""

    def __init__(self, folder, settings="allow_anonymous true"):
        self.process = Broker(folder, settings)
        self.port, self.server = self.process.port, self.process.server
        self._file = self.process.config_path
        self.start()

    def start(self):
        self.process.launch()

    def stop(self):
        """As in a power cut: no last will goes out, and nothing is retained."""
        self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


@asynccontextmanager
async def subscriber(broker, base="rs485", **settings):
    """A View of everything on a real broker. `settings` are those of MqttSettings."""
    view = View(lambda message: session.publish(message), base)
    session = await connect(MqttSettings(LOOPBACK, broker.port, **settings), None, view.see)
    view.session = session
    try:
        await session.subscribe(["#"])
        yield view
    finally:
        session.close()


class Bridge:
    """This environment's Daemon, as a context manager that fails if it logs a traceback."""

    def __init__(self, folder, settings):
        self.process = Daemon(folder, settings, COMMAND)
        self.settings, self.path = settings, self.process.config_path

    @property
    def log(self):
        return self.process.log

    def write(self):
        self.process.write()

    async def start(self, *flags, **popen):
        self.write()
        self.process.spawn(*flags, **{"cwd": None} | popen)

    async def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        self.process.send_signal(how)
        return await self.process.wait()

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop(signal.SIGKILL)
        assert "Traceback" not in self.log, self.log


async def command(*arguments, **popen):
    """Run the installed command to its end, and return a CompletedProcess with text."""
    return await asyncio.to_thread(
        subprocess.run,
        [COMMAND, *map(str, arguments)],
        **{"capture_output": True, "text": True, "timeout": 100, "stdin": subprocess.DEVNULL}
        | popen,
    )


@asynccontextmanager
async def real_site(folder, broker, serve=serve_tcp, faults=None, mqtt=None, **devices):
    """Simulators on a served line, and the bridge as a process. Devices are given as for Site.

    Yields a View, with `bridge` and `line`, once every device is online.
    """
    pairs = {k: v if isinstance(v, tuple) else (v, {}) for k, v in devices.items()}
    line = VirtualLine([simulator for simulator, _ in pairs.values()], faults)
    entries = {name: entry(simulator, **keys) for name, (simulator, keys) in pairs.items()}
    async with serve(line) as port, subscriber(broker) as view:
        settings = {
            "mqtt": {"server": broker.server, **(mqtt or {})},
            "timezone": "UTC",
            "lines": {"yard": {"port": port, "devices": entries}},
        }
        async with Bridge(folder, settings) as view.bridge:
            view.line = line
            await view.until(lambda: all(map(view.online, ["bridge", *entries])))
            yield view
