"""The БУЗ's ASCII protocol (section 7). It has no checksum, so replies are parsed strictly."""

import re
from collections.abc import Callable
from enum import IntEnum

from bridge.model import RefusalError
from bridge.protocols.request import Found, Request, T

BAUD_CODES = {2400: 4, 4800: 5, 9600: 6, 19200: 7, 38400: 8, 57600: 9, 115200: 10}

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
