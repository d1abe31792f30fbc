"""The УП8514 tap position indicator, variants 2, 4 and 6, on Modbus RTU and Elektropribor."""

import struct
from dataclasses import replace
from typing import Literal

from bridge.model import Clock, Framing, Parity
from bridge.simulation import modbus
from bridge.simulation.device import Device
from bridge.simulation.envelopes import CrcOrder, Elektropribor, Envelope
from bridge.simulation.modbus import RefusedError
from bridge.simulation.physics.changer import Changer
from bridge.simulation.physics.choices import one_of

FloatOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]  # A is the byte with the sign

BAUDRATES = (600, 1200, 2400, 4800, 9600)
PARITIES = (Parity.NONE, Parity.ODD, Parity.EVEN)

POSITION, BAUDRATE, PARITY, INFO, REASON = 0, 1014, 1016, 1100, 2040
INFO_SIZE = 64
UP_TO_99, MILLIAMPS, READ_ONLY = range(1, 100), range(21), range(0)
COMMON = {  # the attribute behind each register, and what may be written to it
    1000: ("parameter_count", READ_ONLY),
    1002: ("address", range(1, 247)),
    1006: ("brightness", range(5)),
    1008: ("serial_number", range(1, 65536)),
    1010: ("year", range(65536)),
    1012: ("version", READ_ONLY),
    1026: ("positions", UP_TO_99),
    1028: ("low_limit", UP_TO_99),
    1030: ("high_limit", UP_TO_99),
    REASON: ("reason", READ_ONLY),
}
RESISTIVE = COMMON | {
    1020: ("r0", UP_TO_99),
    1022: ("delta_r", UP_TO_99),
    1024: ("delta_x", UP_TO_99),
}
CURRENT = COMMON | {1020: ("i0", MILLIAMPS), 1022: ("i_max", MILLIAMPS)}
REGISTERS = {2: RESISTIVE, 4: CURRENT, 6: CURRENT}
CALIBRATION = {  # Elektropribor commands 11h to 13h, and 51h to 53h
    2: ("r0", "delta_r", "delta_x"),
    4: ("i0", "i_max", "positions"),
    6: ("i0", "i_max", "positions"),
}

MISALIGNED, TOO_LARGE, ABSENT, INEXACT, BAD_ADDRESS, BAD_VALUE, PROTECTED = range(0x40, 0x47)
EXCEPTIONS = {
    MISALIGNED: modbus.ILLEGAL_ADDRESS,
    ABSENT: modbus.ILLEGAL_ADDRESS,
    PROTECTED: modbus.FAILURE,
}
DONE, NOT_DONE = b"\x00", b"\x01"


