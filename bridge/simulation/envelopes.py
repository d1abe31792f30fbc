"""How each protocol wraps a message: its address, its length and its checksum."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from bridge.model import Framing

CrcOrder = Literal["low_first", "high_first"]


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc16(data: bytes) -> int:
    crc = 0xFFFF
    for byte in data:
        crc = (crc >> 8) ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc


class Envelope(ABC):
    @abstractmethod
    def addressed(self, frame: bytes, address: int) -> bool:
        """Whether the frame names this address or all of them. Its checksum is not looked at."""

    @abstractmethod
    def size(self, stream: bytes) -> int | None:
        """The length of the request that the stream starts with, where its first bytes tell."""

    @abstractmethod
    def intact(self, frame: bytes) -> bool: ...

    @abstractmethod
    def foreign(self, reply: bytes) -> bytes:
        """A well-formed reply of the same kind from another address, with other data."""

    def gap(self, framing: Framing) -> float:
        """The silence that separates two frames."""
        return 0.0

    def refusal(self, request: bytes) -> bytes | None:
        """The error reply to a request, or None where the protocol has none."""
        return None

    def filled(self, reply: bytes, byte: int) -> bytes:
        """The same reply, well-formed, with this byte in place of each one of its data."""
        raise NotImplementedError(f"{type(self).__name__} cannot fill a reply")


class _CrcEnvelope(Envelope):
    def seal(self, body: bytes) -> bytes:
        return body + crc16(body).to_bytes(2, "little")

    def intact(self, frame: bytes) -> bool:
        return len(frame) >= 4 and self.seal(frame[:-2]) == frame

    def foreign(self, reply: bytes) -> bytes:
        return self.seal(bytes([reply[0] % 246 + 1, *reply[1:-3], reply[-3] ^ 1]))

    def filled(self, reply: bytes, byte: int) -> bytes:
        return self.seal(reply[:3].ljust(len(reply) - 2, bytes([byte])))


@dataclass(frozen=True)
class Modbus(_CrcEnvelope):
    BROADCAST = 0

    def addressed(self, frame: bytes, address: int) -> bool:
        return frame[0] == address or frame[0] == self.BROADCAST

    def size(self, stream: bytes) -> int | None:
        match tuple(stream[:7]):
            case (_, 1 | 2 | 3 | 4 | 5 | 6, *_):
                return 8
            case (_, 15 | 16, _, _, _, _, byte_count):
                return 9 + byte_count
            case (_, 43, *_):
                return 7
        return None

    def gap(self, framing: Framing) -> float:
        return framing.seconds(3.5)

    def refusal(self, request: bytes) -> bytes:
        return self.seal(bytes([request[0], request[1] | 0x80, 4]))  # device failure

    def filled(self, reply: bytes, byte: int) -> bytes:
        if reply[1] != 43:
            return reply if reply[1] & 0x80 else super().filled(reply, byte)
        body, at = bytearray(reply[:-2]), 8  # each object has a number, a length and a text
        while at < len(body):
            length = body[at + 1]
            body[at + 2 : at + 2 + length] = bytes([byte]) * length
            at += 2 + length
        return self.seal(bytes(body))


@dataclass(frozen=True)
class Kontakt1(_CrcEnvelope):
    BROADCAST = 255

    def addressed(self, frame: bytes, address: int) -> bool:
        return frame[0] == address or frame[0] == self.BROADCAST

    def size(self, stream: bytes) -> int | None:
        return stream[2] + 4 if len(stream) > 2 else None

    def intact(self, frame: bytes) -> bool:
        return len(frame) == self.size(frame) and super().intact(frame)

    def refusal(self, request: bytes) -> bytes:
        return self.seal(bytes([request[0], 250, 2, 2]))  # it cannot be done now


_ELEKTROPRIBOR_SIZES = {
    0x00: 7,
    0x05: 69,
    **dict.fromkeys((0x02, 0x03, 0x11, 0x12, 0x13, 0x40), 6),
    **dict.fromkeys((0x43, 0x44, 0x45, 0x51, 0x52, 0x53), 5),
}


@dataclass(frozen=True)
class Elektropribor(_CrcEnvelope):
    BROADCAST = 0xFFFF

    crc_order: CrcOrder = "low_first"

    def seal(self, body: bytes) -> bytes:
        return body + crc16(body).to_bytes(2, "little" if self.crc_order == "low_first" else "big")

    def addressed(self, frame: bytes, address: int) -> bool:
        return int.from_bytes(frame[:2], "little") in (address, self.BROADCAST)

    def size(self, stream: bytes) -> int | None:
        return _ELEKTROPRIBOR_SIZES.get(stream[2]) if len(stream) > 2 else None

    def intact(self, frame: bytes) -> bool:
        return len(frame) >= 5 and super().intact(frame)

    def gap(self, framing: Framing) -> float:
        return 0.025

    def refusal(self, request: bytes) -> bytes | None:
        """Of the reads, only that of the position has a code in its reply."""
        return self.seal(request[:3] + bytes(4) + b"\x01") if request[2] == 0x40 else None


@dataclass(frozen=True)
class BarBinary(Envelope):
    modulus: int = 256

    def seal(self, body: bytes) -> bytes:
        return body + bytes([sum(body) % self.modulus])

    def addressed(self, frame: bytes, address: int) -> bool:
        return len(frame) > 1 and frame[1] == address and frame[0] in b"%+"

    def size(self, stream: bytes) -> int | None:
        return stream[3] + 5 if len(stream) > 3 and stream[0] in b"%+" else None

    def intact(self, frame: bytes) -> bool:
        return len(frame) == self.size(frame) and self.seal(frame[:-1]) == frame

    def foreign(self, reply: bytes) -> bytes:
        body = bytearray(reply[:-1])
        body[1] = body[1] % 255 + 1
        if len(body) > 4:
            body[-1] ^= 1
        return self.seal(bytes(body))

    def refusal(self, request: bytes) -> bytes:
        return self.seal(b"?" + request[1:3] + b"\0")

    def filled(self, reply: bytes, byte: int) -> bytes:
        return self.seal(reply[:4].ljust(len(reply) - 1, bytes([byte])))


@dataclass(frozen=True)
class Dcon(Envelope):
    def addressed(self, frame: bytes, address: int) -> bool:
        return frame[1:3] == b"%02X" % address

    def size(self, stream: bytes) -> int | None:
        return stream.find(b"\r") + 1 or None

    def intact(self, frame: bytes) -> bool:
        return frame[0] in b"$#%@" and len(frame) == self.size(frame) and frame.isascii()

    def foreign(self, reply: bytes) -> bytes:
        if reply.startswith(b">"):  # carries no address, so a stranger's refusal stands in
            return b"?FE\r"
        return b"%c%02X%s" % (reply[0], int(reply[1:3], 16) ^ 0x80, reply[3:])

    def refusal(self, request: bytes) -> bytes:
        return b"?%s\r" % request[1:3]

    def filled(self, reply: bytes, byte: int) -> bytes:
        """Its data are hexadecimal digits."""
        header = reply[:1] if reply.startswith(b">") else reply[:3]
        return header.ljust(len(reply) - 1, b"%X" % (byte & 0xF)) + b"\r"


ENVELOPES = (
    Modbus(),
    Kontakt1(),
    Elektropribor("low_first"),
    Elektropribor("high_first"),
    BarBinary(256),
    BarBinary(255),
    Dcon(),
)


def request_size(stream: bytes) -> int:
    """The length of the whole request, in any protocol, that the stream starts with, or 0."""
    longest = 0
    for envelope in ENVELOPES:
        size = envelope.size(stream) or 0
        if longest < size <= len(stream) and envelope.intact(stream[:size]):
            longest = size
    return longest
