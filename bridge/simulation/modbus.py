"""The server's side of Modbus RTU, shared by the three instruments that speak it."""

import struct
from collections.abc import Callable, Mapping, Sequence

from bridge.simulation.envelopes import Modbus

MODBUS = Modbus()

READ, WRITE_ONE, WRITE_MANY, IDENTIFY = 3, 6, 16, 43
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, FAILURE = 1, 2, 3, 4

Function = Callable[[bytes], bytes]
"""From a request's data to its reply's, both without address, function code and CRC."""


class RefusedError(Exception):
    """Becomes the protocol's error reply."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


def answer(frame: bytes, functions: Mapping[int, Function]) -> bytes | None:
    address, code = frame[:2]
    try:
        if code not in functions:
            raise RefusedError(ILLEGAL_FUNCTION)
        body = frame[:2] + functions[code](frame[2:-2])
    except RefusedError as refusal:
        body = bytes([address, code | 0x80, refusal.code])
    return None if address == Modbus.BROADCAST else MODBUS.seal(body)


def two_words(data: bytes, malformed: int = ILLEGAL_VALUE) -> tuple[int, int]:
    """The register and the count of a read, or the register and the value of a single write."""
    if len(data) != 4:
        raise RefusedError(malformed)
    return int.from_bytes(data[:2]), int.from_bytes(data[2:])


def written_words(data: bytes, malformed: int = ILLEGAL_VALUE) -> tuple[int, tuple[int, ...]]:
    """The first register and the values of a multiple write."""
    start, count = two_words(data[:4], malformed)
    if not 1 <= count <= 123 or len(data) != 5 + 2 * count or data[4] != 2 * count:
        raise RefusedError(malformed)
    return start, struct.unpack(f">{count}H", data[5:])


def read_reply(words: Sequence[int]) -> bytes:
    return struct.pack(f">B{len(words)}H", 2 * len(words), *words)
