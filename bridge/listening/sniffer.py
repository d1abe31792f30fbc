"""Cuts a line's bytes into frames, by length and checksum, however the adapter has cut them."""

from collections import deque
from dataclasses import dataclass

from bridge.listening.exchange import Asked, Overheard, as_request
from bridge.listening.pairing import Pairing
from bridge.protocols.catalog import CRC_FRAMED, PADDING, PROTOCOLS

LONGEST_FRAME = 270
ABANDONED = 2.0  # seconds without a byte, after which the start of a frame is only noise


@dataclass(frozen=True)
class _Reply:
    protocol: str
    address: int | None
    frame: bytes


class Sniffer:
    """Has no clock of its own: each call says what time it is."""

    def __init__(self) -> None:
        self.framed = self.noise = 0  # bytes in frames, and other bytes that are not padding
        self._pairing = Pairing()
        self._buffer = b""
        self._arrivals: deque[tuple[int, float]] = deque()  # where each piece ends, and its time
        self._taken = 0  # bytes before the buffer

    def feed(self, data: bytes, now: float) -> list[Overheard]:
        """The exchanges that these bytes complete."""
        self._abandon(now)
        self._buffer += data
        self._arrivals.append((self._taken + len(self._buffer), now))
        self._cut(final=False)
        return self._finished()

    def tick(self, now: float) -> list[Overheard]:
        """The exchanges that time alone completes."""
        self._abandon(now)
        if not self._buffer.strip(PADDING):
            self._pairing.tick(now)
        return self._finished()

    def interrupt(self) -> list[Overheard]:
        """The port has been closed."""
        self._cut(final=True)
        self._pairing.interrupt()
        return self._finished()

    def _abandon(self, now: float) -> None:
        if self._buffer and now - self._arrivals[-1][1] >= ABANDONED:
            self._cut(final=True)

    def _finished(self) -> list[Overheard]:
        finished, self._pairing.finished = self._pairing.finished, []
        return finished

    def _cut(self, final: bool) -> None:
        at = 0
        while at < len(self._buffer):
            size = self._step(self._buffer[at : at + LONGEST_FRAME], final)
            if not size:
                break
            at += size
            self._taken += size
        self._buffer = self._buffer[at:]
        while self._arrivals and self._arrivals[0][0] <= self._taken:
            self._arrivals.popleft()

    def _step(self, data: bytes, final: bool) -> int:
        """Take in what the bytes open with, and return its size. 0 means to wait for more."""
        requests, replies, longest = _frames(data)
        if not requests and not replies:
            if longest > len(data) and not final:
                return 0
            self._pairing.noise(data[:1], self._time(1))
            self.noise += data[0] not in PADDING
            return 1
        asked = min(requests, key=lambda each: len(each.frame), default=None)
        awaited = self._awaited(replies)
        if not final and self._could_be_both(data, asked, awaited):
            return 0
        if awaited and asked and not self._is_reply(awaited, asked):
            return self._take(asked)
        frames: list[Asked | _Reply] = [*requests, *replies]
        return self._take(awaited or min(frames, key=lambda each: len(each.frame)))

    def _awaited(self, replies: list[_Reply]) -> _Reply | None:
        for reply in replies:
            if self._pairing.awaits(reply.protocol, reply.frame, self._time(len(reply.frame))):
                return reply
        return None

    def _could_be_both(self, data: bytes, asked: Asked | None, awaited: _Reply | None) -> bool:
        """Whether a zero as the next byte would make a request of the reply, or the reverse."""
        found = awaited or asked
        if not found or len(found.frame) < len(data) or found.protocol not in CRC_FRAMED:
            return False
        longer = data + b"\0"
        if awaited:
            return len(longer) <= 8 and as_request(found.protocol, longer) is not None
        reply = PROTOCOLS[found.protocol].read_reply(longer)
        return reply is not None and self._pairing.awaits(
            found.protocol, longer, self._time(len(data))
        )

    def _is_reply(self, awaited: _Reply, asked: Asked) -> bool:
        """For bytes that are both. Some writes are acknowledged by a copy."""
        if asked.question.write and asked.frame == awaited.frame:
            return True
        if abs(len(asked.frame) - len(awaited.frame)) > 1 or asked.protocol != awaited.protocol:
            return True  # its start is a request only by chance
        return self._pairing.is_really_reply(asked, self._time(len(awaited.frame)))

    def _take(self, found: Asked | _Reply) -> int:
        size = len(found.frame)
        if isinstance(found, Asked):
            self._pairing.request(found, self._time(size))
        else:
            self._pairing.reply(found.protocol, found.address, found.frame, self._time(size))
        self.framed += size
        return size

    def _time(self, size: int) -> float:
        """When the last of the next `size` bytes arrived."""
        return next(time for end, time in self._arrivals if end >= self._taken + size)


def _frames(data: bytes) -> tuple[list[Asked], list[_Reply], int]:
    """The requests and replies that the bytes open with, and the size that one could reach."""
    requests, replies, longest = [], [], 0
    for name, protocol in PROTOCOLS.items():
        if size := protocol.longest(data):
            longest = max(longest, min(size, LONGEST_FRAME))
            request = protocol.read_request(data)
            if request and (asked := as_request(name, data[: request.size])):
                requests.append(asked)
            if reply := protocol.read_reply(data):
                replies.append(_Reply(name, reply.address, data[: reply.size]))
    return requests, replies, longest
