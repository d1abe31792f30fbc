"""The same indicator over Modbus and over Elektropribor (appendices А and Б)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from bridge.devices.items import ImpossibleError
from bridge.devices.up8514.points import BAUDRATES, PARITIES
from bridge.line.wire import Wire
from bridge.model import Link, RefusalError
from bridge.protocols import elektropribor, modbus
from bridge.protocols.elektropribor import Elektropribor
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request

NOTE_SIZE = 64


class Dialect(ABC):
    @abstractmethod
    def probes(self, link: Link) -> Sequence[Request[Any]]: ...

    @abstractmethod
    async def position(self, wire: Wire) -> bytes:
        """The float as it came; empty where the indicator marks it bad."""

    @abstractmethod
    def keeps(self, key: str) -> bool:
        """Whether `read` can fetch this setting, or `firmware`."""

    @abstractmethod
    async def read(self, wire: Wire, key: str) -> bytes:
        """A number comes with its high byte first."""

    @abstractmethod
    def write(self, link: Link, key: str, value: int | bytes) -> Request[Any]: ...

    async def objection(self, wire: Wire) -> str | None:
        """Why what answers may be another model."""
        return None

    async def explain(self, wire: Wire, refusal: RefusalError) -> RefusalError:
        return refusal


def link_code(key: str, value: Any) -> int:
    """The number by which both protocols set an address, a baud rate or a parity."""
    if key == "address":
        return int(value)
    return BAUDRATES.index(int(value)) if key == "baudrate" else PARITIES.index(value)


# Addresses count bytes, and each parameter must be read by itself, at its exact size.
POSITION = Registers(0, count=2)
REASON = Registers(2040)
REGISTERS = {
    "address": Registers(1002),
    "brightness": Registers(1006),
    "serial_number": Registers(1008),
    "year": Registers(1010),
    "firmware": Registers(1012),
    "baudrate": Registers(1014),
    "parity": Registers(1016),
    "r0": Registers(1020),
    "i0": Registers(1020),
    "delta_r": Registers(1022),
    "i_max": Registers(1022),
    "delta_x": Registers(1024),
    "positions": Registers(1026),
    "low_limit": Registers(1028),
    "high_limit": Registers(1030),
    "note": Registers(1100, count=NOTE_SIZE // 2),
}
REASONS = {
    0x40: "the address is not aligned",
    0x41: "too much was asked for",
    0x42: "there is nothing at that address",
    0x43: "the size is not exact",
    0x44: "that network address is not allowed",
    0x45: "that value is not allowed",
    0x46: "the parameter is protected in hardware",
    0x47: "the password is wrong",
}


class OverModbus(Dialect):
    def probes(self, link: Link) -> Sequence[Request[Any]]:
        places = REGISTERS["address"], POSITION, REGISTERS["note"]
        return [modbus.read(link.address, place) for place in places]

    async def objection(self, wire: Wire) -> str | None:
        words = await wire.optional(modbus.read(wire.link.address, REGISTERS["address"]))
        if words is None:
            return "it does not give its address"
        return None if words[0] == wire.link.address else f"it gives its address as {words[0]}"

    async def position(self, wire: Wire) -> bytes:
        return modbus.to_bytes(await wire.ask(modbus.read(wire.link.address, POSITION)))

    def keeps(self, key: str) -> bool:
        return key in REGISTERS and key not in ("address", "baudrate", "parity")

    async def read(self, wire: Wire, key: str) -> bytes:
        return modbus.to_bytes(await wire.ask(modbus.read(wire.link.address, REGISTERS[key])))

    def write(self, link: Link, key: str, value: int | bytes) -> Request[Any]:
        if isinstance(value, bytes):
            return modbus.write_many(link.address, REGISTERS[key].start, modbus.to_words(value))
        return modbus.write_one(link.address, REGISTERS[key].start, value)

    async def explain(self, wire: Wire, refusal: RefusalError) -> RefusalError:
        reason = refusal.code  # a unit may send it as the exception's code
        if reason not in REASONS:
            (reason,) = await wire.optional(modbus.read(wire.link.address, REASON)) or [0]
        if reason not in REASONS:
            return refusal
        return RefusalError(f"{REASONS[reason]}: {refusal}", refusal.code)


NAMEPLATE = ("serial_number", "year")
FIRST, SECOND, THIRD = elektropribor.CALIBRATION
COMMANDS = {
    "address": elektropribor.SET_ADDRESS,
    "baudrate": elektropribor.SET_BAUDRATE,
    "brightness": elektropribor.BRIGHTNESS,
    "note": elektropribor.NOTE,
    "r0": FIRST,
    "i0": FIRST,
    "delta_r": SECOND,
    "i_max": SECOND,
    "delta_x": THIRD,
    "positions": THIRD,
}


class OverElektropribor(Dialect):
    def __init__(self, high_first: bool) -> None:
        self._high_first = high_first

    def at(self, link: Link) -> Elektropribor:
        return Elektropribor(link.address, self._high_first)

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        unit = self.at(link)
        return unit.identity(), unit.reading(), unit.read(elektropribor.BRIGHTNESS)

    async def position(self, wire: Wire) -> bytes:
        data = await wire.ask(self.at(wire.link).reading())
        return b"" if data[4] else data[:4]

    def keeps(self, key: str) -> bool:
        return key in (*COMMANDS, *NAMEPLATE) and key not in ("address", "baudrate")

    async def read(self, wire: Wire, key: str) -> bytes:
        if key not in NAMEPLATE:
            return await wire.ask(self.at(wire.link).read(COMMANDS[key]))
        data = await wire.ask(self.at(wire.link).identity())
        serial, year = int.from_bytes(data[:2], "little"), data[2]
        if not serial or year > 99:
            raise ImpossibleError(f"it gives serial number {serial} and year {year}")
        return (2000 + year if key == "year" else serial).to_bytes(2)

    def write(self, link: Link, key: str, value: int | bytes) -> Request[Any]:
        if isinstance(value, int):
            value = value.to_bytes(2 if key == "address" else 1, "little")
        return self.at(link).write(COMMANDS[key], value)
