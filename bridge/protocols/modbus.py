"""Modbus RTU, as far as the bridge speaks it."""

import re
import struct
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
from bridge.protocols.protocol import Frame, Protocol, Question, crc_addressees, has_crc, opens_with
from bridge.protocols.request import (
    BusyError,
    Found,
    Request,
    T,
    UnreachableError,
    crc16,
    find_frame,
    occurrences,
    unanswered,
)

BROADCAST = 0
LARGEST_READ = 125
MOST_BITS = 2000
LONGEST_FRAME = 256
EXCEPTIONS = {
    1: "illegal function",
    2: "illegal address",
    3: "illegal value",
    4: "device failure",
    6: "busy",
    0x0A: "the gateway has no path to it",
    0x0B: "it does not answer the gateway",
}
ERRORS = {6: BusyError, 0x0A: UnreachableError, 0x0B: UnreachableError}

WRITES = (5, 6, 8, 15, 16, 21, 22, 23)  # 8 can restart a device or silence it
FUNCTIONS = (1, 2, 3, 4, 5, 6, 15, 16, 22, 23, 43)  # those that can be explained

_READS = re.compile(rb"(?=((.)[\x01-\x04]..\x00.)(..))", re.DOTALL)
_NAMES = {1: "coil", 2: "discrete input", 3: "register", 4: "input register"}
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


_READERS: dict[Table, Callable[..., ModbusPDU]] = {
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
    return list(struct.unpack_from(f">{len(data) // 2}H", data))


@lru_cache(maxsize=8192)
def read(address: int, registers: Registers, table: Table = Table.HOLDING) -> Request[list[int]]:
    """Bits come as 0 and 1."""
    pdu = _READERS[table](dev_id=address, address=registers.start, count=registers.count)
    size = table.size(registers.count)

    def take(data: bytes) -> list[int]:
        return _bits(data, registers.count) if table.bits else to_words(data)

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
            size = identification_size(buffer[start:])
            if size and (frame := find_frame(buffer[start : start + size], header, size)):
                reply = _DECODER.decode(frame[1][1:])
                if isinstance(reply, ReadDeviceInformationResponse):
                    objects = {k: v for k, v in reply.information.items() if isinstance(v, bytes)}
                    return Found(start, start + size, objects)
        return find_exception(buffer, header)

    return Request(_FRAMER.buildFrame(pdu), 64, find, header, self_naming=True)


def identification_size(frame: bytes) -> int | None:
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
    pdu: ModbusPDU, header: bytes, size: int, take: Callable[[bytes], T], write: bool = False
) -> Request[T]:
    """`take` gets what stands between the header and the CRC."""

    def find(buffer: bytes) -> Found[T] | None:
        if frame := find_frame(buffer, header, size):
            start, body = frame
            return Found(start, start + size, take(body[len(header) :]))
        return find_exception(buffer, header)

    return Request(_FRAMER.buildFrame(pdu), size, find, header, write, header=header)


def find_exception(buffer: bytes, header: bytes) -> Found[T] | None:
    frame = find_frame(buffer, bytes([header[0], header[1] | 0x80]), 5)
    if frame is None:
        return None
    start, (_, _, code) = frame
    meaning = EXCEPTIONS.get(code, "not a standard one")
    error = ERRORS.get(code, RefusalError)(f"Modbus exception {code} ({meaning})", code)
    return Found(start, start + 5, error)


def _words(data: bytes) -> str:
    return " ".join(map(str, to_words(data)))


def _bits(data: bytes, count: int) -> list[int]:
    bits = int.from_bytes(data, "little")
    return [bits >> n & 1 for n in range(count)]


def reply_values(reply: bytes, table: Table, count: int) -> list[int]:
    """The words or bits in an intact reply to a read."""
    return _bits(reply[3:-2], count) if table.bits else to_words(reply[3:-2])


def reply_with(address: int, table: Table, values: Sequence[int]) -> bytes:
    """The reply that a device gives to a read of these words or bits."""
    size = table.size(len(values))
    if table.bits:
        data = sum(bit << n for n, bit in enumerate(values)).to_bytes(size, "little")
    else:
        data = to_bytes(values)
    body = bytes([address, table, size]) + data
    return body + crc16(body)


