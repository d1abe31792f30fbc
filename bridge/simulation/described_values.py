"""Fills a simulated Modbus device with likely values for the entries of a description."""

import math
import struct
from collections.abc import Sequence

from bridge.devices.modbus.entries import BinarySensor, Entry, Number, Sensor, Switch
from bridge.simulation.described import COIL, Modbus

USUAL = {  # by device class
    "voltage": 230,
    "current": 4,
    "power": 900,
    "frequency": 50,
    "power_factor": 0.9,
    "temperature": 21,
    "pressure": 3,
}
OTHERWISE = 50
RIPPLE, PERIOD = 0.01, 40.0
COUNT, COUNTS_A_SECOND = 1200, 0.01
TEXT = b"SIMULATED"
FLOATS = {"float16": ">e", "float32": ">f", "float64": ">d"}


def enliven(device: Modbus, entries: Sequence[Entry]) -> Modbus:
    """Sensors wander, counters count, alarms are off, and a switch's status follows it."""
    started = device.clock()
    switches = [entry for entry in entries if isinstance(entry, Switch)]
    # An address that can be written, or that holds flags, is not overwritten by a sensor on it.
    fixed = {cell for entry in entries if not isinstance(entry, Sensor) for cell in _cells(entry)}
    fixed |= {(switch.target.table, switch.target.start) for switch in switches}
    sensors = [e for e in entries if isinstance(e, Sensor) and fixed.isdisjoint(_cells(e))]

    def put(entry: Entry, words: Sequence[int]) -> None:
        for (table, address), word in zip(_cells(entry), words, strict=True):
            device.tables[table][address] = word

    def wander() -> None:
        for sensor in sensors:
            put(sensor, _sensor_words(sensor, device.clock() - started))

    def follow(table: int, address: int, value: int) -> None:
        for switch in switches:
            if (switch.target.table, switch.target.start) == (table, address):
                on = value == (bool(switch.command_on) if table == COIL else switch.command_on)
                put(switch, (switch.state_on if on else switch.state_off)[:1])

    for entry in entries:
        put(entry, [0] * entry.source.length)
    for entry in entries:
        match entry:
            case BinarySensor(alarm=False):
                device.tables[entry.source.table][entry.source.start] |= 1 << entry.bit
            case Number():
                put(entry, _words(entry, entry.minimum))
            case Switch():
                device.tables[entry.target.table][entry.target.start] = entry.command_off
                put(entry, entry.state_off[:1])
    device.before_read, device.after_write = wander, follow
    return device


def _cells(entry: Entry) -> list[tuple[int, int]]:
    span = entry.source
    return [(span.table, address) for address in range(span.start, span.end)]


def _sensor_words(sensor: Sensor, seconds: float) -> list[int]:
    if sensor.format.data_type == "string":
        size = 2 * sensor.source.length
        return _ordered((b"" if sensor.alarm else TEXT).ljust(size, b"\0")[:size], sensor)
    if sensor.alarm:
        return _words(sensor, 0)
    if sensor.state_class in ("total", "total_increasing"):
        return _words(sensor, COUNT + COUNTS_A_SECOND * seconds)
    usual = USUAL.get(sensor.device_class or "", OTHERWISE)
    phase = math.tau * seconds / PERIOD + sensor.source.start
    return _words(sensor, usual * (1 + RIPPLE * math.sin(phase)))


def _words(entry: Sensor | Number, value: float) -> list[int]:
    layout, size = entry.format, 2 * entry.source.length
    raw = (value - layout.offset) / layout.scale
    if layout.data_type in FLOATS:
        largest = 6e4 if size == 2 else 1e38
        data = struct.pack(FLOATS[layout.data_type], min(max(raw, -largest), largest))
    else:
        signed = layout.data_type.startswith("int")
        top = 2 ** (8 * size - 1 if signed else 8 * size)
        data = min(max(round(raw), -top if signed else 0), top - 1).to_bytes(size, signed=signed)
    return _ordered(data, entry)


def _ordered(data: bytes, entry: Sensor | Number) -> list[int]:
    swap = entry.format.swap or ""
    words = list(struct.unpack(f"{'<' if 'byte' in swap else '>'}{len(data) // 2}H", data))
    return words[::-1] if "word" in swap else words
