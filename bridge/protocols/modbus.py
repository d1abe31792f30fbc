"""Modbus RTU, as far as the bridge speaks it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, partial

from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.bit_message import (
    ReadCoilsRequest,
    ReadDiscreteInputsRequest,
    WriteMultipleCoilsRequest,
    WriteSingleCoilRequest,
)
from pymodbus.pdu.mei_message import ReadDeviceInformationRequest, ReadDeviceInformationResponse
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadInputRegistersRequest,
    WriteMultipleRegistersRequest,
    WriteSingleRegisterRequest,
)

from bridge.model import RefusalError
from bridge.protocols.protocol import Frame, Protocol, crc_addressees, has_crc
from bridge.protocols.request import Found, Request, T, find_frame, occurrences, unanswered

BROADCAST = 0
LARGEST_READ = 125
EXCEPTIONS = {
    1: "illegal function",
    2: "illegal address",
    3: "illegal value",
    4: "device failure",
}

WRITES = (5, 6, 8, 15, 16, 21, 22, 23)  # 8 can restart a device or silence it

_READS = re.compile(rb"(?=((.)[\x01-\x04]..\x00.)(..))", re.DOTALL)
_DECODER = DecodePDU(is_server=False)
_FRAMER = FramerRTU(_DECODER)


class Table(IntEnum):
    """A device's four tables, by the function that reads each."""

    COIL = 1
    DISCRETE_INPUT = 2
    HOLDING = 3
    INPUT = 4

    @property
    def bits(self) -> bool:
        return self <= Table.DISCRETE_INPUT

    def size(self, count: int) -> int:
        """Bytes of data in the reply to a read of this many."""
        return (count + 7) // 8 if self.bits else 2 * count


_READERS = {
    Table.COIL: ReadCoilsRequest,
    Table.DISCRETE_INPUT: ReadDiscreteInputsRequest,
    Table.HOLDING: ReadHoldingRegistersRequest,
    Table.INPUT: ReadInputRegistersRequest,
}


@dataclass(frozen=True)
class Registers:
    start: int
    count: int = 1

    @property
    def numbers(self) -> range:
        return range(self.start, self.start + self.count)


def signed(word: int) -> int:
    return word - 0x10000 if word & 0x8000 else word


def to_bytes(words: Sequence[int]) -> bytes:
    return b"".join(word.to_bytes(2) for word in words)


def to_words(data: bytes) -> list[int]:
    return [int.from_bytes(data[i : i + 2]) for i in range(0, len(data), 2)]


@lru_cache(maxsize=8192)
def read(address: int, registers: Registers, table: Table = Table.HOLDING) -> Request[list[int]]:
    """Bits come as 0 and 1."""
    pdu = _READERS[table](dev_id=address, address=registers.start, count=registers.count)
    size = table.size(registers.count)

    def take(reply: ModbusPDU) -> list[int]:
        return list(map(int, reply.bits[: registers.count]) if table.bits else reply.registers)

    return _request(pdu, bytes([address, table, size]), 5 + size, take)


def write(
    address: int, table: Table, start: int, values: Sequence[int], many: bool
) -> Request[None]:
    """Function 5, 6, 15 or 16. It expects a reply from unit 0 too, which Modbus TCP devices use."""
    pdu: ModbusPDU
    if table.bits:
        coils = WriteMultipleCoilsRequest if many else WriteSingleCoilRequest
        pdu = coils(dev_id=address, address=start, bits=[bool(value) for value in values])
    else:
        registers = WriteMultipleRegistersRequest if many else WriteSingleRegisterRequest
        pdu = registers(dev_id=address, address=start, registers=list(values))
    return _request(pdu, _FRAMER.buildFrame(pdu)[:6], 8, lambda _: None, write=True)


def write_one(address: int, register: int, value: int) -> Request[None]:
    pdu = WriteSingleRegisterRequest(address, address=register, registers=[value])
    return _write(pdu)


def write_many(address: int, start: int, values: Sequence[int]) -> Request[None]:
    return _write(WriteMultipleRegistersRequest(address, address=start, registers=list(values)))


