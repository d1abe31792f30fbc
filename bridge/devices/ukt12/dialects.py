"""The same unit over Modbus (appendix Е) and over Kontakt-1 (appendix Д)."""

import re
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from bridge.devices import reads
from bridge.devices.codec import decoded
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
ERASED = (0xFF, 0xFFFF, SENSOR_ERROR)
NOT_CONNECTED = 6

Cables = Mapping[int, int]  # the number of sensors on each input in use


@dataclass(frozen=True)
class Temperatures:
    cable: int
    words: Sequence[int]


@dataclass(frozen=True)
class Faults:
    """One bit for each input, and each input's error code. None where the unit does not tell."""

    data_short: int
    changed_passport: int
    power_short: int | None
    errors: Sequence[int] | None


# A sweep gives the cables in use if asked, each cable's words, and the unit's error code.
Finding = Cables | Temperatures | int


def cables_in(absent: int, counts: Sequence[int]) -> Cables:
    cables = {n: counts[n - 1] for n in INPUTS if not absent >> (n - 1) & 1 and counts[n - 1]}
    # An empty input's count may hold anything, so it is evidence only when there is no other.
    evidence = cables.values() or [count for count in counts if count not in ERASED]
    if max(evidence, default=0) > MOST_SENSORS:
        raise WrongModelError(f"a cable has {max(evidence)} sensors")
    return cables


class Dialect(ABC):
    @abstractmethod
    def probes(self, link: Link) -> Sequence[Request[Any]]: ...

    @abstractmethod
    async def identity(self, wire: Wire) -> Identity: ...

    @abstractmethod
    async def cables(self, wire: Wire) -> Cables: ...

    @abstractmethod
    def sweep(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]: ...

    @abstractmethod
    async def faults(self, wire: Wire) -> Faults: ...

    @abstractmethod
    async def inputs(self, wire: Wire) -> dict[str, int]:
        """The raw words that describe the inputs."""

    @abstractmethod
    def configure(self, link: Link, step: int) -> Request[Any]: ...

    @abstractmethod
    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]: ...


class OverModbus(Dialect):
    LAYOUT = Registers(0, count=15)  # presence (0 is present), shorts, passports, sensor counts
    ERROR = Registers(375)  # and then the number of cables
    ADDRESS = 377  # written together with the serial number, by broadcast
    CONFIGURATION = 1834
    INPUT_ERRORS = Registers(1835, count=13)  # and then the shorted power lines
    TOO_MANY = 2
    SIZES = (125, 120, 100, 64, 60, 50, 32, 30, 20, 16, 10, 8, 4, 2, 1)
    PACED_COST = 46.5  # registers: by formula Е.2 a read takes 232.5 ms, and 5 ms for each

    def __init__(self) -> None:
        self._largest = self.SIZES[0]  # the manual gives no limit, so it is found by refusals
        self._proven = 1

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return [modbus.read(link.address, Registers(0, count)) for count in (1, 2)]

    async def identity(self, wire: Wire) -> Identity:
        objects = await wire.optional(modbus.identify(wire.link.address)) or {}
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

    async def cables(self, wire: Wire) -> Cables:
        words = await self._words(wire, self.LAYOUT)
        return cables_in(words[0], words[3:])

    async def sweep(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]:
        groups = {Registers(15 + MOST_SENSORS * (n - 1), count): n for n, count in cables.items()}
        wanted = [self.LAYOUT, *groups, self.ERROR] if thorough else list(groups) or [self.ERROR]
        async for group, words in self._fetch(wire, wanted):
            if group == self.LAYOUT:
                yield cables_in(words[0], words[3:])
            else:
                yield words[0] if group == self.ERROR else Temperatures(groups[group], words)

    async def faults(self, wire: Wire) -> Faults:
        data_short, passports = await self._words(wire, Registers(1, count=2))
        try:
            *errors, power_short = await self._words(wire, self.INPUT_ERRORS)
        except RefusalError:
            return Faults(data_short, passports, None, None)
        return Faults(data_short, passports, power_short, errors)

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

    async def _words(self, wire: Wire, group: Registers) -> list[int]:
        return [word async for _, words in self._fetch(wire, [group]) for word in words]

    async def _fetch(
        self, wire: Wire, groups: list[Registers]
    ) -> AsyncIterator[tuple[Registers, list[int]]]:
        """Each group, in order, as soon as it has been read."""
        paced = wire.job.station.spacing is not None
        cost = self.PACED_COST if paced else reads.overhead(wire.link.framing, QUICK)
        while groups:
            first, words = groups[0].start, list[int]()
            for block in reads.plan(tuple(groups), self._largest, cost):
                try:
                    answer = await wire.ask(modbus.read(wire.link.address, block))
                except RefusalError as refusal:
                    if refusal.code != self.TOO_MANY or block.count <= self._proven:
                        raise
                    self._largest = next(size for size in self.SIZES if size < block.count)
                    break
                self._proven = max(self._proven, block.count)
                words += [SENSOR_ERROR] * (block.start - first - len(words)) + answer
                while groups and groups[0].numbers.stop <= first + len(words):
                    group, *groups = groups
                    yield group, words[group.start - first : group.numbers.stop - first]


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
        return kontakt1.echo(link.address), kontakt1.signature(link.address)

    async def identity(self, wire: Wire) -> Identity:
        kind, high, low, hardware, firmware = await wire.ask(kontakt1.signature(wire.link.address))
        if kind != DEVICE_TYPE:
            raise WrongModelError(f"its type is {kind}")
        return replace(
            IDENTITY,
            serial_number=str(high << 8 | low),
            firmware=str(firmware),
            hardware=str(hardware),
        )

    async def cables(self, wire: Wire) -> Cables:
        absent = await self._word(wire, "absent")
        return cables_in(absent, await self._each(wire, self.SENSOR_COUNTS))

    async def sweep(self, wire: Wire, cables: Cables, thorough: bool) -> AsyncIterator[Finding]:
        if thorough:
            yield await self.cables(wire)
        if not cables:
            yield await self._word(wire, "error")
        for n, count in cables.items():
            data = await wire.ask(kontakt1.temperatures(wire.link.address, n))
            words = modbus.to_words(data[: 2 * count])
            yield Temperatures(n, [SENSOR_ERROR] * count if data[-1] == NOT_CONNECTED else words)
            yield data[-1]

    async def faults(self, wire: Wire) -> Faults:
        return Faults(
            await self._word(wire, "data_short"),
            await self._word(wire, "changed_passport"),
            await self._word(wire, "power_short"),
            await self._each(wire, self.INPUT_ERRORS),
        )

    async def inputs(self, wire: Wire) -> dict[str, int]:
        return {key: await self._word(wire, key) for key in self.PARAMETERS}

    def configure(self, link: Link, step: int) -> Request[Any]:
        return kontakt1.configure(link.address, step)

    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]:
        return kontakt1.set_address(link.address, DEVICE_TYPE, serial, address)

    async def _word(self, wire: Wire, key: str) -> int:
        request = kontakt1.inputs(wire.link.address, self.PARAMETERS[key])
        return int.from_bytes(await wire.ask(request))

    async def _each(self, wire: Wire, parameter: int) -> bytes:
        return await wire.ask(kontakt1.cables(wire.link.address, parameter))
