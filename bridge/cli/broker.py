"""A broker on loopback for the demo: Mosquitto if it is installed, and otherwise amqtt."""

import asyncio
import importlib.util
import os
import shutil
import socket
import subprocess
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from bridge.loop import abandonable

LOOPBACK = "127.0.0.1"
START_LIMIT = 15.0
STOP_LIMIT = 8.0
WINDOWS = sys.platform == "win32"
INSTALLED = r"C:\Program Files\mosquitto" if WINDOWS else "/usr/sbin"
AMQTT = """
import asyncio, sys
from amqtt.broker import Broker

class Subscriptions(dict):
    # amqtt walks them while a client connects, and fails if another client changes them.
    def __iter__(self):
        return iter(list(self.keys()))

async def main():
    broker = Broker({
        "listeners": {"default": {"type": "tcp", "bind": sys.argv[1]}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    })
    broker._subscriptions = Subscriptions()
    await broker.start()
    await asyncio.Event().wait()

asyncio.run(main())
"""


def mosquitto() -> str | None:
    return shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}{os.pathsep}{INSTALLED}")


def free_port(wanted: int = 0) -> int:
    """`wanted` if nothing listens there, or else any."""
    with socket.socket() as probe:
        if not WINDOWS:  # where it would take a port that is in use
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, wanted))
        except OSError:
            probe.bind((LOOPBACK, 0))
        port: int = probe.getsockname()[1]
    return port


class Child:
    """A process that Ctrl-C does not reach, so that it can be stopped in its turn.

    It is not one of asyncio's, which the loop lacks on Windows.
    """

    def __init__(self, command: Sequence[str], log: Path) -> None:
        apart: dict[str, Any] = {"process_group": 0}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **apart
            )
        self.terminate, self.kill = self._process.terminate, self._process.kill

    @property
    def returncode(self) -> int | None:
        return self._process.poll()

    async def wait(self) -> int:
        return await abandonable(self._process.wait)


@asynccontextmanager
async def child(*command: str, log: Path) -> AsyncIterator[Child]:
    process = Child(command, log)
    try:
        yield process
    finally:
        process.terminate()
        try:
            await asyncio.wait_for(process.wait(), STOP_LIMIT)
        except TimeoutError:
            process.kill()


def end_of(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace")[-2000:]


@asynccontextmanager
async def local_broker(port: int, folder: Path) -> AsyncIterator[None]:
    """Raises OSError if there is none to start, or it does not start."""
    if program := mosquitto():
        settings = folder / "mosquitto.conf"
        settings.write_text(
            f"listener {port} {LOOPBACK}\nallow_anonymous true\nset_tcp_nodelay true\n",
            encoding="utf-8",
        )
        command = [program, "-c", str(settings)]
    elif importlib.util.find_spec("amqtt"):
        command = [sys.executable, "-c", AMQTT, f"{LOOPBACK}:{port}"]
    else:
        raise OSError("the demo needs a broker: install Mosquitto, or the bridge's extra [demo]")
    log = folder / "broker.log"
    async with child(*command, log=log) as process:
        deadline = asyncio.get_running_loop().time() + START_LIMIT
        while not accepts(port):
            if process.returncode is not None or asyncio.get_running_loop().time() > deadline:
                raise OSError(f"the broker did not start: {end_of(log)}")
            await asyncio.sleep(0.02)
        yield


def accepts(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.2)  # Windows takes two seconds to give up
        return probe.connect_ex((LOOPBACK, port)) == 0
