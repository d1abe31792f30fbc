"""Writes a capture on a thread of its own, so that no poll waits for the disk or fails with it."""

import logging
import queue
import threading
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from bridge.capture.format import OPENING, encoded
from bridge.model import Json

log = logging.getLogger(__name__)

MOST_WAITING = 5000
CLOSE_LIMIT = 2.0
HEAD, TAIL = 1 / 8, 1 / 2  # what a full file keeps: the surveys at its start, and the latest


class CaptureFile:
    def __init__(self, path: Path, limit: int) -> None:
        self._path, self._limit = path, limit
        self._waiting: queue.Queue[tuple[float, Json] | None] = queue.Queue(MOST_WAITING)
        self._dropped = 0
        self._thread = threading.Thread(target=self._run, name="capture", daemon=True)
        self._thread.start()

    def put(self, time: float, members: Json) -> None:
        try:
            if self._dropped:
                note = f"{self._dropped} records are missing, as the disk was too slow"
                self._waiting.put_nowait((time, {"note": note}))
                self._dropped = 0
            self._waiting.put_nowait((time, members))
        except queue.Full:
            self._dropped += 1

    def close(self) -> None:
        if self._thread.is_alive():
            with suppress(queue.Full):
                self._waiting.put(None, timeout=CLOSE_LIMIT)
            self._thread.join(CLOSE_LIMIT)

    def _run(self) -> None:
        try:
            with self._path.open("a+b") as file:
                self._resume(file)
                self._write(file)
        except OSError as error:
            cause = error.strerror or error
            log.error("cannot capture in %s: %s; the bridge goes on without", self._path, cause)

    @staticmethod
    def _resume(file: BinaryIO) -> None:
        if size := file.tell():
            file.seek(0)
            if file.read(len(OPENING)) != OPENING:
                raise OSError("it holds something else")
            file.seek(size - 1)
            if file.read() != b"\n":
                file.write(b"\n")

    def _write(self, file: BinaryIO) -> None:
        start = b""
        for time, members in iter(self._waiting.get, None):
            row = encoded(time, members)
            if file.tell() + len(row) > self._limit:
                self._shorten(file, time, start)
            file.write(row)
            start = row if row.startswith(OPENING) else start
            if self._waiting.empty():
                file.flush()

    def _shorten(self, file: BinaryIO, time: float, start: bytes) -> None:
        """Drop the middle. The settings in force are kept, wherever they stood."""
        size = file.tell()
        file.seek(0)
        head = file.read(int(self._limit * HEAD)) + file.readline()
        file.seek(max(size - int(self._limit * TAIL), len(head)))
        file.readline()
        tail = file.read()
        file.truncate(len(head))
        file.seek(len(head))
        file.write(
            encoded(time, {"note": "the file was full, and older records were dropped here"})
        )
        file.write((b"" if start in head or start in tail else start) + tail)
