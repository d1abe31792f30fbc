"""A broker on loopback for the demo: Mosquitto if it is installed, and otherwise amqtt."""

import asyncio
import importlib.util
import os
import shutil
import socket
import subprocess
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

LOOPBACK = "127.0.0.1"
START_LIMIT = 15.0
STOP_LIMIT = 8.0
AMQTT = """
import asyncio, sys
from amqtt.broker import Broker

async def main():
    await Broker({
        "listeners": {"default": {"type": "tcp", "bind": sys.argv[1]}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }).start()
    await asyncio.Event().wait()

asyncio.run(main())
"""


def mosquitto() -> str | None:
    return shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")


def free_port(wanted: int = 0) -> int:
    """`wanted` if nothing listens there, or else any."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, wanted))
        except OSError:
            probe.bind((LOOPBACK, 0))
        port: int = probe.getsockname()[1]
    return port


@asynccontextmanager
async def child(*command: str, log: Path) -> AsyncIterator[asyncio.subprocess.Process]:
    """A process that Ctrl-C does not reach, so that it can be stopped in its turn."""
    with log.open("ab") as output:
        process = await asyncio.create_subprocess_exec(
            *command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, process_group=0
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
            try:
                await asyncio.wait_for(process.wait(), STOP_LIMIT)
            except TimeoutError:
                process.kill()


@asynccontextmanager
async def local_broker(port: int, folder: Path) -> AsyncIterator[None]:
    """Raises OSError if there is none to start, or it does not start."""
    if program := mosquitto():
        settings = folder / "mosquitto.conf"
        settings.write_text(
            f"listener {port} {LOOPBACK}\nallow_anonymous true\nset_tcp_nodelay true\n"
        )
        command = [program, "-c", str(settings)]
    elif importlib.util.find_spec("amqtt"):
        command = [sys.executable, "-c", AMQTT, f"{LOOPBACK}:{port}"]
    else:
        raise OSError("the demo needs a broker: install Mosquitto, or the bridge's extra [demo]")
    log = folder / "broker.log"
    async with child(*command, log=log) as process:
        deadline = asyncio.get_running_loop().time() + START_LIMIT
        while not _listening(port):
            if process.returncode is not None or asyncio.get_running_loop().time() > deadline:
                raise OSError(f"the broker did not start: {log.read_text()[-500:]}")
            await asyncio.sleep(0.02)
        yield


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
