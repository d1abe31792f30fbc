"""The БАР's binary protocol (section 2.5 and appendix Б)."""

import math
import operator
import re
import struct
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

from bridge.model import RefusalError
from bridge.protocols.protocol import Frame, Protocol, Question, opens_with
from bridge.protocols.request import Found, Request, T, occurrences, unanswered

MODULI = (256, 255)  # the two readings of "modulo 255 (0xff)"
FLOW_DRIFT = 0.005  # the share by which the flow may move between two reads in a row


@dataclass(frozen=True)
class Item:
    """Something to read or write: its letter, and the sizes that its data can have."""

    letter: bytes
    sizes: Collection[int]
    text: bool = False


DESCRIPTION = Item(b"A", range(82), text=True)
ADDRESS = Item(b"B", (1,))
BAUDRATE = Item(b"C", (1,))
MODEM = Item(b"D", range(42), text=True)
CLOCK = Item(b"E", (6,))
PAGE = Item(b"F", (264,))
PARAMETERS = Item(b"T", (38,))
FLOW = Item(b"U", (4,))
VOLUME = Item(b"V", (4,))


@dataclass(frozen=True)
class Ring:
    statistics: Item
    record: Item
    reset: Item


def _ring(letters: bytes, size: int) -> Ring:
    # A record may or may not end in a check byte of its own.
    return Ring(
        Item(letters[:1], (5, 14)), Item(letters[1:2], (size, size + 1)), Item(letters[2:], ())
    )


RINGS = {
    "minute": _ring(b"HGJ", 245),
    "hourly": _ring(b"LKM", 124),
    "monthly": _ring(b"ONP", 62),
    "events": _ring(b"RQS", 13),
}
SUBJECTS = {
    DESCRIPTION.letter: "description",
    ADDRESS.letter: "address",
    BAUDRATE.letter: "baud rate",
    MODEM.letter: "modem string",
    CLOCK.letter: "clock",
    PAGE.letter: "flash page",
    PARAMETERS.letter: "parameters",
    FLOW.letter: "flow",
    VOLUME.letter: "volume",
    **{
        getattr(ring, item).letter: f"{archive} {item}"
        for archive, ring in RINGS.items()
        for item in ("statistics", "record", "reset")
    },
}

_READS = re.compile(rb"(?=(%(.)[A-V](?:\x00|\x02..))(.))", re.DOTALL)
_WRITE_OPENING = re.compile(rb"\+[^\x00][A-Z]")


@dataclass(frozen=True)
class Bar:
    address: int
    modulus: int

    def read(self, item: Item, number: int | None = None) -> Request[bytes]:
        """The data of an item, or of one numbered record or page."""
        request = self._request(item, number, (self.modulus,), lambda data, _: data)
        return replace(request, alike=_same_flow if item is FLOW else operator.eq)

    def trial(self, item: Item, number: int | None = None) -> Request[tuple[int, ...]]:
        """The moduli that fit the checksum of the reply."""
        return self._request(item, number, MODULI, lambda _, fitting: fitting)

    def write(self, item: Item, data: bytes = b"") -> Request[None]:
        return unanswered(self._frame(b"+", item, data))

    def _frame(self, lead: bytes, item: Item, data: bytes) -> bytes:
        body = lead + bytes([self.address]) + item.letter + bytes([len(data)]) + data
        return sealed(body, self.modulus)

    def _request(
        self,
        item: Item,
        number: int | None,
        moduli: tuple[int, ...],
        take: Callable[[bytes, tuple[int, ...]], T],
    ) -> Request[T]:
        subject = bytes([self.address]) + item.letter

        def find(buffer: bytes) -> Found[T] | None:
            for start in occurrences(buffer[:-2], subject):
                lead = buffer[start - 1 : start] if start else b""
                good = lead == b"!"
                size = 264 if good and item is PAGE else buffer[start + 2]
                end = start + 3 + size
                if end >= len(buffer):
                    continue
                data, total = buffer[start + 3 : end], sum(buffer[start - 1 : end])
                fitting = tuple(m for m in moduli if total % m == buffer[end])
                # A damaged length could cut a text short, so it must end or fill its field.
                ended = 0 in data or size >= max(item.sizes) - 1 or not data.strip(b"\xff")
                whole = size in item.sizes and (not item.text or ended)
                if fitting and good and whole:
                    return Found(start - 1, end + 1, take(data, fitting))
                if fitting and lead == b"?":
                    return Found(start - 1, end + 1, RefusalError("the record is damaged"))
            return None

        data = b"" if number is None else number.to_bytes(2, "little")
        frame, timeless = self._frame(b"%", item, data), item in (ADDRESS, BAUDRATE)
        size, shape = max(item.sizes) + 5, b"!" + subject
        return Request(frame, size, find, shape, timeless=timeless, self_naming=number is None)


def sealed(body: bytes, modulus: int) -> bytes:
    return body + bytes([sum(body) % modulus])


def _same_flow(one: bytes, other: bytes) -> bool:
    return one == other or math.isclose(*struct.unpack("<2f", one + other), rel_tol=FLOW_DRIFT)


def longest(data: bytes) -> int:
    if data[0] not in b"%+!?":
        return 0
    if len(data) < 4:
        return 4
    if data[2:3] not in SUBJECTS:
        return 0
    return 5 + (max(PAGE.sizes) if data[:3:2] == b"!" + PAGE.letter else data[3])


def _data(data: bytes, leads: bytes) -> bytes | None:
    if len(data) < 5 or data[0] not in leads or data[2:3] not in SUBJECTS:
        return None
    end = longest(data) - 1
    intact = end < len(data) and any(sum(data[:end]) % m == data[end] for m in MODULI)
    return data[4:end] if intact else None


def read_request(data: bytes) -> Frame | None:
    if (block := _data(data, b"%+")) is None:
        return None
    subject = SUBJECTS[data[2:3]]
    if data.startswith(b"+"):
        meaning = f"write the {subject} {block.hex(' ')}"
    else:
        meaning = f"read the {subject} {int.from_bytes(block, 'little') if block else ''}"
    return Frame(len(block) + 5, data[1], meaning.strip())


def read_reply(data: bytes) -> Frame | None:
    if (block := _data(data, b"!?")) is None:
        return None
    subject = SUBJECTS[data[2:3]]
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


def question(frame: bytes) -> Question:
    if frame.startswith(b"+"):
        return Question(frame[2], opens_with(), write=True)
    return Question(frame[2:-1], opens_with(b"!" + frame[1:3]), opens_with(b"?" + frame[1:3]))


def could_write(frame: bytes) -> bool:
    """The start of a write is enough, as a later frame could end it."""
    return _WRITE_OPENING.match(frame) is not None


def addressees(traffic: bytes) -> Iterator[int]:
    for read in _READS.finditer(traffic):
        if any(sum(read[1]) % modulus == read[3][0] for modulus in MODULI):
            yield read[2][0]


PROTOCOL = Protocol("bar", read_request, read_reply, longest, question, could_write, addressees)
