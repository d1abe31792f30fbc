"""The УКТ-12 silo thermometry unit, on Modbus RTU and Kontakt-1."""

import math
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from bridge.model import Clock, Framing, Parity
from bridge.simulation import modbus
from bridge.simulation.device import Device
from bridge.simulation.envelopes import Envelope, Kontakt1, Modbus
from bridge.simulation.modbus import RefusedError
from bridge.simulation.physics.choices import one_of
from bridge.simulation.physics.silo import Silo

KONTAKT1 = Kontakt1()
PARITIES = {"modbus": Parity.EVEN, "kontakt1": Parity.NINTH_BIT}
INPUTS = range(1, 13)
SENSORS = 30
SENSOR_ERROR = 0xAAAA
DEVICE_TYPE = 16

TEMPERATURES, ERROR, ADDRESS, HIDDEN, CONFIGURATION, END = 15, 375, 377, 379, 1834, 1848
TOO_MANY, OUT_OF_RANGE, FAILED = 2, 3, 4  # its own Modbus exceptions
UNKNOWN_COMMAND, NOT_NOW, BAD_DATA, DEVICE_FAILURE = 1, 2, 3, 4  # Kontakt-1 errors
ENTER, AUTOMATIC, FROM_COMPUTER, LEAVE = 10, 20, 30, 50
PROTOCOL_COMMANDS = {60: "kontakt1", 70: "modbus"}
CONFIGURATION_COMMANDS = (ENTER, AUTOMATIC, LEAVE, *PROTOCOL_COMMANDS)
REPLIES_TO_177 = {"printed": b"\x02\x00\xaa", "size_3": b"\x03\x00\xaa", "one_byte": b"\x02\xaa"}


def full_cables() -> dict[int, list[float]]:
    """Twelve cables of 30 sensors, no two alike, so that a misplaced reading shows."""
    return {n: [((n - 1) * SENSORS + k) / 16 + 5 for k in range(SENSORS)] for n in INPUTS}


