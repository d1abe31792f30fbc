"""A request: its bytes, and how to find its reply among whatever the line delivers."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from pymodbus.framer import FramerRTU

from bridge.model import RefusalError

T = TypeVar("T")


class BusyError(RefusalError):
    """The device has not taken the request, and asks for it again later."""


class UnreachableError(RefusalError):
    """A gateway's word that the device has not answered. It may still have acted."""


@dataclass(frozen=True)
class Found(Generic[T]):
    start: int
    end: int
    answer: T | RefusalError


@dataclass(frozen=True)
class Request(Generic[T]):
    frame: bytes
    reply_size: int  # of the longest reply; 0 where none comes
    find: Callable[[bytes], Found[T] | None]
    shape: Hashable  # equal for requests whose replies cannot be told apart
    write: bool = False  # changes something, so the line never sends it twice
    timeless: bool = False  # its shape has one answer, so a late reply is as good as a fresh one
    self_naming: bool = False  # its reply names all that was asked, so it is right whoever asked
    header: bytes = b""  # a reply that opens with this has exactly `reply_size` bytes
    alike: Callable[[T, T], bool] | None = None
    """Whether two answers bear each other out. Given where the checksum is too weak for noise."""

    @property
    def mistakable(self) -> bool:
        """Whether it is a read for whose answer the reply to another read could pass."""
        return not (self.write or self.timeless or self.self_naming)


def unanswered(frame: bytes) -> Request[None]:
    """A write that gets no reply."""
    return Request(frame, 0, lambda _: None, None, write=True)


def occurrences(buffer: bytes, header: bytes) -> Iterator[int]:
    start = buffer.find(header)
    while start >= 0:
        yield start
        start = buffer.find(header, start + 1)


def crc16(body: bytes) -> bytes:
    """The Modbus CRC, low byte first."""
    return FramerRTU.compute_CRC(body).to_bytes(2, "big")


def find_frame(
    buffer: bytes, header: bytes, size: int, checksum: Callable[[bytes], bytes] = crc16
) -> tuple[int, bytes] | None:
    """The start of the first whole frame with this header and size, and its checked bytes."""
    width = len(checksum(b""))
    for start in occurrences(buffer, header):
        end = start + size
        if end <= len(buffer):
            body = buffer[start : end - width]
            if checksum(body) == buffer[end - width : end]:
                return start, body
    return None
