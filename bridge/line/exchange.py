"""One request, and the search for its reply."""

from typing import Generic

from bridge.protocols.request import Found, Request, T

LONGEST = 1024  # bytes kept: the longest request and reply, and some noise
PADDING = b"\x00\xff"  # what a line delivers as its drivers turn on and off


class Exchange(Generic[T]):
    def __init__(self, request: Request[T], may_echo: bool) -> None:
        self.request = request
        self.found: Found[T] | None = None
        self._may_echo = may_echo
        self._buffer = b""
        self._skipped = 0

    def feed(self, data: bytes) -> None:
        self._buffer += data
        if self.found:
            self._buffer = self._buffer[: self._skipped + self.found.end + LONGEST]
            return
        self._buffer = self._buffer[-LONGEST:]
        # An echo can pass for a reply: that of a Modbus function 6 write is its acknowledgement,
        # and any frame with a CRC is a valid longer one once a stray zero follows it.
        echo = self._buffer.find(self.request.frame) if self._may_echo else -1
        self._skipped = echo + len(self.request.frame) if echo >= 0 else 0
        self.found = self.request.find(self._buffer[self._skipped :])

    @property
    def echoed(self) -> bool:
        """Whether the reply left room for an echo before it, intact or not."""
        return self._skipped + (self.found.start if self.found else 0) >= len(self.request.frame)

    @property
    def rest(self) -> bytes:
        """What came besides the echo and the reply."""
        rest = self._buffer[self._skipped :]
        if self.found:
            return rest[: self.found.start] + rest[self.found.end :]
        return rest.replace(self.request.frame, b"", 1)

    @property
    def doubled(self) -> bool:
        if self.found is None:
            return False
        return self.request.find(self._buffer[self._skipped + self.found.end :]) is not None
