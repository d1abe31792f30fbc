"""A capture is a file of JSON lines, each with a `time` and one of the kinds below."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bridge.model import Framing, Json, Parity

FORMAT = 1
OPENING = b'{"capture":'  # of the file, and of each start or reload in it
LONGEST_RECORD = 4 << 20
LATEST = 253_402_000_000  # the end of the year 9999


class CaptureError(Exception):
    """The file cannot be read as a capture."""


@dataclass(frozen=True)
class Start:
    time: float
    version: str
    settings: Json  # `timezone` and `lines` of the configuration, and nothing of the broker
    devices: dict[tuple[str, str, int], str]  # their ids, by line, protocol and address


@dataclass(frozen=True)
class Sent:
    time: float
    line: str
    data: bytes
    framing: Framing


@dataclass(frozen=True)
class Received:
    time: float
    line: str
    data: bytes


@dataclass(frozen=True)
class Note:
    """The port has opened or failed, or, with no line, records are missing here."""

    time: float
    line: str
    text: str


Record = Start | Sent | Received | Note


def encoded(time: float, members: Json) -> bytes:
    first = {"capture": FORMAT} if "settings" in members else {}
    record = first | {"time": round(time, 4)} | members
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"


def read(path: Path) -> Iterator[Record]:
    """Raises CaptureError. A record that a kill or a full disk cut short becomes a note."""
    try:
        with path.open("rb") as file:
            rows = iter(lambda: file.readline(LONGEST_RECORD), b"")
            first = next(rows, b"").removeprefix(b"\xef\xbb\xbf")
            if not first.startswith(OPENING):
                raise CaptureError(f"{path} is not a capture; `run --capture FILE` makes one")
            record = _record(first, f"{path}:1")
            yield record
            for number, row in enumerate(rows, 2):
                if row.rstrip().endswith(b"}"):
                    record = _record(row, f"{path}:{number}")
                    yield record
                elif row.strip():
                    yield Note(record.time, "", f"line {number} of the file is cut short")
    except OSError as error:
        raise CaptureError(f"cannot read {path}: {error.strerror}") from None


def _record(row: bytes, place: str) -> Record:
    try:
        return _parsed(json.loads(row), place)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise CaptureError(f"{place}: this is not a record of a capture") from None


def _parsed(record: Any, place: str) -> Record:
    if record.get("capture", FORMAT) != FORMAT:
        raise CaptureError(f"{place}: a newer release wrote this capture; upgrade to read it")
    time, line = float(record["time"]), str(record.get("line", ""))
    if not (math.isfinite(time) and 0 <= time < LATEST):
        raise ValueError(time)
    if "settings" in record:
        devices = {
            (name, str(keys["protocol"]), int(keys["address"])): device
            for name, settings in record["settings"]["lines"].items()
            for device, keys in settings["devices"].items()
        }
        return Start(time, str(record["version"]), record["settings"], devices)
    if "sent" in record:
        stopbits = int(record.get("stopbits", 1))
        framing = Framing(int(record["baudrate"]), Parity(record["parity"]), stopbits)
        return Sent(time, line, bytes.fromhex(record["sent"]), framing)
    if "received" in record:
        return Received(time, line, bytes.fromhex(record["received"]))
    return Note(time, line, str(record["note"]))
