"""The БАР's binary protocol (section 2.5 and appendix Б)."""

import math
import operator
import struct
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from bridge.model import RefusalError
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
        Item(letters[:1], (14,)), Item(letters[1:2], (size, size + 1)), Item(letters[2:], ())
    )


RINGS = {
    "minute": _ring(b"HGJ", 245),
    "hourly": _ring(b"LKM", 124),
    "monthly": _ring(b"ONP", 62),
    "events": _ring(b"RQS", 13),
}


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
        return body + bytes([sum(body) % self.modulus])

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
                # Text must hold its terminator, or a damaged length could cut it short.
                whole = size in item.sizes and (not item.text or not data or 0 in data)
                if fitting and good and whole:
                    return Found(start - 1, end + 1, take(data, fitting))
                if fitting and lead == b"?":
                    return Found(start - 1, end + 1, RefusalError("the record is damaged"))
            return None

        data = b"" if number is None else number.to_bytes(2, "little")
        frame, timeless = self._frame(b"%", item, data), item in (ADDRESS, BAUDRATE)
        return Request(frame, max(item.sizes) + 5, find, b"!" + subject, timeless=timeless)


def _same_flow(one: bytes, other: bytes) -> bool:
    return one == other or math.isclose(*struct.unpack("<2f", one + other), rel_tol=FLOW_DRIFT)
