"""Kontakt-1, the УКТ-12's own protocol (appendix Д)."""

import re
from functools import partial

from bridge.model import RefusalError
from bridge.protocols import modbus
from bridge.protocols.protocol import Frame, Protocol, Question, crc_addressees, has_crc, opens_with
from bridge.protocols.request import Found, Request, crc16, find_frame

TEMPERATURES = 1
ECHO = 16
SIGNATURE = 32
SET_ADDRESS = 37
CABLES = 165
CONFIGURE = 177
INPUTS = 181
FAILURE = 250
EVERYONE = 255

COMMANDS = {
    TEMPERATURES: "temperatures",
    ECHO: "echo",
    SIGNATURE: "signature",
    SET_ADDRESS: "set the address",
    CABLES: "cables",
    CONFIGURE: "configure",
    INPUTS: "inputs",
}
# By command: the sizes that its request and its reply state, each one more than its data.
SIZES = {
    TEMPERATURES: (2, 62),
    ECHO: (3, 3),
    SIGNATURE: (1, 6),
    SET_ADDRESS: (5, 6),
    CABLES: (4, 13),
    CONFIGURE: (3, 2),
    INPUTS: (2, 3),
    FAILURE: (2, 2),
}
WRITES = (SET_ADDRESS, CONFIGURE)
FAILURES = {1: "unknown command", 2: "not possible now", 3: "bad data", 4: "device failure"}

_READS = re.compile(rb"(?=((.)(?:[\x01\xb5]\x02.|\xa5\x04...))(..))", re.DOTALL)


def temperatures(address: int, cable: int) -> Request[bytes]:
    """Thirty words and the unit's error code."""
    return _request(address, TEMPERATURES, bytes([cable]), 61)


def inputs(address: int, parameter: int) -> Request[bytes]:
    """One word."""
    return _request(address, INPUTS, bytes([parameter]), 2)


def cables(address: int, parameter: int) -> Request[bytes]:
    """One byte for each of the twelve inputs."""
    return _request(address, CABLES, bytes([0, parameter, 12]), 12)


def signature(address: int) -> Request[bytes]:
    """The type, the serial number's two bytes, and the hardware and software versions."""
    return _request(address, SIGNATURE, b"", 5)


def echo(address: int) -> Request[bytes]:
    reply = bytes([address, ECHO, 3, 85, 170])
    return _expect(_frame(address, ECHO, bytes([170, 85])), [(reply, 7)])


def set_address(address: int, device_type: int, serial: int, new: int) -> Request[bytes]:
    frame = _frame(address, SET_ADDRESS, bytes([device_type, *serial.to_bytes(2), new]))
    return _expect(frame, [(bytes([new, SIGNATURE, 6]), 10)], write=True)


def configure(address: int, step: int) -> Request[bytes]:
    # The manual's reply states size 2 and shows two data bytes: either may be the misprint.
    replies = [bytes([address, CONFIGURE, *rest]) for rest in ((2, 0, 170), (3, 0, 170), (2, 170))]
    frame = _frame(address, CONFIGURE, bytes([0, step]))
    return _expect(frame, [(reply, len(reply) + 2) for reply in replies], write=True)


def _frame(address: int, function: int, data: bytes) -> bytes:
    body = bytes([address, function, len(data) + 1]) + data
    return body + crc16(body)


def _request(address: int, function: int, data: bytes, reply_data: int) -> Request[bytes]:
    header = bytes([address, function, reply_data + 1])
    return _expect(_frame(address, function, data), [(header, reply_data + 5)])


def _expect(frame: bytes, replies: list[tuple[bytes, int]], write: bool = False) -> Request[bytes]:
    """`replies` holds the header and the size of each form that the reply can take."""

    def find(buffer: bytes) -> Found[bytes] | None:
        for header, size in replies:
            if reply := find_frame(buffer, header, size):
                return Found(reply[0], reply[0] + size, reply[1][3:])
        if failure := find_frame(buffer, bytes([frame[0], FAILURE]), 6):
            start, code = failure[0], failure[1][3]
            message = f"Kontakt-1 error {code} ({FAILURES.get(code, 'not in the manual')})"
            return Found(start, start + 6, RefusalError(message, code))
        return None

    header, size = replies[0]
    self_naming = frame[1] in (SIGNATURE, ECHO)
    return Request(frame, size, find, header, write, self_naming=self_naming, header=header)


def read_frame(data: bytes) -> Frame | None:
    """Requests and replies have one form."""
    if len(data) < 5 or data[1] not in (*COMMANDS, FAILURE):
        return None
    # The reply to 177 may hold one byte more than it states.
    sizes = (data[2] + 4, *([7] if data[1] == CONFIGURE else []))
    if not data[2] or not (size := next((size for size in sizes if has_crc(data, size)), 0)):
        return None
    block = data[3 : size - 2]
    if data[1] == FAILURE:
        code = int.from_bytes(block[:1])
        return Frame(size, data[0], f"error {code} ({FAILURES.get(code, 'unknown')})")
    if data[1] == TEMPERATURES and len(block) == 61:
        words = modbus.to_words(block[:60])
        degrees = ("-" if word == 0xAAAA else f"{modbus.signed(word) / 16:g}" for word in words)
        return Frame(size, data[0], f"temperatures {' '.join(degrees)}, error {block[60]}")
    return Frame(size, data[0], " ".join([COMMANDS[data[1]], *map(str, block)]))


def longest(data: bytes) -> int:
    if len(data) < 3:
        return 3
    stated = data[2] in SIZES.get(data[1], ())
    return max(data[2] + 4, 7 if data[1] == CONFIGURE else 0) if stated else 0


def question(frame: bytes) -> Question | None:
    address, command, size = frame[:3]
    data = frame[3:-2]
    if command == FAILURE or size != SIZES[command][0]:
        return None
    if command in (ECHO, CONFIGURE) and data[-1] == 170:  # their replies have the request's size
        return None
    header = bytes([address, command, SIZES[command][1]])
    if command == SET_ADDRESS:
        header = bytes([data[-1], SIGNATURE, SIZES[SIGNATURE][1]])

    def fits(reply: bytes) -> bool:
        if command in (ECHO, CONFIGURE):
            return reply[:2] == frame[:2] and reply[-3] == 170
        return reply.startswith(header)

    refusal = opens_with(bytes([address, FAILURE]))
    return Question(frame[1:-2], fits, refusal, write=command in WRITES)


def could_write(frame: bytes) -> bool:
    return has_crc(frame, len(frame), either_order=True) and frame[1] in WRITES


PROTOCOL = Protocol(
    "kontakt1",
    read_frame,
    read_frame,
    longest,
    question,
    could_write,
    partial(crc_addressees, _READS),
    crc_framed=True,
    everyone=EVERYONE,
)
