"""The unit over Modbus RTU (appendix Е)."""

import re
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from bridge.devices import reads
from bridge.devices.codec import decoded
from bridge.devices.overheard import UnheardError, heard_words
from bridge.devices.ukt12.codes import DEVICE_TYPE, MOST_SENSORS, NO_ERROR, SENSOR_ERROR, UNHEARD
from bridge.devices.ukt12.dialect import (
    Answer,
    Cables,
    Checks,
    Dialect,
    InputFaults,
    Layout,
    Temperatures,
    is_blank,
    layout_from,
    marked_inputs,
    not_all_ones,
)
from bridge.devices.ukt12.points import IDENTITY
from bridge.devices.workload import QUICK
from bridge.line.wire import Wire
from bridge.model import Identity, Link, RefusalError, WrongModelError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request

# Table Е.2. A mask has one bit for each input.
ABSENT = 0  # a mask; 0 means that a cable is present
DATA_SHORTS = 1  # a mask
CHANGED_PASSPORTS = 2  # a mask
SENSOR_COUNTS = 3  # to 14, one for each input
TEMPERATURES = 15  # to 374, thirty for each input
ERROR = 375
CABLE_COUNT = 376
ADDRESS = 377  # written by broadcast, together with the serial number in 378
# Registers 379 to 1833 are closed to the user.
CONFIGURATION = 1834
INPUT_ERRORS = 1835  # to 1846, one for each input
POWER_SHORTS = 1847  # a mask

# Table Е.6. Standard Modbus gives these exception codes other meanings.
TOO_MANY, OUT_OF_RANGE = 2, 3

PROBES = (Registers(CABLE_COUNT), Registers(13, 2), Registers(12, 3))  # none is a sweep's read
READ_SIZES = (125, 120, 100, 64, 60, 50, 32, 30, 20, 16, 10, 8, 4, 2, 1)
PACED_COST = 46.5  # registers: by formula Е.2 a read takes 232.5 ms, and 5 ms for each


class Span(NamedTuple):
    """Registers that are decoded together. One read may bring several spans, or a part of one."""

    first: int
    last: int
    cable: int = 0  # whose temperatures they are


LAYOUT_SPAN = Span(ABSENT, TEMPERATURES - 1)
ERROR_SPAN = Span(ERROR, ERROR)