class Ukt12(Device):
    """`cables` maps an input, 1 to 12, to its sensors' temperatures, with None for a failed one.

    largest_read: more registers than this get exception 2.
    reply_177: size 2 with two data bytes as `printed`, `size_3` with two, or `one_byte`.
    unused: what the register of a sensor that is not there holds.
    configuration_time: the silence of auto-configuration; by default 30 to 180 s, by the sensors.
    configuration_restarts: whether auto-configuration ends configuration mode by itself.
    acknowledges_leaving: if not, it restarts at the order to leave that mode, and never answers it.
    """

    def __init__(
        self,
        address: int,
        clock: Clock,
        *,
        cables: Mapping[int, Sequence[float | None]] | None = None,
        protocol: str = "modbus",
        framing: Framing | None = None,
        turnaround: float = 0.005,
        serial_number: int | None = None,
        largest_read: int = 125,
        reply_177: Literal["printed", "size_3", "one_byte"] = "printed",
        unused: int = SENSOR_ERROR,
        configuration_time: float | None = None,
        configuration_restarts: bool = False,
        acknowledges_leaving: bool = True,
        restart_time: float = 2.0,
    ) -> None:
        self.protocol = one_of("protocol", protocol, PARITIES)
        super().__init__(address, clock, framing or Framing(9600, PARITIES[protocol]), turnaround)
        self.serial_number = 12000 + address if serial_number is None else serial_number
        self.hardware, self.software = 2, 3
        self.largest_read = largest_read
        self.reply_177 = one_of("reply_177", reply_177, REPLIES_TO_177)
        self.unused = unused
        self.configuration_time = configuration_time
        self.configuration_restarts = configuration_restarts
        self.acknowledges_leaving = acknowledges_leaving
        self.restart_time = restart_time
        self.silo = Silo(clock, cables or {})
        self.configured_inputs = set(self.cables)  # as last stored by auto-configuration
        self.data_shorts: set[int] = set()  # the inputs with each fault
        self.power_shorts: set[int] = set()
        self.passport_mismatches: set[int] = set()
        self.input_errors: dict[int, int] = {}  # any other code, by input
        self.configuring = False
        self.auto_configurations = 0
        self.refused_cables: set[int] = set()  # Kontakt-1 answers error 4 for these
        self._forced_error = 0
        self._unmeasured = (0, -math.inf)  # what every sensor reads, and until when
        self._functions = {
            modbus.READ: self._read,
            modbus.WRITE_ONE: self._write_one,
            modbus.WRITE_MANY: self._write_many,
            modbus.IDENTIFY: self._identify,
        }
        self._commands: dict[int, Callable[[bytes], bytes]] = {
            1: self._tell_temperatures,
            16: self._echo,
            32: self._tell_signature,
            165: self._tell_of_cables,
            181: self._tell_of_inputs,
        }

    @property
    def envelope(self) -> Envelope:
        return modbus.MODBUS if self.protocol == "modbus" else KONTAKT1

    @property
    def cables(self) -> dict[int, list[float | None]]:
        """The temperatures before hot spots and ripple. Items may be changed in place."""
        return self.silo.cables

    @property
    def error(self) -> int:
        """The unit's error code. Assign one to force it, and 0 to let the inputs decide again."""
        causes = (
            (self._forced_error, self._forced_error),
            (1, self.data_shorts),
            (9, self.power_shorts),
            (2, not self.cables),
            (3, self.configured_inputs != self.cables.keys()),
            (5, self.passport_mismatches),
        )
        return next((code for code, present in causes if present), 0)

    @error.setter
    def error(self, code: int) -> None:
        self._forced_error = code

    def temperatures(self, cable: int) -> list[float | None]:
        """What the cable's sensors read now, to the unit's sixteenth of a degree."""
        return [None if t is None else round(t * 16) / 16 for t in self.silo.temperatures(cable)]

    def set_temperature(self, cable: int, sensor: int, degrees: float | None) -> None:
        self.silo.set(cable, sensor, degrees)

    def heat(self, cable: int, sensor: int, per_hour: float, limit: float = 125.0) -> None:
        """Grow a hot spot at one sensor, from now."""
        self.silo.heat(cable, sensor, per_hour, limit)

    def hold(self) -> None:
        self.silo.hold()

    def add_cable(
        self, number: int, temperatures: Sequence[float | None], *, configured: bool = True
    ) -> None:
        """Unless `configured`, the unit reports error 3 until it is auto-configured."""
        self.cables[one_of("input", number, INPUTS)] = list(temperatures)
        if configured:
            self.configured_inputs.add(number)

    def remove_cable(self, number: int, *, configured: bool = True) -> None:
        del self.cables[number]
        if configured:
            self.configured_inputs.discard(number)

    def power_up(self, degrees: float = 0.0, seconds: float = 60.0) -> None:
        """Until its first cycle ends every sensor reads the same: 0, or a DS18B20's 85."""
        self._unmeasured = round(degrees * 16), self.clock() + seconds

    def _words(self, cable: int) -> list[int]:
        sensors = self.silo.temperatures(cable) if cable in self.cables else []
        words = [SENSOR_ERROR if t is None else round(t * 16) & 0xFFFF for t in sensors]
        word, until = self._unmeasured
        if self.clock() < until:
            words = [word] * len(words)
        return words + [self.unused] * (SENSORS - len(words))

    def _sensor_counts(self) -> list[int]:
        return [len(self.cables.get(number, ())) for number in INPUTS]

    def _errors_by_input(self) -> list[int]:
        errors = dict.fromkeys(self.passport_mismatches, 5) | dict.fromkeys(self.power_shorts, 9)
        errors |= dict.fromkeys(self.data_shorts, 1) | self.input_errors
        return [errors.get(number, 0) for number in INPUTS]

    def _configure(self, command: int, refusal: int) -> None:
        if command != ENTER and not self.configuring:
            raise RefusedError(refusal)
        self.configuring = command in (ENTER, AUTOMATIC, FROM_COMPUTER)
        if command == AUTOMATIC:
            self.auto_configurations += 1
            self.configured_inputs = set(self.cables)
            self.passport_mismatches.clear()
            self.configuring = not self.configuration_restarts
            usual = 30 + 150 * sum(self._sensor_counts()) / (SENSORS * len(INPUTS))
            self.fall_silent(usual if self.configuration_time is None else self.configuration_time)
        elif command in PROTOCOL_COMMANDS:
            self.protocol = PROTOCOL_COMMANDS[command]
            self.framing = replace(self.framing, parity=PARITIES[self.protocol])
            self.fall_silent(self.restart_time)

    def _answer(self, frame: bytes) -> bytes | None:
        leaving = frame[1] in (modbus.WRITE_ONE, 177) and frame[-3] == LEAVE
        if leaving and not self.acknowledges_leaving:
            self.writes += 1
            if self.configuring:
                self.configuring = False
                self.fall_silent(self.restart_time)
            return None
        if self.protocol == "kontakt1":
            return self._answer_kontakt1(frame)
        if frame[0] == Modbus.BROADCAST:
            return modbus.answer(frame, {modbus.WRITE_MANY: self._write_address})
        return modbus.answer(frame, self._functions)

    # Modbus RTU, appendix Е

    def _read(self, data: bytes) -> bytes:
        start, count = modbus.two_words(data, FAILED)
        end = start + count
        if not 1 <= count <= min(self.largest_read, 125):
            raise RefusedError(TOO_MANY)
        if start >= CONFIGURATION and end <= END:
            words = [0, *self._errors_by_input(), _mask(self.power_shorts)]
            return modbus.read_reply(words[start - CONFIGURATION : end - CONFIGURATION])
        if end > HIDDEN:
            raise RefusedError(OUT_OF_RANGE)
        words = [0] * HIDDEN
        if start < TEMPERATURES:
            masks = _absent(self.cables), _mask(self.data_shorts), _mask(self.passport_mismatches)
            words[:TEMPERATURES] = *masks, *self._sensor_counts()
        for cable, first in enumerate(range(TEMPERATURES, ERROR, SENSORS), 1):
            if start < first + SENSORS and first < end:
                words[first : first + SENSORS] = self._words(cable)
        if end > ERROR:
            words[ERROR:] = self.error, len(self.cables), self.address, 0
        return modbus.read_reply(words[start:end])

    def _write_one(self, data: bytes) -> bytes:
        self.writes += 1
        self._write(*modbus.two_words(data, FAILED))
        return data

    def _write_many(self, data: bytes) -> bytes:
        self.writes += 1
        start, values = modbus.written_words(data, FAILED)
        if start == CONFIGURATION and len(values) > 1:
            raise RefusedError(OUT_OF_RANGE)
        self._write(start, values[0])
        return data[:4]

    def _write(self, register: int, value: int) -> None:
        if register in (ADDRESS, ADDRESS + 1):  # only a broadcast changes the address
            raise RefusedError(FAILED)
        if register != CONFIGURATION:
            raise RefusedError(OUT_OF_RANGE)
        if value not in CONFIGURATION_COMMANDS:
            raise RefusedError(FAILED)
        self._configure(value, FAILED)

    def _write_address(self, data: bytes) -> bytes:
        self.writes += 1
        start, (address, *rest) = modbus.written_words(data)
        if start == ADDRESS and rest == [self.serial_number] and 1 <= address <= 247:
            self.address = address
        return data[:4]

    def _identify(self, data: bytes) -> bytes:
        if data != b"\x0e\x01\x00":
            raise RefusedError(modbus.ILLEGAL_FUNCTION)
        texts = (
            "КОНТАКТ-1",
            f"{DEVICE_TYPE}-{self.serial_number:05}",
            f"Soft-{self.software} Hard-{self.hardware}",
        )
        objects = (bytes([n, len(text)]) + text.encode("cp1251") for n, text in enumerate(texts))
        return b"\x0e\x01\x01\x00\x00\x03" + b"".join(objects)

    # Kontakt-1, appendix Д

    def _answer_kontakt1(self, frame: bytes) -> bytes | None:
        command, data = frame[1], frame[3:-2]
        if frame[0] == Kontakt1.BROADCAST and command != 37:
            return None
        try:
            if command == 37:
                return self._change_address(data)
            if command == 177:
                block = self._enter_command(data)
            elif command in self._commands:
                block = _block(self._commands[command](data))
            else:
                raise RefusedError(UNKNOWN_COMMAND)
        except RefusedError as refusal:
            command, block = 250, _block(bytes([refusal.code]))
        return KONTAKT1.seal(bytes([self.address, command]) + block)

    def _tell_temperatures(self, data: bytes) -> bytes:
        if len(data) != 1 or data[0] not in INPUTS:
            raise RefusedError(BAD_DATA)
        if data[0] in self.refused_cables:
            raise RefusedError(DEVICE_FAILURE)
        error = self.error if data[0] in self.cables else 6
        return struct.pack(">30HB", *self._words(data[0]), error)

    def _tell_of_inputs(self, data: bytes) -> bytes:
        words = {
            0: _absent(self.cables),
            2: _absent(self.configured_inputs),
            4: _mask(self.passport_mismatches),
            6: _mask(self.data_shorts),
            8: len(self.cables),
            10: self.error,
            12: _mask(self.power_shorts),
        }
        if len(data) != 1 or data[0] not in words:
            raise RefusedError(BAD_DATA)
        return words[data[0]].to_bytes(2)

    def _tell_of_cables(self, data: bytes) -> bytes:
        if data == bytes([0, 10, 12]):
            return bytes(self._sensor_counts())
        if data == bytes([0, 60, 12]):
            return bytes(self._errors_by_input())
        raise RefusedError(BAD_DATA)

    def _tell_signature(self, data: bytes) -> bytes:
        if data:
            raise RefusedError(BAD_DATA)
        return struct.pack(">BHBB", DEVICE_TYPE, self.serial_number, self.hardware, self.software)

    def _echo(self, data: bytes) -> bytes:
        if data != bytes([170, 85]):
            raise RefusedError(BAD_DATA)
        return data[::-1]

    def _change_address(self, data: bytes) -> bytes | None:
        self.writes += 1
        if data[:-1] != struct.pack(">BH", DEVICE_TYPE, self.serial_number):
            return None
        if not 1 <= data[-1] <= 254:
            raise RefusedError(BAD_DATA)
        self.address = data[-1]
        return KONTAKT1.seal(bytes([self.address, 32]) + _block(self._tell_signature(b"")))

    def _enter_command(self, data: bytes) -> bytes:
        self.writes += 1
        if len(data) != 2 or data[0] or data[1] not in (*CONFIGURATION_COMMANDS, FROM_COMPUTER):
            raise RefusedError(BAD_DATA)
        self._configure(data[1], NOT_NOW)
        return REPLIES_TO_177[self.reply_177]


def _mask(inputs: Iterable[int]) -> int:
    return sum(1 << number - 1 for number in inputs)


def _absent(inputs: Iterable[int]) -> int:
    return 0x0FFF ^ _mask(inputs)


def _block(data: bytes) -> bytes:
    return bytes([len(data) + 1]) + data
