"""Elektropribor, the УП8514's own protocol (appendices А and Б)."""

from dataclasses import dataclass

from bridge.model import RefusalError
from bridge.protocols.protocol import Frame, Protocol, Question, has_crc, opens_with
from bridge.protocols.request import Found, Request, crc16, find_frame, unanswered

SET_ADDRESS = 0x00
SET_BAUDRATE = 0x02
BRIGHTNESS = 0x03
NOTE = 0x05
CALIBRATION = (0x11, 0x12, 0x13)
READ = 0x40  # added to a setting's command, it reads the setting
IDENTITY = 0x44
EVERYONE = 0xFFFF
WRITES = (SET_ADDRESS, SET_BAUDRATE, BRIGHTNESS, NOTE, *CALIBRATION)
GAP = 0.025  # of silence, which ends a packet

# By command: its subject, and the sizes of the data in its request and in its reply.
COMMANDS = {
    0x00: ("address", 2, 1),
    0x02: ("baud rate", 1, 1),
    0x03: ("brightness", 1, 1),
    0x05: ("note", 64, 1),
    0x40: ("position", 1, 5),
    0x43: ("brightness", 0, 1),
    0x44: ("identity", 0, 4),
    0x45: ("note", 0, 64),
    **{0x10 + n: (f"calibration {n}", 1, 1) for n in (1, 2, 3)},
    **{0x50 + n: (f"calibration {n}", 0, 1) for n in (1, 2, 3)},
}


@dataclass(frozen=True)
class Elektropribor:
    address: int
    high_first: bool = False  # the order of the CRC's bytes

    def reading(self) -> Request[bytes]:
        """Four bytes of a float, and a code that is 0 when they are good."""
        return self._read(READ, 5, b"\x01")

    def identity(self) -> Request[bytes]:
        """Three bytes of year and serial number, and the number of measured values."""
        return self._read(IDENTITY, 4)

    def read(self, setting: int) -> Request[bytes]:
        return self._read(setting + READ, 64 if setting == NOTE else 1)

    def write(self, setting: int, data: bytes) -> Request[None]:
        header = _header(self.address, setting)
        # A new address is acknowledged from that address, but refused from the old one.
        headers = [data + header[2:], header] if setting == SET_ADDRESS else [header]

        def find(buffer: bytes) -> Found[None] | None:
            for reply in filter(None, (find_frame(buffer, h, 6, self._crc) for h in headers)):
                start, code = reply[0], reply[1][3]
                refusal = RefusalError(f"Elektropribor code {code}", code) if code else None
                return Found(start, start + 6, refusal)
            return None

        return Request(self._seal(header + data), 6, find, header, write=True)

    def group_brightness(self, level: int) -> Request[None]:
        return unanswered(self._seal(_header(EVERYONE, BRIGHTNESS) + bytes([level])))

    def _read(self, command: int, reply_data: int, data: bytes = b"") -> Request[bytes]:
        header, size = _header(self.address, command), reply_data + 5

        def find(buffer: bytes) -> Found[bytes] | None:
            reply = find_frame(buffer, header, size, self._crc)
            return Found(reply[0], reply[0] + size, reply[1][3:]) if reply else None

        return Request(self._seal(header + data), size, find, header, self_naming=True)

    def _crc(self, body: bytes) -> bytes:
        return crc16(body)[::-1] if self.high_first else crc16(body)

    def _seal(self, body: bytes) -> bytes:
        return body + self._crc(body)


def _header(address: int, command: int) -> bytes:
    return address.to_bytes(2, "little") + bytes([command])


def read_request(data: bytes) -> Frame | None:
    if len(data) < 5 or data[2] not in COMMANDS:
        return None
    subject, size, _ = COMMANDS[data[2]]
    if not has_crc(data, size + 5, either_order=True):
        return None
    writing = f"set the {subject} to {data[3 : 3 + size].hex(' ')}"
    meaning = writing if data[2] < 0x40 else f"read the {subject}"
    return Frame(size + 5, int.from_bytes(data[:2], "little"), meaning)


def read_reply(data: bytes) -> Frame | None:
    if len(data) < 6 or data[2] not in COMMANDS:
        return None
    subject, _, size = COMMANDS[data[2]]
    if not has_crc(data, size + 5, either_order=True):
        return None
    meaning = f"{subject} {data[3 : 3 + size].hex(' ')}"
    if data[2] < 0x40:
        meaning = f"{subject} refused with code {data[3]}" if data[3] else f"{subject} set"
    elif data[2] == 0x40:
        meaning = f"position {data[3:7].hex(' ')}, code {data[7]}"
    return Frame(size + 5, int.from_bytes(data[:2], "little"), meaning)


def longest(data: bytes) -> int:
    if len(data) < 3:
        return 3
    return max(COMMANDS[data[2]][1:]) + 5 if data[2] in COMMANDS else 0


def question(frame: bytes) -> Question:
    header, command = frame[:3], frame[2]
    if command not in WRITES:
        return Question(frame[2:-2], opens_with(header))
    acknowledged = frame[3:5] + header[2:] if command == SET_ADDRESS else header

    def refusal(reply: bytes) -> bool:
        # The master's own repeat of a one-byte write has the form of a refusal.
        return reply.startswith(header) and reply[3] != 0 and reply != frame

    return Question(command, opens_with(acknowledged + b"\0"), refusal, write=True)


def could_write(frame: bytes) -> bool:
    return has_crc(frame, len(frame), either_order=True) and frame[2] in WRITES


PROTOCOL = Protocol(
    "elektropribor",
    read_request,
    read_reply,
    longest,
    question,
    could_write,
    least_gap=GAP,
    crc_framed=True,
    everyone=EVERYONE,
)
