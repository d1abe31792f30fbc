"""A port that answers from a capture, so that a report from a real line can become a test."""

import asyncio
import math
from collections import defaultdict, deque
from collections.abc import Iterable

from bridge.capture.format import Received, Record, Sent
from bridge.line.port import Listener, Port
from bridge.model import Framing
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.request import crc16

Answer = list[tuple[float, bytes]]  # each piece, with its delay after the request


class Replay:
    """An opener, and the port that it opens.

    Each request gets whatever followed the same bytes in the capture, in the same pieces and
    after the same delays. Its answers come in their order, and the last one stands for good.
    So a driver may ask in another order, or more often, than when the capture was made.
    It may also group its Modbus reads anew, as long as the capture holds each register.
    """

    def __init__(self, records: Iterable[Record], line: str) -> None:
        self.unknown: set[bytes] = set()  # requests that the capture does not hold
        self._answers: dict[bytes, deque[Answer]] = defaultdict(deque)
        self._words: dict[tuple[int, int], int] = {}  # by address and register
        self._delays: dict[int, float] = {}
        self._listener: Listener | None = None
        asked, answer = 0.0, Answer()
        for record in records:
            if isinstance(record, Sent) and record.line == line:
                asked, answer = record.time, []
                self._answers[record.data].append(answer)
            elif isinstance(record, Received) and record.line == line:
                answer.append((record.time - asked, record.data))
        for frame, answers in self._answers.items():
            self._learn(frame, answers)
            if answers[-1] is answer and len(answers) > 1:
                answers.pop()  # the end of the capture may have cut it short

    async def __call__(self, listener: Listener) -> Port:
        self._listener = listener
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        if answers := self._answers.get(frame):
            self._deliver(answers.popleft() if len(answers) > 1 else answers[0], 0.0)
        elif answer := self._assembled(frame):
            self._deliver(answer, 0.0)
        else:
            self.unknown.add(frame)

    def close(self) -> None:
        self._listener = None

    def _learn(self, frame: bytes, answers: Iterable[Answer]) -> None:
        if not (registers := _modbus_read(frame)):
            return
        address = frame[0]
        for answer in answers:
            heard = b"".join(data for _, data in answer).replace(frame, b"", 1)
            found = modbus.read(address, registers).find(heard)
            if found and isinstance(found.answer, list):
                places = ((address, number) for number in registers.numbers)
                self._words.update(zip(places, found.answer, strict=True))
                self._delays[address] = min(answer[-1][0], self._delays.get(address, math.inf))

    def _assembled(self, frame: bytes) -> Answer:
        registers = _modbus_read(frame)
        places = [(frame[0], number) for number in registers.numbers] if registers else []
        if not places or not all(place in self._words for place in places):
            return []
        data = modbus.to_bytes([self._words[place] for place in places])
        body = frame[:2] + bytes([len(data)]) + data
        return [(self._delays[frame[0]], body + crc16(body))]

    def _deliver(self, pieces: Answer, elapsed: float, data: bytes = b"") -> None:
        if data and self._listener:
            self._listener.received(data)
        if pieces:
            (delay, data), *rest = pieces
            asyncio.get_running_loop().call_later(delay - elapsed, self._deliver, rest, delay, data)


def _modbus_read(frame: bytes) -> Registers | None:
    if len(frame) != 8 or frame[1] != 3 or crc16(frame[:6]) != frame[6:]:
        return None
    registers = Registers(*modbus.to_words(frame[2:6]))
    return registers if 0 < registers.count <= modbus.LARGEST_READ else None
