"""Explains a capture frame by frame: each request, and then whatever came before the next."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from bridge.capture.format import Note, Received, Record, Sent, Start
from bridge.model import Parity
from bridge.protocols.catalog import PROTOCOLS
from bridge.protocols.protocol import Frame

LONGEST_FRAME = 300
LONGEST_UNDECODED = 4096  # bytes, on a line that never pauses


@dataclass(frozen=True)
class Row:
    time: float
    line: str
    mark: str  # > sent, < received, or a space for a remark
    text: str
    data: bytes = b""


@dataclass
class _Line:
    name: str
    request: Sent | None = None
    protocol: str = ""
    address: int | None = None
    pieces: list[Received] = field(default_factory=list)
    echoes: bool = False


class Transcript:
    def __init__(self) -> None:
        self._devices: dict[tuple[str, str, int], str] = {}
        self._lines: dict[str, _Line] = {}

    def rows(self, records: Iterable[Record]) -> Iterator[Row]:
        for record in records:
            if isinstance(record, Start):
                yield from self._finish()
                self._devices = record.devices
                devices = ", ".join(record.devices.values())
                yield Row(record.time, "", " ", f"RS-485 Bridge {record.version}: {devices}")
            elif record.line:
                yield from self._step(
                    self._lines.setdefault(record.line, _Line(record.line)), record
                )
            elif isinstance(record, Note):
                yield from self._finish()
                yield Row(record.time, "", " ", record.text)
        yield from self._finish()

    def _finish(self) -> Iterator[Row]:
        for line in self._lines.values():
            yield from self._heard(line)

    def _step(self, line: _Line, record: Sent | Received | Note) -> Iterator[Row]:
        if isinstance(record, Received):
            line.pieces.append(record)
            if sum(len(piece.data) for piece in line.pieces) > LONGEST_UNDECODED:
                yield from self._heard(line)
        elif isinstance(record, Note):
            yield from self._heard(line)
            yield Row(record.time, line.name, " ", record.text)
        else:
            yield from self._heard(line, over=True)
            yield self._asked(line, record)

    def _asked(self, line: _Line, sent: Sent) -> Row:
        line.request, line.protocol, line.address = sent, "", None
        text = "not a request of any protocol"
        for protocol in PROTOCOLS:
            read = PROTOCOLS[protocol].read_request
            fits = (protocol == "kontakt1") == (sent.framing.parity is Parity.NINTH_BIT)
            if fits and (frame := read(sent.data)) and frame.size == len(sent.data):
                line.protocol, line.address = protocol, frame.address
                text = f"{self._who(line, protocol, frame)}, {sent.framing}: {frame.meaning}"
                break
        return Row(sent.time, line.name, ">", text, sent.data)

    def _heard(self, line: _Line, over: bool = False) -> Iterator[Row]:
        """`over` means that the bridge has given up waiting."""
        request, pieces, line.request, line.pieces = line.request, line.pieces, None, []
        data = b"".join(piece.data for piece in pieces)
        ends = list(accumulate(len(piece.data) for piece in pieces))

        def row(start: int, end: int, text: str) -> Row:
            return Row(pieces[bisect_left(ends, end)].time, line.name, "<", text, data[start:end])

        echo = self._echo(line, request, data) if request and request.data else -1
        told, at, answered = 0, 0, False
        while at < len(data):
            if request and at == echo:
                size, text = len(request.data), "the adapter's echo"
            elif found := self._frame(line, data[at : echo if at < echo else at + LONGEST_FRAME]):
                protocol, frame, is_reply = found
                size, text = frame.size, f"{self._who(line, protocol, frame)}: {frame.meaning}"
                ours = protocol == line.protocol and frame.address in (line.address, None)
                if not is_reply:
                    text = f"another master asks {text}"
                elif request and ours and not answered:
                    answered = True
                    delay = pieces[bisect_left(ends, at + size)].time - request.time
                    text += f" (after {1000 * delay:.0f} ms)"
                else:
                    text = f"out of turn, {text}"
            else:
                at += 1
                continue
            if told < at:
                yield row(told, at, _stray(data[told:at]))
            yield row(at, at + size, text)
            told = at = at + size
        if told < at:
            yield row(told, at, _stray(data[told:]))
        if request and over and not answered:
            yield Row(pieces[-1].time if pieces else request.time, line.name, " ", "no reply")

    @staticmethod
    def _echo(line: _Line, request: Sent, data: bytes) -> int:
        """Where the echo is, or -1. A Modbus function 6 write equals its acknowledgement."""
        copies = data.count(request.data)
        if line.protocol != "modbus" or request.data[1] != 6 or copies > 1:
            line.echoes = copies > 0
        return data.find(request.data) if line.echoes else -1

    @staticmethod
    def _frame(line: _Line, data: bytes) -> tuple[str, Frame, bool] | None:
        """Its protocol, the frame, and whether it is a reply. The expected kind goes first."""
        for protocol in sorted(PROTOCOLS, key=lambda protocol: protocol != line.protocol):
            request, reply = PROTOCOLS[protocol].read_request, PROTOCOLS[protocol].read_reply
            for read in (reply, request):
                if frame := read(data):
                    return protocol, frame, read is reply
        return None

    def _who(self, line: _Line, protocol: str, frame: Frame) -> str:
        address = (
            line.address if frame.address is None and protocol == line.protocol else frame.address
        )
        if address is None:
            return f"a {protocol} device"
        device = self._devices.get((line.name, protocol, address))
        return f"{device} ({protocol} {address})" if device else f"{protocol} {address}"


def _stray(data: bytes) -> str:
    return "noise, or a damaged frame" if data.strip(b"\x00\xff") else "stray bytes"
