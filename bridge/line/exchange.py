"""One request, and the search for its reply."""

from typing import Generic

from bridge.protocols.request import Found, Request, T

LONGEST = 1024  # bytes kept: the longest request and reply, and some noise


class Exchange(Generic[T]):
    def __init__(self, request: Request[T], may_echo: bool) -> None:
        self.request = request
        self.found: Found[T] | None = None
        self.cut_short = False  # it was given up for a `stop`, while its reply could still come
        self._may_echo = may_echo
        self._buffer = b""
        self._skipped = 0

    def feed(self, data: bytes) -> None:
        self._buffer += data
        if self.found:
            self._buffer = self._buffer[: self._skipped + self.found.end + LONGEST]
            return
        buffer = self._buffer = self._buffer[-LONGEST:]
        # An echo can pass for a reply: that of a Modbus function 6 write is its acknowledgement,
        # and any frame with a CRC is a valid longer one once a stray zero follows it.
        frame = self.request.frame
        echo = buffer.find(frame) if self._may_echo else -1
        self._skipped = echo + len(frame) if echo >= 0 else 0
        found = self.request.find(buffer[self._skipped :])
        # So can a piece of it: one in 256 reads of a register from 512 to 767 starts with a reply.
        if found and self._may_echo and echo < 0 and buffer[found.start : found.end] in frame:
            self._skipped = found.end
            found = self.request.find(buffer[self._skipped :])
        self.found = found

    @property
    def missing(self) -> int:
        """Bytes that a reply which has begun still lacks; 0 if that is not known."""
        header = self.request.header
        start = self._buffer.find(header, self._skipped) if header else -1
        return 0 if start < 0 else max(start + self.request.reply_size - len(self._buffer), 0)

    @property
    def echoed(self) -> bool | None:
        """Whether an echo came before the reply; None if what came there may be a damaged one."""
        before = self._skipped + (self.found.start if self.found else 0)
        if before < len(self.request.frame):
            return False
        return self.request.frame in self._buffer[:before] or None

    @property
    def holds_echo(self) -> bool:
        return self.request.frame in self._buffer

    @property
    def rest(self) -> bytes:
        """What came besides the echo and the reply."""
        rest = self._buffer[self._skipped :]
        if self.found:
            rest = rest[: self.found.start] + rest[self.found.end :]
        return rest.replace(self.request.frame, b"", 1)

    @property
    def doubled(self) -> bool:
        tail = self._buffer[self._skipped + self.found.end :] if self.found else b""
        return bool(tail and self.request.find(tail))