class Up8514(Device):
    """Stands on one tap until it is told to move.

    float_order: of the position's four bytes, on either protocol.
    crc_order: of Elektropribor's checksum.
    wide_byte_count: function 16 wants the two-byte count of the manual's table.
    reason_as_code: an exception carries its reason, 40h to 47h, in place of a standard code.
    step_time: how long the reading is between two taps.
    """

    def __init__(
        self,
        address: int,
        clock: Clock,
        *,
        position: float = 7,
        variant: int = 2,
        protocol: str = "modbus",
        framing: Framing | None = None,
        turnaround: float = 0.005,
        float_order: FloatOrder = "ABCD",
        crc_order: CrcOrder = "low_first",
        wide_byte_count: bool = False,
        reason_as_code: bool = False,
        step_time: float = 1.0,
    ) -> None:
        super().__init__(address, clock, framing or Framing(), turnaround)
        self.variant = one_of("variant", variant, REGISTERS)
        self.protocol = one_of("protocol", protocol, ("modbus", "elektropribor"))
        self.float_order = one_of("float_order", float_order, ("ABCD", "CDAB", "BADC", "DCBA"))
        self.wide_byte_count = wide_byte_count
        self.reason_as_code = reason_as_code
        self.changer = Changer(clock, position, step_time)
        self.parameter_count = 1
        self.serial_number, self.year, self.version = 1234, 2021, 105
        self.brightness = 4  # on the Modbus scale, where 4 is taken as the brightest
        self.positions, self.low_limit, self.high_limit = 30, 2, 29
        self.r0, self.delta_r, self.delta_x = 5, 11, 2
        self.i0, self.i_max = 4, 20
        self.info = bytes(INFO_SIZE)
        self.reason = 0  # for the last exception
        self.write_protected = False
        self._elektropribor = Elektropribor(
            one_of("crc_order", crc_order, ("low_first", "high_first"))
        )
        self._functions = {
            modbus.READ: self._read,
            modbus.WRITE_ONE: self._write_one,
            modbus.WRITE_MANY: self._write_many,
        }

    @property
    def envelope(self) -> Envelope:
        return modbus.MODBUS if self.protocol == "modbus" else self._elektropribor

    @property
    def reading(self) -> float:
        """The number on the wire."""
        return float(self.changer.reading)

    @property
    def position(self) -> float | None:
        """The tap, or None off a tap. Assigning any number, or None for NaN, holds it there."""
        reading = self.reading
        return int(reading) if reading.is_integer() and 1 <= reading <= 99 else None

    @position.setter
    def position(self, reading: float | None) -> None:
        self.changer.place(float("nan") if reading is None else reading)

    @property
    def tap_changes(self) -> int:
        """The steps that it has made by itself."""
        self.changer.advance()
        return self.changer.steps

    def step_to(self, tap: int, period: float = 3.0) -> None:
        self.changer.step_to(tap, period)

    def hunt(self, period: float = 30.0) -> None:
        """Step up and back down for ever, one step every `period` seconds."""
        tap = self.changer.tap
        self.changer.swing(tap, tap + 1, period)

    def hold(self) -> None:
        self.changer.place(self.changer.tap)

    def _float(self) -> bytes:
        data = struct.pack(">f", self.reading)
        return bytes(data["ABCD".index(letter)] for letter in self.float_order)

    def _info(self) -> bytes:
        return self.info.ljust(INFO_SIZE, b"\0")

    def _answer(self, frame: bytes) -> bytes | None:
        if self.protocol == "modbus":
            return modbus.answer(frame, self._functions)
        return self._answer_elektropribor(frame)

    # Modbus RTU: addresses count bytes, and each parameter is read alone and whole

    def _refusal(self, reason: int) -> RefusedError:
        self.reason = reason
        standard = EXCEPTIONS.get(reason, modbus.ILLEGAL_VALUE)
        return RefusedError(reason if self.reason_as_code else standard)

    def _parameter(self, start: int) -> bytes:
        registers = REGISTERS[self.variant]
        if start == POSITION:
            return self._float()
        if start == INFO:
            return self._info()
        if start in registers:
            return struct.pack(">H", getattr(self, registers[start][0]))
        inside = start < POSITION + 4 or INFO < start < INFO + INFO_SIZE or start - 1 in registers
        raise self._refusal(MISALIGNED if inside else ABSENT)

    def _read(self, data: bytes) -> bytes:
        start, count = modbus.two_words(data)
        value = self._parameter(start)
        if 2 * count != len(value):
            raise self._refusal(TOO_LARGE if 2 * count > len(value) else INEXACT)
        return bytes([len(value)]) + value

    def _write_one(self, data: bytes) -> bytes:
        self.writes += 1
        register, value = modbus.two_words(data)
        if self.write_protected:
            raise self._refusal(PROTECTED)
        if register == BAUDRATE and value < len(BAUDRATES):
            self.framing = replace(self.framing, baudrate=BAUDRATES[value])
        elif register == PARITY and value < len(PARITIES):
            self.framing = replace(self.framing, parity=PARITIES[value])
        elif register in (BAUDRATE, PARITY):
            raise self._refusal(BAD_VALUE)
        else:
            self._write_setting(register, value)
        return data

    def _write_setting(self, register: int, value: int) -> None:
        name, allowed = REGISTERS[self.variant].get(register, ("", READ_ONLY))
        if not allowed:
            raise self._refusal(ABSENT)
        if value not in allowed:
            raise self._refusal(BAD_ADDRESS if name == "address" else BAD_VALUE)
        low = value if name == "low_limit" else self.low_limit
        high = value if name == "high_limit" else self.high_limit
        if name.endswith("_limit") and high <= low:
            raise self._refusal(BAD_VALUE)
        setattr(self, name, value)

    def _write_many(self, data: bytes) -> bytes:
        self.writes += 1
        start, count = modbus.two_words(data[:4])
        byte_count = INFO_SIZE.to_bytes(2 if self.wide_byte_count else 1)
        if start != INFO:
            raise self._refusal(ABSENT)
        if 2 * count != INFO_SIZE or data[4:-INFO_SIZE] != byte_count:
            raise self._refusal(INEXACT)
        if self.write_protected:
            raise self._refusal(PROTECTED)
        self.info = data[-INFO_SIZE:]
        return data[:4]

    # Elektropribor

    def _answer_elektropribor(self, frame: bytes) -> bytes | None:
        command, data = frame[2], frame[3:-2]
        if len(frame) != self._elektropribor.size(frame):
            return None
        if int.from_bytes(frame[:2], "little") == Elektropribor.BROADCAST:
            if command == 0x03:
                self._set(command, data)
            return None
        reply = self._tell(command, data) if command >= 0x40 else self._set(command, data)
        return self._elektropribor.seal(struct.pack("<HB", self.address, command) + reply)

    def _tell(self, command: int, data: bytes) -> bytes:
        match command:
            case 0x40:
                return self._float() + DONE if data[0] == 1 else bytes(4) + NOT_DONE
            case 0x43:
                return bytes([(4 - self.brightness) // 2])
            case 0x44:
                return struct.pack("<HBB", self.serial_number, self.year % 100, 1)
            case 0x45:
                return self._info()
        return bytes([getattr(self, CALIBRATION[self.variant][command - 0x51])])

    def _set(self, command: int, data: bytes) -> bytes:
        self.writes += 1
        value = int.from_bytes(data[:2], "little")
        match command:
            case _ if self.write_protected:
                return NOT_DONE
            case 0x00 if value <= 0x7FFF:
                self.address = value
            case 0x02 if value < len(BAUDRATES):
                self.framing = replace(self.framing, baudrate=BAUDRATES[value])
            case 0x03 if value <= 2:
                self.brightness = 4 - 2 * value
            case 0x05:
                self.info = data
            case 0x11 | 0x12 | 0x13 if value <= 0x63:
                setattr(self, CALIBRATION[self.variant][command - 0x11], value)
            case _:
                return NOT_DONE
        return DONE
