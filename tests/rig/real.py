"""Real parts on loopback: Mosquitto, and the installed command as a process."""

import asyncio
import signal
import socket
import subprocess
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import yaml

from bridge.cli.broker import LOOPBACK, free_port, mosquitto
from bridge.mqtt.connect import connect
from bridge.mqtt.session import MqttSettings
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_tcp
from tests.rig.site import entry
from tests.rig.view import View

COMMAND = str(Path(sys.executable).with_name("rs485-bridge"))


class Mosquitto:
    """Starts at once. `settings` are lines of mosquitto.conf, after those of the listener."""

    def __init__(self, folder, settings="allow_anonymous true"):
        assert mosquitto(), "Mosquitto is not installed; scripts/test installs it"
        self.port = free_port()
        self.server = f"mqtt://{LOOPBACK}:{self.port}"
        self._file = folder / f"mosquitto-{self.port}.conf"
        # As root it would otherwise become a user that cannot read the test's files.
        self._file.write_text(
            f"user root\nset_tcp_nodelay true\nlistener {self.port} {LOOPBACK}\n{settings}\n"
        )
        self.start()

    def start(self):
        log = self._file.with_suffix(".log")
        with log.open("ab") as output:
            self._process = subprocess.Popen([mosquitto(), "-c", self._file], stderr=output)
        deadline = time.monotonic() + 20
        while True:
            with socket.socket() as probe:
                if probe.connect_ex((LOOPBACK, self.port)) == 0:
                    return
            assert self._process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, "Mosquitto does not listen"
            time.sleep(0.01)

    def stop(self):
        """As in a power cut: no last will goes out, and nothing is retained."""
        self._process.kill()
        self._process.wait()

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
    """`rs485-bridge run` as a process, with its configuration and its log in `folder`."""

    def __init__(self, folder, settings):
        self.settings = settings
        self.path = folder / "config.yaml"
        self.process = None
        self._log = folder / "bridge.log"

    @property
    def log(self):
        return self._log.read_text()

    def write(self):
        self.path.write_text(yaml.safe_dump(self.settings, allow_unicode=True, sort_keys=False))

    async def start(self, *flags, **popen):
        self.write()
        with self._log.open("ab") as output:
            self.process = await asyncio.create_subprocess_exec(
                COMMAND, "run", self.path, *flags, stdout=output, stderr=output, **popen
            )

    async def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        if self.process.returncode is None:
            self.process.send_signal(how)
        return await asyncio.wait_for(self.process.wait(), 20)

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
