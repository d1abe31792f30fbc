"""A port that answers from a capture, so that a report from a real line can become a test."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Iterable

from bridge.capture.format import Received, Record, Sent
from bridge.line.port import Listener, Port
from bridge.model import Framing

Answer = list[tuple[float, bytes]]  # each piece, with its delay after the request


class Replay:
    """An opener, and the port that it opens.

    Each request gets whatever followed the same bytes in the capture, in the same pieces and
    after the same delays. Its answers come in their order, and the last one stands for good.
    So a driver may ask in another order, or more often, than when the capture was made.
    """

    def __init__(self, records: Iterable[Record], line: str) -> None:
        self.unknown: set[bytes] = set()  # requests that the capture does not hold
        self._answers: dict[bytes, deque[Answer]] = defaultdict(deque)
        self._listener: Listener | None = None
        asked, answer = 0.0, Answer()
        for record in records:
            if isinstance(record, Sent) and record.line == line:
                asked, answer = record.time, []
                self._answers[record.data].append(answer)
            elif isinstance(record, Received) and record.line == line:
                answer.append((record.time - asked, record.data))
        for answers in self._answers.values():
            if answers[-1] is answer and len(answers) > 1:
                answers.pop()  # the end of the capture may have cut it short

    async def __call__(self, listener: Listener) -> Port:
        self._listener = listener
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        if answers := self._answers.get(frame):
            self._deliver(answers.popleft() if len(answers) > 1 else answers[0], 0.0)
        else:
            self.unknown.add(frame)

    def close(self) -> None:
        self._listener = None

    def _deliver(self, pieces: Answer, elapsed: float, data: bytes = b"") -> None:
        if data and self._listener:
            self._listener.received(data)
        if pieces:
            (delay, data), *rest = pieces
            asyncio.get_running_loop().call_later(delay - elapsed, self._deliver, rest, delay, data)
