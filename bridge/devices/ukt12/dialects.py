"""The same unit over Modbus (appendix Е) and over Kontakt-1 (appendix Д).

A reply that cannot be true, such as one of all zeros, raises ImpossibleError.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

from bridge.devices import reads
from bridge.devices.codec import decoded
from bridge.devices.items import ImpossibleError
from bridge.devices.overheard import UnheardError, heard_words
from bridge.devices.ukt12.points import IDENTITY
from bridge.devices.workload import QUICK
from bridge.line.wire import Wire
from bridge.model import Identity, Link, RefusalError, WrongModelError
from bridge.protocols import kontakt1, modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request

INPUTS = range(1, 13)
MOST_SENSORS = 30
DEVICE_TYPE = 16
SENSOR_ERROR = 0xAAAA
UNHEARD = -1  # in place of the word of a sensor that the line's master does not read
ALL_ONES = 0xFFFF
ERASED = (0xFF, ALL_ONES, SENSOR_ERROR)
DATA_SHORT, NOT_CONNECTED, POWER_SHORT = 1, 6, 9  # error codes

Cables = Mapping[int, int]  # the number of sensors on each input in use
Marks = dict[str, Sequence[int]]
"""What the unit says of each input: a bit under the name of a mask, or a code under `errors`."""


@dataclass(frozen=True)
class Layout:
    cables: Cables
    odd_count: int = 0  # a number of sensors that no cable can have
    marks: Marks | None = None


@dataclass(frozen=True)
class Temperatures:
    cable: int
    words: Sequence[int]
    blank: bool = False  # they came in a reply of all zeros or all ones
    error: int | None = None  # the unit's code, where it comes with them


Finding = Layout | Temperatures | int  # the last is the unit's error code


def _layout(absent: int, counts: Sequence[int]) -> Layout:
    present = {n: counts[n - 1] for n in INPUTS if not absent >> (n - 1) & 1}
    if present and set(counts) in ({0}, {0xFF}, {ALL_ONES}):
        raise ImpossibleError("its list of cables is blank")
    cables = {n: count for n, count in present.items() if 0 < count <= MOST_SENSORS}
    # An empty input's count may hold anything, so it is evidence only when there is no other.
    evidence = [count for count in present.values() if count]
    largest = max(evidence or [count for count in counts if count not in ERASED], default=0)
    return Layout(cables, largest if largest > MOST_SENSORS else 0)


def _is_blank(words: Sequence[int]) -> bool:
    return words[0] in (0, ALL_ONES) and words.count(words[0]) == len(words)


def _bits(mask: int) -> list[int]:
    return [_sound(mask) >> (n - 1) & 1 for n in INPUTS]


def _sound(word: int) -> int:
    if word == ALL_ONES:
        raise ImpossibleError("it answers with all ones")
    return word


class Dialect(ABC):
    @abstractmethod
    def probes(self, link: Link) -> Sequence[Request[Any]]: ...

    @abstractmethod
    async def identity(self, wire: Wire) -> Identity: ...

    @abstractmethod
    async def layout(self, wire: Wire) -> Layout: ...

    @abstractmethod
    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures: ...

    @abstractmethod
    async def error(self, wire: Wire) -> int: ...

    @abstractmethod
    def marks(self) -> Mapping[str, Callable[[Wire], Awaitable[Marks]]]:
        """The reads of the faults of single inputs, by their subjects."""

    @abstractmethod
    async def inputs(self, wire: Wire) -> dict[str, int]:
        """The raw words that describe the inputs."""

    @abstractmethod
    def configure(self, link: Link, step: int) -> Request[Any]: ...

    @abstractmethod
    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]: ...


class OverModbus(Dialect):
    LAYOUT = Registers(0, count=15)  # presence (0 is present), shorts, passports, sensor counts
    MASKS = Registers(1, count=2)  # the shorts and the passports alone
    ERROR = Registers(375)  # and then the number of cables
    ADDRESS = 377  # written together with the serial number, by broadcast
    CONFIGURATION = 1834
    INPUT_ERRORS = Registers(1835, count=13)  # and then the shorted power lines
    PROBES = (Registers(376), Registers(13, count=2), Registers(12, count=3))  # no sweep's reads
    TOO_MANY = 2
    SIZES = (125, 120, 100, 64, 60, 50, 32, 30, 20, 16, 10, 8, 4, 2, 1)
    PACED_COST = 46.5  # registers: by formula Е.2 a read takes 232.5 ms, and 5 ms for each

    def __init__(self) -> None:
        self._largest = self.SIZES[0]  # the manual gives no limit, so it is found by refusals
        self._proven = 1

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return [modbus.read(link.address, registers) for registers in self.PROBES]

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
        words = await self._words(wire, self.LAYOUT)
        return self._layout(words)

    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures:
        group = self._sensors(cable, sensors)
        try:
            ((_, words, blank),) = [found async for found in self._fetch(wire, [group])]
        except UnheardError:  # the master's reads may cut through a cable
            heard = await heard_words(wire, map(Registers, group.numbers))
            if not heard:
                raise
            words = [heard.get(number, UNHEARD) for number in group.numbers]
            blank = _is_blank(list(heard.values()))
        return Temperatures(cable, words, blank)

    async def error(self, wire: Wire) -> int:
        return _sound(*await self._words(wire, self.ERROR))

    async def together(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]:
        """A sweep in the fewest reads. It leaves out a layout or an error that is blank."""
        groups = {self._sensors(n, sensors): n for n, sensors in cables.items()}
        wanted = [self.LAYOUT, *groups, self.ERROR] if thorough else list(groups)
        async for group, words, blank in self._fetch(wire, wanted):
            if group == self.LAYOUT:
                with suppress(RefusalError):
                    yield self._layout(words)
            elif group != self.ERROR:
                yield Temperatures(groups[group], words, blank)
            elif not blank:
                yield words[0]

    def marks(self) -> Mapping[str, Callable[[Wire], Awaitable[Marks]]]:
        return {"the inputs' state": self._masks, "the inputs' errors": self._input_errors}

    async def inputs(self, wire: Wire) -> dict[str, int]:
        words = await self._words(wire, Registers(0, 3))
        words += await self._words(wire, Registers(self.ERROR.start, 2))
        words += await self._words(wire, Registers(self.INPUT_ERRORS.numbers[-1]))
        keys = ("absent", "data_short", "changed_passport", "error", "cables", "power_short")
        return dict(zip(keys, words, strict=True))

    def configure(self, link: Link, step: int) -> Request[Any]:
        return modbus.write_one(link.address, self.CONFIGURATION, step)

    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]:
        return modbus.write_many(modbus.BROADCAST, self.ADDRESS, [address, serial])

    @staticmethod
    def _sensors(cable: int, sensors: int) -> Registers:
        return Registers(15 + MOST_SENSORS * (cable - 1), sensors)

    @staticmethod
    def _layout(words: Sequence[int]) -> Layout:
        marks: Marks = {"data_short": _bits(words[1])}
        return replace(_layout(words[0], words[3:]), marks=marks)

    async def _masks(self, wire: Wire) -> Marks:
        data_short, passports = await self._words(wire, self.MASKS)
        return {"data_short": _bits(data_short), "changed_passport": _bits(passports)}

    async def _input_errors(self, wire: Wire) -> Marks:
        *errors, power_short = await self._words(wire, self.INPUT_ERRORS)
        return {"errors": errors, "power_short": _bits(power_short)}

    async def _words(self, wire: Wire, group: Registers) -> list[int]:
        return [word async for _, words, _ in self._fetch(wire, [group]) for word in words]

    async def _fetch(
        self, wire: Wire, groups: list[Registers]
    ) -> AsyncIterator[tuple[Registers, list[int], bool]]:
        """Each group, in order, as soon as it has been read, and whether it is blank."""
        paced = wire.job.station.spacing is not None
        cost = self.PACED_COST if paced else reads.overhead(wire.link.framing, QUICK)
        while groups:
            first, words, blank_until = groups[0].start, list[int](), 0
            for block in reads.plan(tuple(groups), self._largest, cost):
                try:
                    answer = await wire.ask(modbus.read(wire.link.address, block))
                except RefusalError as refusal:
                    if refusal.code != self.TOO_MANY or block.count <= self._proven:
                        raise
                    self._largest = next(size for size in self.SIZES if size < block.count)
                    break
                self._proven = max(self._proven, block.count)
                if block.count > 1 and _is_blank(answer):
                    blank_until = block.numbers.stop
                words += [SENSOR_ERROR] * (block.start - first - len(words)) + answer
                while groups and groups[0].numbers.stop <= first + len(words):
                    group, *groups = groups
                    own = words[group.start - first : group.numbers.stop - first]
                    no_error = group == self.ERROR and own == [0]
                    yield group, own, group.start < blank_until or (_is_blank(own) and not no_error)


class OverKontakt1(Dialect):
    PARAMETERS: ClassVar = {
        "absent": 0,
        "absent_before": 2,
        "changed_passport": 4,
        "data_short": 6,
        "cables": 8,
        "error": 10,
        "power_short": 12,
    }
    SENSOR_COUNTS = 10
    INPUT_ERRORS = 60

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        count = kontakt1.inputs(link.address, self.PARAMETERS["cables"])
        return kontakt1.echo(link.address), kontakt1.signature(link.address), count

    async def identity(self, wire: Wire) -> Identity:
        signature = await wire.ask(kontakt1.signature(wire.link.address))
        kind, high, low, hardware, firmware = signature
        if set(signature) in ({0}, {0xFF}):
            raise ImpossibleError("its signature is blank")
        if kind != DEVICE_TYPE:
            raise WrongModelError(f"its type is {kind}")
        return replace(
            IDENTITY,
            serial_number=str(high << 8 | low),
            firmware=str(firmware),
            hardware=str(hardware),
        )

    async def layout(self, wire: Wire) -> Layout:
        absent = _sound(await self._word(wire, "absent"))
        return _layout(absent, await self._each(wire, self.SENSOR_COUNTS))

    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures:
        data = await wire.ask(kontakt1.temperatures(wire.link.address, cable))
        if data[-1] == NOT_CONNECTED:  # that is about this request, and is not the unit's error
            return Temperatures(cable, [SENSOR_ERROR] * sensors)
        words = modbus.to_words(data[: 2 * sensors])
        blank = _is_blank(words)
        return Temperatures(cable, words, blank, None if blank else data[-1])

    async def error(self, wire: Wire) -> int:
        return _sound(await self._word(wire, "error"))

    def marks(self) -> Mapping[str, Callable[[Wire], Awaitable[Marks]]]:
        return {
            "the shorted data lines": partial(self._mask, key="data_short"),
            "the changed passports": partial(self._mask, key="changed_passport"),
            "the shorted power lines": partial(self._mask, key="power_short"),
            "the inputs' errors": self._input_errors,
        }

    async def inputs(self, wire: Wire) -> dict[str, int]:
        return {key: await self._word(wire, key) for key in self.PARAMETERS}

    def configure(self, link: Link, step: int) -> Request[Any]:
        return kontakt1.configure(link.address, step)

    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]:
        return kontakt1.set_address(link.address, DEVICE_TYPE, serial, address)

    async def _mask(self, wire: Wire, key: str) -> Marks:
        return {key: _bits(await self._word(wire, key))}

    async def _input_errors(self, wire: Wire) -> Marks:
        errors = await self._each(wire, self.INPUT_ERRORS)
        if set(errors) == {0xFF}:
            raise ImpossibleError("it answers with all ones")
        return {"errors": errors}

    async def _word(self, wire: Wire, key: str) -> int:
        request = kontakt1.inputs(wire.link.address, self.PARAMETERS[key])
        return int.from_bytes(await wire.ask(request))

    async def _each(self, wire: Wire, parameter: int) -> bytes:
        return await wire.ask(kontakt1.cables(wire.link.address, parameter))


DIALECTS: Mapping[str, Callable[[], Dialect]] = {"modbus": OverModbus, "kontakt1": OverKontakt1}