def read_request(data: bytes) -> Frame | None:
    first, second = int.from_bytes(data[2:4]), int.from_bytes(data[4:6])
    match tuple(data[:11]):
        case (address, 1 | 2 | 3 | 4 as function, *_) if has_crc(data, 8):
            return Frame(8, address, f"read {second} from {_NAMES[function]} {first}")
        case (address, 5, *_) if has_crc(data, 8):
            return Frame(8, address, f"write {int(second > 0)} to coil {first}")
        case (address, 6, *_) if has_crc(data, 8):
            return Frame(8, address, f"write {second} to register {first}")
        case (address, 15, _, _, _, _, size, *_) if has_crc(data, 9 + size):
            bits = "".join(map(str, _bits(data[7 : 7 + size], min(second, 8 * size))))
            return Frame(9 + size, address, f"write {bits} from coil {first}")
        case (address, 16, _, _, _, _, size, *_) if has_crc(data, 9 + size):
            words = _words(data[7 : 7 + size])
            return Frame(9 + size, address, f"write {words} from register {first}")
        case (address, 22, *_) if has_crc(data, 10):
            masks = f"AND {data[4:6].hex()}, OR {data[6:8].hex()}"
            return Frame(10, address, f"write the masks {masks} to register {first}")
        case (address, 23, *_, size) if has_crc(data, 13 + size):
            words, start = _words(data[11 : 11 + size]), int.from_bytes(data[6:8])
            reading = f"read {second} from register {first}"
            return Frame(13 + size, address, f"write {words} from register {start}, and {reading}")
        case (address, 43, *_) if has_crc(data, 7):
            return Frame(7, address, "read the identity")
    return None


def read_reply(data: bytes) -> Frame | None:
    match tuple(data[:8]):
        case (address, 1 | 2, size, *_) if has_crc(data, 5 + size):
            bits = "".join(map(str, _bits(data[3 : 3 + size], 8 * size)))
            return Frame(5 + size, address, f"bits {bits}")
        case (address, 3 | 4 | 23, size, *_) if size % 2 == 0 and has_crc(data, 5 + size):
            return Frame(5 + size, address, f"registers {_words(data[3 : 3 + size])}")
        case (address, 5 | 15, *_) if has_crc(data, 8):
            return Frame(8, address, f"written at coil {int.from_bytes(data[2:4])}")
        case (address, 6 | 16, *_) if has_crc(data, 8):
            return Frame(8, address, f"written at register {int.from_bytes(data[2:4])}")
        case (address, 22, *_) if has_crc(data, 10):
            return Frame(10, address, f"written at register {int.from_bytes(data[2:4])}")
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


def longest(data: bytes) -> int:
    match tuple(data[:11]):
        case (_,):
            return LONGEST_FRAME
        case (_, function, *_) if function & 0x7F not in FUNCTIONS:
            return 0
        case (0, function, *_) if function not in WRITES:
            return 0
        case (_, 1 | 2 | 3 | 4, size, *_):
            return max(8, 5 + size)
        case (_, 15 | 16 as function, _, _, high, low, size, *_):
            table = Table.COIL if function == 15 else Table.HOLDING
            return 9 + size if size == table.size(high << 8 | low) else 8
        case (_, 23, reply, _, _, _, _, _, _, _, request):
            return max(5 + reply, 13 + request)
        case (_, 43, 14, *_):
            return identification_size(data) or LONGEST_FRAME
        case (_, function, *_) if function & 0x80:
            return 5
    return 11  # enough for every other frame, or to tell its size


def question(frame: bytes) -> Question | None:
    """The subject of a read is its table and its registers."""
    address, function = frame[:2]
    refusal = opens_with(bytes([address, function | 0x80]))
    place = Registers(int.from_bytes(frame[2:4]), int.from_bytes(frame[4:6]))
    if function in (5, 6, 15, 16, 22):
        return Question(frame[1:4], opens_with(frame[:6]), refusal, write=True)
    if function == 43:
        return Question(frame[1:5], opens_with(frame[:4]), refusal)
    table = Table.HOLDING if function == 23 else Table(function)
    if not 1 <= place.count <= (MOST_BITS if table.bits else LARGEST_READ):
        return None
    fits = opens_with(bytes([address, function, table.size(place.count)]))
    if function == 23:
        return Question(frame[1:8], fits, refusal, write=True)
    return Question((table, place), fits, refusal)


def could_write(frame: bytes) -> bool:
    return has_crc(frame, len(frame), either_order=True) and frame[1] in WRITES


PROTOCOL = Protocol(
    "modbus",
    read_request,
    read_reply,
    longest,
    question,
    could_write,
    partial(crc_addressees, _READS),
    crc_framed=True,
    everyone=BROADCAST,
)
