"""Keeps a second process out of a data folder."""

import fcntl
import os
from pathlib import Path

from bridge.model import StoreError


def lock_folder(folder: Path) -> int:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise StoreError(f"cannot use {folder} as `data_dir`: {error.strerror}") from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise StoreError(
            f"another process is using {folder}; stop it, or give this one its own `data_dir`"
        ) from None
    return descriptor
