"""A client's request, as the bytes that follow its unit: what it asks, and how to pass it on."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from bridge.model import RefusalError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table
from bridge.protocols.protocol import has_crc
from bridge.protocols.request import Found, Request, crc16, find_frame, occurrences

ADDRESSES = 0x10000
LONGEST_REPLY = 256
IDENTITY_READS = {17: 1, 43: 4}  # by function, the size of the request


class Refusal(IntEnum):
    """The exception codes that the bridge itself gives."""

    ILLEGAL_FUNCTION = 1
    ILLEGAL_ADDRESS = 2
    ILLEGAL_VALUE = 3
    BUSY = 6
    NO_PATH = 0x0A
    NO_REPLY = 0x0B


@dataclass(frozen=True)
class Pdu:
    unit: int
    data: bytes
    table: Table | None  # None where it asks for the unit's identity
    span: range
    write: bool

    @property
    def function(self) -> int:
        return self.data[0]

    def request(self) -> Request[Any]:
        """A read of a table is the one that a driver would make, so that they share replies."""
        if self.table and not self.write:
            return modbus.read(self.unit, Registers(self.span.start, len(self.span)), self.table)
        body = bytes([self.unit]) + self.data
        # A write is acknowledged with its first fields, and a masked one with all of them.
        header = body[: 8 if self.function == 22 else 6] if self.write else body[:2]
        size = len(header) + 2 if self.write else None

        def find(buffer: bytes) -> Found[bytes] | None:
            return _find_reply(buffer, header, size) or modbus.find_exception(buffer, header)

        return Request(body + crc16(body), size or LONGEST_REPLY, find, header, self.write)

    def reply(self, answer: bytes | list[int]) -> bytes:
        if isinstance(answer, bytes):
            return answer
        if self.table and self.table.bits:
            number = sum(bit << place for place, bit in enumerate(answer))
            data = number.to_bytes(self.table.size(len(answer)), "little")
        else:
            data = modbus.to_bytes(answer)
        return bytes([self.function, len(data)]) + data


def exception(function: int, code: int) -> bytes:
    return bytes([function | 0x80, code])


def read_pdu(unit: int, data: bytes) -> Pdu:
    """Raises RefusalError, with the exception code, unless it is whole and safe to pass on."""
    function, start, count = data[0], int.from_bytes(data[1:3]), int.from_bytes(data[3:5])
    if function in IDENTITY_READS:
        _require(len(data) == IDENTITY_READS[function] and data[1:2] in (b"", b"\x0e"))
        return Pdu(unit, data, None, range(0), write=False)
    if function in tuple(Table):
        table = Table(function)
        _require(len(data) == 5 and 1 <= count <= (2000 if table.bits else modbus.LARGEST_READ))
    elif function == 5:
        _require(len(data) == 5 and count in (0, 0xFF00))
        table, count = Table.COIL, 1
    elif function in (6, 22):
        _require(len(data) == (5 if function == 6 else 7))
        table, count = Table.HOLDING, 1
    elif function in (15, 16):
        table = Table.COIL if function == 15 else Table.HOLDING
        _require(count > 0 and len(data) == 6 + table.size(count) and data[5] == table.size(count))
    else:
        raise RefusalError(f"function {function} is not passed on", Refusal.ILLEGAL_FUNCTION)
    if start + count > ADDRESSES:
        raise RefusalError("it runs past the last address", Refusal.ILLEGAL_ADDRESS)
    return Pdu(unit, data, table, range(start, start + count), write=function not in tuple(Table))


def _require(well_formed: bool) -> None:
    if not well_formed:
        raise RefusalError("the request is malformed", Refusal.ILLEGAL_VALUE)


def _find_reply(buffer: bytes, header: bytes, size: int | None) -> Found[bytes] | None:
    if size:
        frame = find_frame(buffer, header, size)
        return Found(frame[0], frame[0] + size, frame[1][1:]) if frame else None
    for start in occurrences(buffer, header):
        rest = buffer[start : start + LONGEST_REPLY]
        if (end := _identity_size(rest)) and has_crc(rest, end):
            return Found(start, start + end, rest[1 : end - 2])
    return None


def _identity_size(frame: bytes) -> int | None:
    if frame[1] == 43:
        return modbus.identification_size(frame)
    return 5 + frame[2] if len(frame) > 2 else None
