"""Finds another program that has a serial port open, whether or not it has locked it."""

import os
from contextlib import suppress
from pathlib import Path

BUSY = "another process holds the port"
PROCESSES = Path("/proc")
LOCK_FILES = Path("/run/lock")  # where minicom, ser2net and the like note their ports


def is_pseudo_terminal(path: str) -> bool:
    return os.path.realpath(path).startswith("/dev/pts/")


def holder_of(path: str) -> str | None:
    """Its name and pid. Only root sees the open files of other users."""
    if not Path(path).is_char_device():
        return None
    port = Path(path).resolve()
    for process in PROCESSES.glob("[0-9]*"):
        if process.name != str(os.getpid()) and _holds(process, port):
            return _name(process)
    lock = LOCK_FILES / f"LCK..{port.name}"
    with suppress(OSError, ValueError, IndexError, OverflowError):
        pid = int(lock.read_bytes().split()[0])
        if pid > 0 and pid != os.getpid():
            with suppress(PermissionError):  # it runs, as another user
                os.kill(pid, 0)
            return f"{_name(PROCESSES / str(pid))}, says {lock}"
    return None


def _holds(process: Path, port: Path) -> bool:
    files = {}
    with suppress(OSError):
        for descriptor in (process / "fd").iterdir():
            with suppress(OSError):
                files[descriptor.readlink()] = descriptor
        if port not in files:
            return False
        if is_pseudo_terminal(str(port)):
            # Its maker, such as socat, holds both ends. A container has others of the same name.
            return not any(file.name == "ptmx" for file in files) and files[port].samefile(port)
        return files[port].stat().st_rdev == port.stat().st_rdev
    return False


def _name(process: Path) -> str:
    with suppress(OSError):
        name = (process / "comm").read_text(encoding="utf-8", errors="replace").strip()
        return f"{name}, pid {process.name}"
    return f"pid {process.name}"
