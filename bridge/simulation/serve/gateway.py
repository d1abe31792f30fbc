"""One client of a served line: finds whole requests in its stream and puts them on the wire."""

import asyncio
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bridge.model import Framing, Parity
from bridge.simulation.envelopes import request_size
from bridge.simulation.line import VirtualLine
from bridge.simulation.modbus import MODBUS

PATIENCE = 0.5  # for the rest of a request; an RFC 2217 client pauses to change parity
SHORT_PATIENCE = 0.05  # where the CRC already fits, but the function gives no length
LONGEST_REQUEST = 300
LONGEST_BACKLOG = 10.0  # seconds of wire time; beyond it a gateway's buffer overflows


class Uart(NamedTuple):
    """The settings with which one byte is sent."""

    baudrate: int = 9600
    data_bits: int = 8
    parity: str = "none"  # or odd, even, mark, space
    stop_bits: float = 1


class _Piece(NamedTuple):
    time: float
    data: bytes
    uart: Uart | None


class Gateway:
    def __init__(
        self, line: VirtualLine, write: Callable[[bytes], None], hang_up: Callable[[], None]
    ) -> None:
        self._line = line
        self._write = write
        self._hang_up = hang_up
        self._pieces: list[_Piece] = []
        self._timer: asyncio.TimerHandle | None = None
        self.port = line.connect(self)

    def received(self, data: bytes) -> None:
        self._write(data)

    def lost(self, cause: str) -> None:
        self._hang_up()

    def close(self) -> None:
        self._stop_timer()
        self.port.close()

    def feed(self, data: bytes, uart: Uart | None = None) -> None:
        """Take bytes from the client. Without `uart`, their framing is not known."""
        loop = asyncio.get_running_loop()
        if self.port.hung:
            return
        self._stop_timer()
        self._pieces.append(_Piece(loop.time(), data, uart))
        while self._line.backlog < LONGEST_BACKLOG and self._send_next_request():
            pass
        if self._line.backlog >= LONGEST_BACKLOG:
            self._pieces.clear()
        stream = self._stream()
        if len(stream) > LONGEST_REQUEST:
            self._send(len(stream))
        elif stream:
            patience = SHORT_PATIENCE if MODBUS.intact(stream) else PATIENCE
            self._timer = loop.call_later(patience, self._send, len(stream))

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _stream(self) -> bytes:
        return b"".join(piece.data for piece in self._pieces)

    def _send_next_request(self) -> bool:
        """A request starts where a piece does. Whatever came before it goes out as it is."""
        stream, offset = self._stream(), 0
        for piece in self._pieces:
            if size := request_size(stream[offset:]):
                self._send(offset or size)
                return True
            offset += len(piece.data)
        return False

    def _send(self, size: int) -> None:
        pieces: list[_Piece] = []
        while size:
            piece = self._pieces.pop(0)
            if rest := piece.data[size:]:
                self._pieces.insert(0, piece._replace(data=rest))
            pieces.append(piece._replace(data=piece.data[:size]))
            size -= len(pieces[-1].data)
        uarts = [piece.uart for piece in pieces for _ in piece.data if piece.uart]
        framing = _framing(uarts) if uarts else None
        self._line.transmit(
            b"".join(piece.data for piece in pieces),
            framing or (Framing(uarts[0].baudrate) if uarts else None),
            arrived=(pieces[0].time, pieces[-1].time),
            legible=bool(framing or not uarts),
        )


def _framing(uarts: Sequence[Uart]) -> Framing | None:
    """The framing that these bytes add up to, if any."""
    first = uarts[0]
    if first.data_bits != 8 or first.stop_bits not in (1, 2) or first.parity == "space":
        return None
    marked = first.parity == "mark"
    rest = first._replace(parity="space") if marked else first
    if any(uart != rest for uart in uarts[1:]):
        return None
    parity = Parity.NINTH_BIT if marked else Parity(first.parity)
    return Framing(first.baudrate, parity, int(first.stop_bits))