def identify(address: int) -> Request[Mapping[int, bytes]]:
    """The basic objects of function 43."""
    pdu = ReadDeviceInformationRequest(read_code=1, dev_id=address)
    header = bytes([address, 0x2B, 0x0E, 1])

    def find(buffer: bytes) -> Found[Mapping[int, bytes]] | None:
        for start in occurrences(buffer, header):
            size = _identification_size(buffer[start:])
            if size and (frame := find_frame(buffer[start : start + size], header, size)):
                reply = _DECODER.decode(frame[1][1:])
                if isinstance(reply, ReadDeviceInformationResponse):
                    objects = {k: v for k, v in reply.information.items() if isinstance(v, bytes)}
                    return Found(start, start + size, objects)
        return _exception(buffer, header)

    return Request(_FRAMER.buildFrame(pdu), 64, find, header)


def _identification_size(frame: bytes) -> int | None:
    if len(frame) < 8 or not frame[7]:
        return None
    end = 8
    for _ in range(frame[7]):
        if end + 2 > len(frame):
            return None
        end += 2 + frame[end + 1]
    return end + 2


def _write(pdu: ModbusPDU) -> Request[None]:
    frame = _FRAMER.buildFrame(pdu)
    if pdu.dev_id == BROADCAST:
        return unanswered(frame)
    return _request(pdu, frame[:6], 8, lambda _: None, write=True)


def _request(
    pdu: ModbusPDU, header: bytes, size: int, take: Callable[[ModbusPDU], T], write: bool = False
) -> Request[T]:
    def find(buffer: bytes) -> Found[T] | None:
        if frame := find_frame(buffer, header, size):
            start, body = frame
            if (reply := _DECODER.decode(body[1:])) is not None:
                return Found(start, start + size, take(reply))
        return _exception(buffer, header)

    return Request(_FRAMER.buildFrame(pdu), size, find, header, write)


def _exception(buffer: bytes, header: bytes) -> Found[T] | None:
    frame = find_frame(buffer, bytes([header[0], header[1] | 0x80]), 5)
    if frame is None:
        return None
    start, (_, _, code) = frame
    meaning = EXCEPTIONS.get(code, "not a standard one")
    return Found(start, start + 5, RefusalError(f"Modbus exception {code} ({meaning})", code))


def _words(data: bytes) -> str:
    return " ".join(map(str, to_words(data)))


def read_request(data: bytes) -> Frame | None:
    first, second = int.from_bytes(data[2:4]), int.from_bytes(data[4:6])
    match tuple(data[:7]):
        case (address, 3, *_) if has_crc(data, 8):
            return Frame(8, address, f"read {second} from register {first}")
        case (address, 6, *_) if has_crc(data, 8):
            return Frame(8, address, f"write {second} to register {first}")
        case (address, 16, _, _, _, _, size) if has_crc(data, 9 + size):
            words = _words(data[7 : 7 + size])
            return Frame(9 + size, address, f"write {words} from register {first}")
        case (address, 43, *_) if has_crc(data, 7):
            return Frame(7, address, "read the identity")
    return None


def read_reply(data: bytes) -> Frame | None:
    match tuple(data[:8]):
        case (address, 3, size, *_) if has_crc(data, 5 + size):
            return Frame(5 + size, address, f"registers {_words(data[3 : 3 + size])}")
        case (address, 6 | 16, *_) if has_crc(data, 8):
            return Frame(8, address, f"written at register {int.from_bytes(data[2:4])}")
        case (address, function, code, *_) if function & 0x80 and has_crc(data, 5):
            return Frame(5, address, f"exception {code} to function {function & 0x7F}")
        case (address, 43, _, _, _, _, _, count):
            end, texts = 8, list[str]()
            while len(texts) < count and end + 2 <= len(data):
                start, end = end + 2, end + 2 + data[end + 1]
                texts.append(repr(data[start:end].decode("cp1251", "replace")))
            if has_crc(data, end + 2):
                return Frame(end + 2, address, f"identity {', '.join(texts)}")
    return None


def could_write(frame: bytes) -> bool:
    return has_crc(frame, len(frame), either_order=True) and frame[1] in WRITES


PROTOCOL = Protocol(
    "modbus",
    read_request,
    read_reply,
    could_write,
    partial(crc_addressees, _READS),
    crc_framed=True,
)
