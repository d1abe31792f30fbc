"""Keeps a second process out of a data folder."""

import os
import sys
from pathlib import Path

from bridge.model import StoreError

if sys.platform == "win32":
    import msvcrt

    def _open(folder: Path) -> int:
        return os.open(folder / "lock", os.O_RDONLY | os.O_CREAT)  # a folder cannot be locked

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _open(folder: Path) -> int:
        return os.open(folder, os.O_RDONLY)

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def lock_folder(folder: Path) -> int:
    """The lock lasts until the descriptor is closed, or the process ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = _open(folder)
    except OSError as error:
        raise StoreError(f"cannot use {folder} as `data_dir`: {error.strerror}") from None
    try:
        _lock(descriptor)
    except OSError:
        os.close(descriptor)
        raise StoreError(
            f"another process is using {folder}; stop it, or give this one its own `data_dir`"
        ) from None
    return descriptor
