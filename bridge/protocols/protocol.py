"""What the rest of the bridge may ask of a protocol, whoever sent the frame."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass

from bridge.protocols.request import crc16


@dataclass(frozen=True)
class Frame:
    size: int
    address: int | None  # a loader's `>` names no sender
    meaning: str


Reader = Callable[[bytes], Frame | None]
"""Reads the frame that the bytes open with, if it is whole and intact."""


@dataclass(frozen=True)
class Question:
    """What another master's request asks, and how to know its reply among intact ones."""

    subject: Hashable  # equal for the requests to one device that read, or write, the same thing
    fits: Callable[[bytes], bool]
    refusal: Callable[[bytes], bool] = lambda _: False
    write: bool = False


@dataclass(frozen=True)
class Protocol:
    name: str
    read_request: Reader
    read_reply: Reader
    longest: Callable[[bytes], int]
    """The size that a frame can reach if it opens with these bytes, or 0 if none does."""
    question: Callable[[bytes], Question | None]
    """Takes a frame that `read_request` has read. None if no device would act on it."""
    could_write: Callable[[bytes], bool]
    """Whether its devices could take a frame, of any protocol, for a write."""
    addressees: Callable[[bytes], Iterable[int]] = lambda _: ()
    """The addresses to which these bytes hold a well-formed read."""
    least_gap: float = 0.0  # of silence before a request, where 3.5 characters are not enough
    crc_framed: bool = False  # opens with the address, and closes with the Modbus CRC
    everyone: int | None = None  # the address of a broadcast


def opens_with(*headers: bytes) -> Callable[[bytes], bool]:
    return lambda frame: frame.startswith(headers)


def has_crc(data: bytes, size: int, either_order: bool = False) -> bool:
    """Whether the first `size` bytes end in their own CRC."""
    if len(data) < size:
        return False
    crc, found = crc16(data[: size - 2]), data[size - 2 : size]
    return found == crc or (either_order and found == crc[::-1])


def crc_addressees(reads: re.Pattern[bytes], traffic: bytes) -> Iterator[int]:
    """`reads` captures a frame's body, its address and its CRC."""
    return (read[2][0] for read in reads.finditer(traffic) if crc16(read[1]) == read[3])
