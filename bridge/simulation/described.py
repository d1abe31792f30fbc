"""A Modbus device that holds the addresses it is given, and refuses all others."""

import math
import struct
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from bridge.model import Clock, Framing
from bridge.simulation import modbus
from bridge.simulation.device import Device
from bridge.simulation.envelopes import Envelope
from bridge.simulation.modbus import ILLEGAL_ADDRESS, ILLEGAL_VALUE, RefusedError

COIL, DISCRETE_INPUT, HOLDING, INPUT = 1, 2, 3, 4  # each table, by the function that reads it
WRITE_COIL, WRITE_COILS = 5, 15
COIL_WORDS = {0x0000: 0, 0xFF00: 1}
MOST_BITS = 2000
TURNAROUND = 0.005

Cells = Mapping[int, int]


class Modbus(Device):
    """`Modbus(7, clock, holding={0: 230, 1: 50}, coils={0: 1})`."""

    def __init__(
        self,
        address: int,
        clock: Clock,
        framing: Framing | None = None,
        *,
        coils: Cells | None = None,
        discrete_inputs: Cells | None = None,
        holding: Cells | None = None,
        inputs: Cells | None = None,
    ) -> None:
        super().__init__(address, clock, framing or Framing(), TURNAROUND)
        given = {COIL: coils, DISCRETE_INPUT: discrete_inputs, HOLDING: holding, INPUT: inputs}
        self.tables = {table: dict(cells or {}) for table, cells in given.items()}
        self.coils, self.discrete_inputs, self.holding, self.inputs = self.tables.values()
        self.largest_read = 125
        self.refuses_aloud = True  # some devices ignore a request that they cannot serve
        self.before_read: Callable[[], None] = lambda: None
        self.after_write: Callable[[int, int, int], None] = lambda table, address, value: None
        self._functions: dict[int, modbus.Function] = {
            **{table: partial(self._read, table) for table in self.tables},
            WRITE_COIL: self._write_coil,
            WRITE_COILS: self._write_coils,
            modbus.WRITE_ONE: self._write_one,
            modbus.WRITE_MANY: self._write_many,
        }

    @property
    def envelope(self) -> Envelope:
        return modbus.MODBUS

    def _answer(self, frame: bytes) -> bytes | None:
        if frame[1] in self._functions and frame[1] not in self.tables:
            self.writes += 1
        if self.address:
            reply = modbus.answer(frame, self._functions)
        else:  # a Modbus TCP device may take unit 0 for its own, and not for a broadcast
            reply = modbus.answer(b"\1" + frame[1:], self._functions)
            reply = reply and modbus.MODBUS.seal(b"\0" + reply[1:-2])
        return None if reply and reply[1] & 0x80 and not self.refuses_aloud else reply

    def _read(self, table: int, data: bytes) -> bytes:
        start, count = modbus.two_words(data)
        bits = table in (COIL, DISCRETE_INPUT)
        if not 1 <= count <= (MOST_BITS if bits else self.largest_read):
            raise RefusedError(ILLEGAL_VALUE)
        self.before_read()
        values = [self.tables[table][address] for address in self._held(table, start, count)]
        if not bits:
            return modbus.read_reply(values)
        size = math.ceil(count / 8)
        packed = sum(bool(value) << place for place, value in enumerate(values))
        return bytes([size]) + packed.to_bytes(size, "little")

    def _write_coil(self, data: bytes) -> bytes:
        address, word = modbus.two_words(data)
        if word not in COIL_WORDS:
            raise RefusedError(ILLEGAL_VALUE)
        self._store(COIL, address, [COIL_WORDS[word]])
        return data

    def _write_coils(self, data: bytes) -> bytes:
        start, count = modbus.two_words(data[:4])
        if not count or len(data) != 5 + math.ceil(count / 8):
            raise RefusedError(ILLEGAL_VALUE)
        packed = int.from_bytes(data[5:], "little")
        self._store(COIL, start, [packed >> place & 1 for place in range(count)])
        return data[:4]

    def _write_one(self, data: bytes) -> bytes:
        address, word = modbus.two_words(data)
        self._store(HOLDING, address, [word])
        return data

    def _write_many(self, data: bytes) -> bytes:
        start, words = modbus.written_words(data)
        self._store(HOLDING, start, words)
        return struct.pack(">HH", start, len(words))

    def _store(self, table: int, start: int, values: Sequence[int]) -> None:
        for address, value in zip(self._held(table, start, len(values)), values, strict=True):
            self.tables[table][address] = value
            self.after_write(table, address, value)

    def _held(self, table: int, start: int, count: int) -> range:
        addresses = range(start, start + count)
        if not all(address in self.tables[table] for address in addresses):
            raise RefusedError(ILLEGAL_ADDRESS)
        return addresses
