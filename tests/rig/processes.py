"""Mosquitto and the installed bridge as child processes, and bounded waits for what they do.

Home Assistant's environment imports this too, so it needs none of the daemon's dependencies.
"""

import asyncio
import inspect
import os
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / ".venv/bin/rs485-bridge"
LOOPBACK = "127.0.0.1"


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


async def until(condition: Callable[[], Any], what: str = "", timeout: float = 60) -> Any:
    """The first true result of `condition`, which may be async, or may assert."""
    deadline, pause = time.monotonic() + timeout, 0.001
    while True:
        failure = None
        try:
            result = condition()
            if result := await result if inspect.isawaitable(result) else result:
                return result
        except AssertionError as error:
            failure = error
        if time.monotonic() > deadline:
            reason = f"waited {timeout} s for {what or condition.__name__}. {failure or ''}"
            raise TimeoutError(reason) from failure
        await asyncio.sleep(pause := min(2 * pause, 0.2))


class Process:
    """A program that can be stopped and started again, with all its output in one log."""

    def __init__(self, command: list[str | Path], log: Path) -> None:
        self.command = command
        self.log_path = log
        self._child: subprocess.Popen[bytes] | None = None

    @property
    def log(self) -> str:
        return self.log_path.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.poll() is None

    @property
    def pid(self) -> int:
        assert self._child, "it is not running"
        return self._child.pid

    def spawn(self, *flags: str, **popen: Any) -> None:
        with self.log_path.open("ab") as log:
            usual = {"cwd": self.log_path.parent, "stdin": subprocess.DEVNULL}
            self._child = subprocess.Popen(
                [*self.command, *flags], stdout=log, stderr=log, **usual | popen
            )

    def require_running(self) -> None:
        if not self.running:
            raise RuntimeError(f"{self.command[0]} has ended:\n{self.log[-4000:]}")

    async def until_listening(self, port: int) -> None:
        def listening() -> bool:
            self.require_running()
            return listens(port)

        await until(listening, f"{self.command[0]} to listen", timeout=120)

    def send_signal(self, number: int) -> None:
        assert self._child, "it has not been started"
        self._child.send_signal(number)

    def kill(self) -> None:
        if self._child:
            self._child.kill()
            self._child.wait()

    async def wait(self) -> int:
        """Its exit status."""
        assert self._child, "it has not been started"
        await until(lambda: not self.running, f"{self.command[0]} to end")
        return self._child.returncode

    async def stop(self, *, kill: bool = False) -> None:
        try:
            if self.running and not kill:
                self.send_signal(signal.SIGTERM)
                await self.wait()
        finally:
            self.kill()


class Broker(Process):
    """Mosquitto on loopback. It keeps nothing on disk, so a restart loses the retained messages.

    `settings` are lines of mosquitto.conf, after those of the listener.
    """

    def __init__(self, folder: Path, settings: str = "allow_anonymous true") -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin")
        assert program, "Mosquitto is not installed; scripts/test installs it"
        self.port = free_port()
        self.server = f"mqtt://{LOOPBACK}:{self.port}"
        self.config_path = folder / f"mosquitto-{self.port}.conf"
        # As root it would otherwise become a user that cannot read the test's files.
        self.config_path.write_text(
            f"user root\nset_tcp_nodelay true\nlistener {self.port} {LOOPBACK}\n{settings}\n"
        )
        super().__init__([program, "-c", self.config_path], self.config_path.with_suffix(".log"))

    def launch(self) -> None:
        """Blocks until it listens, which takes a few milliseconds."""
        self.spawn()
        deadline = time.monotonic() + 20
        while not listens(self.port):
            self.require_running()
            assert time.monotonic() < deadline, "Mosquitto does not listen"
            time.sleep(0.005)

    async def start(self) -> None:
        self.launch()


class Daemon(Process):
    """`rs485-bridge run`. `config` may be changed between a stop and the next start."""

    def __init__(self, folder: Path, config: dict[str, Any], program: str | Path = PROGRAM) -> None:
        self.config = config
        self.config_path = folder / "config.yaml"
        super().__init__([program, "run", self.config_path], folder / "bridge.log")

    def write(self) -> None:
        text = yaml.safe_dump(self.config, allow_unicode=True, sort_keys=False)
        self.config_path.write_text(text, encoding="utf-8")

    async def start(self) -> None:
        self.write()
        self.spawn()
