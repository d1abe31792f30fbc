"""Modbus TCP's envelope: a header in place of the address and the CRC."""

import struct
from typing import NamedTuple

HEADER = struct.Struct(">HHHB")  # transaction, protocol, the size of the rest, unit
LONGEST_FRAME = 260


class NotModbusTcpError(ValueError):
    """The stream cannot be cut into messages any more."""


class Message(NamedTuple):
    transaction: int
    unit: int
    data: bytes  # from the function code on

    def encoded(self) -> bytes:
        return HEADER.pack(self.transaction, 0, len(self.data) + 1, self.unit) + self.data


class MessageReader:
    """Cuts one connection's bytes into messages."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next(self) -> Message | None:
        """None until a whole one has come. Raises NotModbusTcpError."""
        if len(self._buffer) < HEADER.size:
            return None
        transaction, protocol, size, unit = HEADER.unpack_from(self._buffer)
        end = HEADER.size - 1 + size
        if protocol or not HEADER.size < end <= LONGEST_FRAME:
            raise NotModbusTcpError
        if len(self._buffer) < end:
            return None
        data = bytes(self._buffer[HEADER.size : end])
        del self._buffer[:end]
        return Message(transaction, unit, data)
