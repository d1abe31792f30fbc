"""Child processes, and bounded waits for what they do."""

import asyncio
import inspect
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
LOOPBACK = "127.0.0.1"


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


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

    def spawn(self) -> None:
        with self.log_path.open("ab") as log:
            self._child = subprocess.Popen(
                self.command,
                cwd=self.log_path.parent,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    def require_running(self) -> None:
        if not self.running:
            raise RuntimeError(f"{self.command[0]} has ended:\n{self.log[-4000:]}")

    async def until_listening(self, port: int) -> None:
        def listening() -> bool:
            self.require_running()
            with socket.socket() as probe:
                return probe.connect_ex((LOOPBACK, port)) == 0

        await until(listening, f"{self.command[0]} to listen", timeout=120)

    async def stop(self, *, kill: bool = False) -> None:
        child, self._child = self._child, None
        if child is None:
            return
        try:
            if not kill:
                child.terminate()
                await until(lambda: child.poll() is not None, f"{self.command[0]} to stop")
        finally:
            child.kill()
            child.wait()