class OverModbus(Dialect):
    def __init__(self) -> None:
        self._largest_read = READ_SIZES[0]  # the manual gives no limit, so refusals find it
        self._largest_answered = 1

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return [modbus.read(link.address, registers) for registers in PROBES]

    async def identity(self, wire: Wire) -> Identity:
        objects = await wire.ask(modbus.identify(wire.link.address))
        product, versions = (decoded(objects.get(number, b""), "cp1251") for number in (1, 2))
        serial = re.fullmatch(r"(\d+)-(\d+)", product, re.ASCII)
        if serial and int(serial[1]) != DEVICE_TYPE:
            raise WrongModelError(f"its type is {serial[1]}")
        version = dict(re.findall(r"(Soft|Hard)-(\S+)", versions))
        return replace(
            IDENTITY,
            serial_number=str(int(serial[2])) if serial else None,
            firmware=version.get("Soft"),
            hardware=version.get("Hard"),
        )

    async def layout(self, wire: Wire) -> Layout:
        return _layout(await self._words(wire, LAYOUT_SPAN))

    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures:
        span = _cable_span(cable, sensors)
        try:
            ((_, words, blank),) = [each async for each in self._read(wire, (span,))]
        except UnheardError:  # the master's reads may cut through a cable
            numbers = range(span.first, span.last + 1)
            heard = await heard_words(wire, map(Registers, numbers))
            if not heard:
                raise
            words = [heard.get(number, UNHEARD) for number in numbers]
            blank = is_blank(list(heard.values()))
        return Temperatures.of(cable, words, blank)

    async def error(self, wire: Wire) -> int:
        return not_all_ones(*await self._words(wire, ERROR_SPAN))

    async def sweep(self, wire: Wire, cables: Cables, checks: Checks) -> AsyncIterator[Answer]:
        """All in the fewest reads. It leaves out a layout or an error that is blank."""
        async for span, words, blank in self._read(wire, _spans(tuple(cables.items()), checks)):
            if span.cable:
                yield Temperatures.of(span.cable, words, blank)
            elif span == LAYOUT_SPAN:
                with suppress(RefusalError):
                    yield _layout(words)
            elif not blank:
                yield words[0]

    def input_faults(self) -> Mapping[str, Callable[[Wire], Awaitable[InputFaults]]]:
        return {"the inputs' state": self._masks, "the inputs' errors": self._input_errors}

    async def raw_inputs(self, wire: Wire) -> dict[str, int]:
        words = await self._words(wire, Span(ABSENT, CHANGED_PASSPORTS))
        words += await self._words(wire, Span(ERROR, CABLE_COUNT))
        words += await self._words(wire, Span(POWER_SHORTS, POWER_SHORTS))
        keys = ("absent", "data_short", "changed_passport", "error", "cables", "power_short")
        return dict(zip(keys, words, strict=True))

    def configure(self, link: Link, step: int) -> Request[Any]:
        return modbus.write_one(link.address, CONFIGURATION, step)

    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]:
        return modbus.write_many(modbus.BROADCAST, ADDRESS, [address, serial])

    async def _masks(self, wire: Wire) -> InputFaults:
        shorts, passports = await self._words(wire, Span(DATA_SHORTS, CHANGED_PASSPORTS))
        return {"data_short": marked_inputs(shorts), "changed_passport": marked_inputs(passports)}

    async def _input_errors(self, wire: Wire) -> InputFaults:
        *errors, shorts = await self._words(wire, Span(INPUT_ERRORS, POWER_SHORTS))
        return {"errors": errors, "power_short": marked_inputs(shorts)}

    async def _words(self, wire: Wire, span: Span) -> list[int]:
        return [word async for _, words, _ in self._read(wire, (span,)) for word in words]

    async def _read(
        self, wire: Wire, spans: tuple[Span, ...]
    ) -> AsyncIterator[tuple[Span, list[int], bool]]:
        """Each span as soon as it has been read, with its words and whether they are blank."""
        paced = wire.job.station.spacing is not None
        cost = PACED_COST if paced else reads.overhead(wire.link.framing, QUICK)
        while spans:
            first, words, blank_until = spans[0].first, list[int](), 0
            for block in _plan(spans, self._largest_read, cost):
                answer = await self._read_block(wire, block)
                if answer is None:
                    break  # plan the rest anew, in smaller reads
                end = block.start + block.count
                if block.count > 1 and is_blank(answer):
                    blank_until = end
                words += [SENSOR_ERROR] * (block.start - first - len(words))  # those skipped
                words += answer
                while spans and spans[0].last < end:
                    span, spans = spans[0], spans[1:]
                    own = words[span.first - first : span.last + 1 - first]
                    no_error = span == ERROR_SPAN and own == [NO_ERROR]
                    yield span, own, span.first < blank_until or (is_blank(own) and not no_error)

    async def _read_block(self, wire: Wire, block: Registers) -> list[int] | None:
        """None if the unit finds it too long. The reads that follow are then shorter."""
        try:
            words = await wire.ask(modbus.read(wire.link.address, block))
        except RefusalError as refusal:
            if refusal.code != TOO_MANY or block.count <= self._largest_answered:
                raise
            self._largest_read = next(size for size in READ_SIZES if size < block.count)
            return None
        self._largest_answered = max(self._largest_answered, block.count)
        return words


def _layout(words: Sequence[int]) -> Layout:
    shorts: InputFaults = {"data_short": marked_inputs(words[DATA_SHORTS])}
    return layout_from(words[ABSENT], words[SENSOR_COUNTS:])._replace(input_faults=shorts)


def _cable_span(cable: int, sensors: int) -> Span:
    first = TEMPERATURES + MOST_SENSORS * (cable - 1)
    return Span(first, first + sensors - 1, cable)


@lru_cache(maxsize=1024)
def _spans(cables: tuple[tuple[int, int], ...], checks: Checks) -> tuple[Span, ...]:
    layout = [LAYOUT_SPAN] if checks.layout else []
    error = [ERROR_SPAN] if checks.error else []
    return (*layout, *(_cable_span(*cable) for cable in cables), *error)


@lru_cache(maxsize=1024)
def _plan(spans: tuple[Span, ...], largest_read: int, cost: float) -> list[Registers]:
    groups = tuple(Registers(span.first, span.last + 1 - span.first) for span in spans)
    return reads.plan(groups, largest_read, cost)
