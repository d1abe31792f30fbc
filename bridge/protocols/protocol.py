"""What the rest of the bridge may ask of a protocol, whoever sent the frame."""

import re
from collections.abc import Callable, Iterable, Iterator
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
class Protocol:
    name: str
    read_request: Reader
    read_reply: Reader
    could_write: Callable[[bytes], bool]
    """Whether its devices could take a frame, of any protocol, for a write."""
    addressees: Callable[[bytes], Iterable[int]] = lambda _: ()
    """The addresses to which these bytes hold a well-formed read."""
    least_gap: float = 0.0  # of silence before a request, where 3.5 characters are not enough
    crc_framed: bool = False  # opens with the address, and closes with the Modbus CRC


def has_crc(data: bytes, size: int, either_order: bool = False) -> bool:
    """Whether the first `size` bytes end in their own CRC."""
    if len(data) < size:
        return False
    crc, found = crc16(data[: size - 2]), data[size - 2 : size]
    return found == crc or (either_order and found == crc[::-1])


def crc_addressees(reads: re.Pattern[bytes], traffic: bytes) -> Iterator[int]:
    """`reads` captures a frame's body, its address and its CRC."""
    return (read[2][0] for read in reads.finditer(traffic) if crc16(read[1]) == read[3])
