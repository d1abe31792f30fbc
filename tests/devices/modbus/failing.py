import struct

from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from tests.devices.failing import Case

COUNTER = {"data_type": "uint32", "state_class": "total_increasing"}
DESCRIPTION = {
    "sensors": [
        {"name": "Voltage", "address": 0, "input_type": "input", "data_type": "float32"},
        {"name": "Current", "address": 2, "input_type": "input", "data_type": "float32"},
        {"name": "Energy", "address": 0x5000, **COUNTER},
        {"name": "Error", "address": 300, "nan_value": "0xFFFF", "alarm": True},
        {"name": "Serial", "address": 900, "data_type": "string", "count": 2, "scan_interval": 0},
    ],
    "binary_sensors": [
        {"name": "Trip", "address": 3, "input_type": "discrete_input", "alarm": True}
    ],
    "switches": [{"name": "Pump", "address": 8, "write_type": "coil"}],
    "numbers": [{"name": "Speed", "address": 600, "min_value": 10, "max_value": 50}],
}


def meter():
    holding = {0x5000: 0x0200, 0x5001: 0, 300: 17, 600: 25, 900: 0x4142, 901: 0x4344}
    inputs = {0: 0x4366, 1: 0x8000, 2: 0x3FC0, 3: 0}
    return Modbus(
        7, wall_clock(), coils={8: 1}, discrete_inputs={3: 1}, holding=holding, inputs=inputs
    )


def believable(name, value):
    """Only a counter and a range say more of a value than its registers do."""
    return name not in ("energy", "speed") and value in (0, "")


def read(function, start):
    return struct.pack(">BBH", 7, function, start)


READS = {
    "merged": (read(4, 0), "voltage|current"),
    "counter": (read(3, 0x5000), "energy"),
    "error_code": (read(3, 300), "error(_alarm)?"),
    "read_once": (read(3, 900), "serial"),
    "number": (read(3, 600), "speed"),
    "discrete_input": (read(2, 3), "trip"),
    "coil": (read(1, 8), "pump"),
}

CASES = [
    Case(
        "modbus",
        meter,
        READS,
        ("trip", "error_alarm"),
        {"interval": 30, **DESCRIPTION},
        settle=250,
        believable=believable,
    )
]
