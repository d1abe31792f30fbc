"""Puts the frames of each protocol into words. A reader takes the one that `data` opens with."""

import re
import struct
from collections.abc import Callable
from dataclasses import dataclass

from bridge.protocols import bar, kontakt1, modbus
from bridge.protocols.dcon import Operation
from bridge.protocols.request import crc16


@dataclass(frozen=True)
class Frame:
    size: int
    address: int | None  # a loader's `>` names no sender
    meaning: str


Reader = Callable[[bytes], Frame | None]

KONTAKT1_COMMANDS = {
    kontakt1.TEMPERATURES: "temperatures",
    kontakt1.ECHO: "echo",
    kontakt1.SIGNATURE: "signature",
    kontakt1.SET_ADDRESS: "set the address",
    kontakt1.CABLES: "cables",
    kontakt1.CONFIGURE: "configure",
    kontakt1.INPUTS: "inputs",
}
# By command: its subject, and the sizes of the data in its request and in its reply.
ELEKTROPRIBOR_COMMANDS = {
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
BAR_SUBJECTS = {
    bar.DESCRIPTION.letter: "description",
    bar.ADDRESS.letter: "address",
    bar.BAUDRATE.letter: "baud rate",
    bar.MODEM.letter: "modem string",
    bar.CLOCK.letter: "clock",
    bar.PAGE.letter: "flash page",
    bar.PARAMETERS.letter: "parameters",
    bar.FLOW.letter: "flow",
    bar.VOLUME.letter: "volume",
    **{
        getattr(ring, item).letter: f"{archive} {item}"
        for archive, ring in bar.RINGS.items()
        for item in ("statistics", "record", "reset")
    },
}
DCON_REQUESTS = {
    "$F": "read the firmware",
    "$M": "read the name",
    "$2": "read the settings",
    "#2": "read the status; on v5, release the interlock",
    "#21": "read the status, and engage the interlock",
    "@": "read the inputs and outputs",
}


def _sealed(data: bytes, size: int, either_order: bool = False) -> bool:
    if len(data) < size:
        return False
    crc, found = crc16(data[: size - 2]), data[size - 2 : size]
    return found == crc or (either_order and found == crc[::-1])


def _words(data: bytes) -> str:
    return " ".join(map(str, modbus.to_words(data)))


def modbus_request(data: bytes) -> Frame | None:
    first, second = int.from_bytes(data[2:4]), int.from_bytes(data[4:6])
    match tuple(data[:7]):
        case (address, 3, *_) if _sealed(data, 8):
            return Frame(8, address, f"read {second} from register {first}")
        case (address, 6, *_) if _sealed(data, 8):
            return Frame(8, address, f"write {second} to register {first}")
        case (address, 16, _, _, _, _, size) if _sealed(data, 9 + size):
            words = _words(data[7 : 7 + size])
            return Frame(9 + size, address, f"write {words} from register {first}")
        case (address, 43, *_) if _sealed(data, 7):
            return Frame(7, address, "read the identity")
    return None


def modbus_reply(data: bytes) -> Frame | None:
    match tuple(data[:8]):
        case (address, 3, size, *_) if _sealed(data, 5 + size):
            return Frame(5 + size, address, f"registers {_words(data[3 : 3 + size])}")
        case (address, 6 | 16, *_) if _sealed(data, 8):
            return Frame(8, address, f"written at register {int.from_bytes(data[2:4])}")
        case (address, function, code, *_) if function & 0x80 and _sealed(data, 5):
            return Frame(5, address, f"exception {code} to function {function & 0x7F}")
        case (address, 43, _, _, _, _, _, count):
            end, texts = 8, list[str]()
            while len(texts) < count and end + 2 <= len(data):
                start, end = end + 2, end + 2 + data[end + 1]
                texts.append(repr(data[start:end].decode("cp1251", "replace")))
            if _sealed(data, end + 2):
                return Frame(end + 2, address, f"identity {', '.join(texts)}")
    return None


def kontakt1_frame(data: bytes) -> Frame | None:
    """Requests and replies have one form."""
    if len(data) < 5 or data[1] not in (*KONTAKT1_COMMANDS, kontakt1.FAILURE):
        return None
    # The reply to 177 may hold one byte more than it states.
    sizes = (data[2] + 4, *([7] if data[1] == kontakt1.CONFIGURE else []))
    if not data[2] or not (size := next((size for size in sizes if _sealed(data, size)), 0)):
        return None
    block = data[3 : size - 2]
    if data[1] == kontakt1.FAILURE:
        code = int.from_bytes(block[:1])
        return Frame(size, data[0], f"error {code} ({kontakt1.FAILURES.get(code, 'unknown')})")
    if data[1] == kontakt1.TEMPERATURES and len(block) == 61:
        words = modbus.to_words(block[:60])
        degrees = ("-" if word == 0xAAAA else f"{modbus.signed(word) / 16:g}" for word in words)
        return Frame(size, data[0], f"temperatures {' '.join(degrees)}, error {block[60]}")
    return Frame(size, data[0], " ".join([KONTAKT1_COMMANDS[data[1]], *map(str, block)]))


def elektropribor_request(data: bytes) -> Frame | None:
    if len(data) < 5 or data[2] not in ELEKTROPRIBOR_COMMANDS:
        return None
    subject, size, _ = ELEKTROPRIBOR_COMMANDS[data[2]]
    if not _sealed(data, size + 5, either_order=True):
        return None
    writing = f"set the {subject} to {data[3 : 3 + size].hex(' ')}"
    meaning = writing if data[2] < 0x40 else f"read the {subject}"
    return Frame(size + 5, int.from_bytes(data[:2], "little"), meaning)


def elektropribor_reply(data: bytes) -> Frame | None:
    if len(data) < 6 or data[2] not in ELEKTROPRIBOR_COMMANDS:
        return None
    subject, _, size = ELEKTROPRIBOR_COMMANDS[data[2]]
    if not _sealed(data, size + 5, either_order=True):
        return None
    meaning = f"{subject} {data[3 : 3 + size].hex(' ')}"
    if data[2] < 0x40:
        meaning = f"{subject} refused with code {data[3]}" if data[3] else f"{subject} set"
    elif data[2] == 0x40:
        meaning = f"position {data[3:7].hex(' ')}, code {data[7]}"
    return Frame(size + 5, int.from_bytes(data[:2], "little"), meaning)


def _bar_data(data: bytes, leads: bytes) -> bytes | None:
    if len(data) < 5 or data[0] not in leads or data[2:3] not in BAR_SUBJECTS:
        return None
    end = 4 + (max(bar.PAGE.sizes) if data[:3:2] == b"!" + bar.PAGE.letter else data[3])
    intact = end < len(data) and any(sum(data[:end]) % m == data[end] for m in bar.MODULI)
    return data[4:end] if intact else None


def bar_request(data: bytes) -> Frame | None:
    if (block := _bar_data(data, b"%+")) is None:
        return None
    subject = BAR_SUBJECTS[data[2:3]]
    if data.startswith(b"+"):
        meaning = f"write the {subject} {block.hex(' ')}"
    else:
        meaning = f"read the {subject} {int.from_bytes(block, 'little') if block else ''}"
    return Frame(len(block) + 5, data[1], meaning.strip())


def bar_reply(data: bytes) -> Frame | None:
    if (block := _bar_data(data, b"!?")) is None:
        return None
    subject = BAR_SUBJECTS[data[2:3]]
    match subject, len(block):
        case _ if data.startswith(b"?"):
            value = "is damaged"
        case "flow", 4:
            value = f"{struct.unpack('<f', block)[0]:g} m³/h"
        case "volume", 4:
            value = f"{int.from_bytes(block, 'little')} m³"
        case "description" | "modem string", _:
            value = repr(block.partition(b"\0")[0].decode("cp1251", "replace"))
        case _, size:
            value = " ".join(map(str, block)) if size <= 6 else f"of {size} bytes"
    return Frame(len(block) + 5, data[1], f"{subject} {value}")


def dcon_request(data: bytes) -> Frame | None:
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
        meaning = DCON_REQUESTS.get(command, f"unknown command {command}")
    return Frame(found.end(), int(found[2], 16), meaning)


def dcon_reply(data: bytes) -> Frame | None:
    if found := re.match(rb"([!?])([0-9A-F]{2})([ -~]{0,32})\r", data):
        meaning = "refused" if found[1] == b"?" else f"says {found[3].decode()!r}"
        return Frame(found.end(), int(found[2], 16), meaning)
    if not (found := re.match(rb">((?:[0-9A-F]{2}){0,2}) ?\r", data)):
        return None
    bits = " ".join(f"{byte:08b}" for byte in bytes.fromhex(found[1].decode()))
    subject = ("heard", "inputs and outputs ", "status ")[len(found[1]) // 2]
    return Frame(found.end(), None, subject + bits)


PROTOCOLS: dict[str, tuple[Reader, Reader]] = {
    "modbus": (modbus_request, modbus_reply),
    "kontakt1": (kontakt1_frame, kontakt1_frame),
    "elektropribor": (elektropribor_request, elektropribor_reply),
    "bar": (bar_request, bar_reply),
    "dcon": (dcon_request, dcon_reply),
}
