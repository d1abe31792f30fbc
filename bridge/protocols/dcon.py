"""The БУЗ's ASCII protocol (section 7). It has no checksum, so replies are parsed strictly."""

import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any

from bridge.model import RefusalError
from bridge.protocols.protocol import Frame, Protocol, Question, opens_with
from bridge.protocols.request import Found, Request, T

BAUD_CODES = {2400: 4, 4800: 5, 9600: 6, 19200: 7, 38400: 8, 57600: 9, 115200: 10}
REQUESTS = {
    "$F": "read the firmware",
    "$M": "read the name",
    "$2": "read the settings",
    "#2": "read the status; on v5, release the interlock",
    "#20": "read the status, and release the interlock",
    "#21": "read the status, and engage the interlock",
    "@": "read the inputs and outputs",
}

_REQUEST = re.compile(rb"[$#@]([0-9A-F]{2})[0-9A-Z]{0,6}\r")
_WRITE_OPENING = re.compile(rb"[#%@][0-9A-Fa-f]{2}")
_OPENING = re.compile(rb"[$#%@!?](?:[0-9A-F]?|[0-9A-F]{2}[ -~]{0,32})|>[0-9A-F ]{0,5}")
_VERSION = r"[vV]?\d{1,2}(?:\.\d{1,2})?"
_ACKNOWLEDGEMENT = r">() ?"


class Operation(IntEnum):
    STOP = 1
    LOAD = 2
    UNLOAD = 3
    OSCILLATE = 4


def firmware(address: int) -> Request[str]:
    return _request(address, "$", "F", rf"!{address:02X}({_VERSION})", 10, str)


def name(address: int) -> Request[str]:
    reply = rf"!{address:02X}(?!{_VERSION}\r)([A-Za-z][ -~]{{0,31}})"
    return _request(address, "$", "M", reply, 20, str)


def baud_code(address: int) -> Request[int]:
    return _request(address, "$", "2", rf"!{address:02X}00(0[0-9A])00", 10, _hexadecimal)


def configure(address: int, new_address: int, baudrate: int) -> Request[str]:
    body = f"{new_address:02X}00{BAUD_CODES[baudrate]:02X}00"
    return _request(address, "%", body, rf"!{new_address:02X}() ?", 5, str, write=True)


def operate(address: int, operation: Operation, speed_1: int = 0, speed_2: int = 0) -> Request[str]:
    body = f"0{operation:d}{speed_1:02X}{speed_2:02X}"
    return _request(address, "#", body, _ACKNOWLEDGEMENT, 3, str, write=True)


def status(address: int, interlock: bool) -> Request[int]:
    """Table 7.1 in the low byte and 7.2 in the high one. On v5 this also sets the interlock."""
    return _request(
        address,
        "#",
        "21" if interlock else "2",
        r">([0-9A-F]{4})",
        6,
        lambda digits: int.from_bytes(bytes.fromhex(digits), "little"),
    )


def channels(address: int) -> Request[int]:
    """The inputs in the high four bits and the outputs in the low four."""
    return _request(address, "@", "", r">([0-9A-F]{2})", 4, _hexadecimal)


def set_outputs(address: int, outputs: int) -> Request[str]:
    return _request(address, "@", f"{outputs:X}", _ACKNOWLEDGEMENT, 3, str, write=True)


def orders(address: int) -> re.Pattern[bytes]:
    """Any bytes that the loader at this address could act on."""
    return re.compile(rf"[#%@]{address:02X}[ -~]{{0,8}}\r".encode(), re.IGNORECASE)


def _hexadecimal(digits: str) -> int:
    return int(digits, 16)


def _request(
    address: int,
    lead: str,
    body: str,
    reply: str,
    size: int,
    take: Callable[[str], T],
    write: bool = False,
) -> Request[T]:
    pattern, refusal = re.compile(rf"{reply}\r".encode()), f"?{address:02X}\r".encode()

    def find(buffer: bytes) -> Found[T] | None:
        if match := pattern.search(buffer):
            return Found(match.start(), match.end(), take(match[1].decode()))
        if (start := buffer.find(refusal)) >= 0:
            return Found(start, start + 4, RefusalError("the loader calls the command invalid"))
        return None

    # A reply that starts with ">" has no address, so its shape is the same for every loader.
    frame = f"{lead}{address:02X}{body}\r".encode()
    return Request(frame, size, find, reply, write, timeless=lead == "$")


def read_request(data: bytes) -> Frame | None:
    if not (found := re.match(rb"([$#%@])([0-9A-F]{2})([0-9A-Z]{0,8})\r", data)):
        return None
    command = (found[1] + found[3]).decode()
    if motion := re.fullmatch("#0([1-4])([0-9A-F]{2})([0-9A-F]{2})", command):
        operation = Operation(int(motion[1])).name.lower()
        meaning = f"{operation}, at speeds {int(motion[2], 16)} and {int(motion[3], 16)}"
    elif re.fullmatch("%[0-9A-F]{8}", command):
        meaning = f"set address {int(command[1:3], 16)} and baud code {command[5:7]}"
    elif re.fullmatch("@[0-9A-F]", command):
        meaning = f"set the outputs to {int(command[1], 16):04b}"
    else:
        meaning = REQUESTS.get(command, f"unknown command {command}")
    return Frame(found.end(), int(found[2], 16), meaning)


def read_reply(data: bytes) -> Frame | None:
    if found := re.match(rb"([!?])([0-9A-F]{2})([ -~]{0,32})\r", data):
        meaning = "refused" if found[1] == b"?" else f"says {found[3].decode()!r}"
        return Frame(found.end(), int(found[2], 16), meaning)
    if not (found := re.match(rb">((?:[0-9A-F]{2}){0,2}) ?\r", data)):
        return None
    bits = " ".join(f"{byte:08b}" for byte in bytes.fromhex(found[1].decode()))
    subject = ("heard", "inputs and outputs ", "status ")[len(found[1]) // 2]
    return Frame(found.end(), None, subject + bits)


def longest(data: bytes) -> int:
    line, end, _ = data[:40].partition(b"\r")
    if not _OPENING.fullmatch(line):
        return 0
    return len(line) + 1 if end else 40


def question(frame: bytes) -> Question:
    """A status request has one subject, whichever interlock it carries."""
    address, command = int(frame[1:3], 16), (frame[:1] + frame[3:-1]).decode()
    refusal = opens_with(b"?" + frame[1:3])
    reads: dict[str, Callable[[int], Request[Any]]]
    reads = {"$F": firmware, "$M": name, "$2": baud_code, "@": channels}
    if command.startswith("#2"):
        known, command = status(address, False), "#2"
    elif command in reads:
        known = reads[command](address)
    elif command.startswith("$"):
        return Question(command, opens_with(b"!" + frame[1:3]), refusal)
    else:
        acknowledgement = opens_with(b">\r", b"> \r", b"!" + frame[3:5])
        return Question(command[0], acknowledgement, refusal, write=True)
    return Question(command, lambda reply: not refusal(reply) and bool(known.find(reply)), refusal)


def could_write(frame: bytes) -> bool:
    """The start of anything but a `$` question is enough, as a later frame could end it."""
    return _WRITE_OPENING.search(frame) is not None


def addressees(traffic: bytes) -> Iterator[int]:
    return (int(request[1], 16) for request in _REQUEST.finditer(traffic))


PROTOCOL = Protocol("dcon", read_request, read_reply, longest, question, could_write, addressees)
