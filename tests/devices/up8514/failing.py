from functools import partial

from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.devices.failing import Case


def indicator(protocol):
    unit = Up8514(5, wall_clock(), protocol=protocol, position=30)
    unit.info = b"T-1"
    return unit


def believable(name, value):
    return (name, value) in {("brightness", 0), ("note", ""), ("serial_number", 65535)}


def register(number):
    return b"\x05\x03" + number.to_bytes(2)


POSITION = "position|below_limit|above_limit"
OVER_MODBUS = {
    "position": (register(0), POSITION),
    "address": (register(1002), ""),
    "brightness": (register(1006), "brightness"),
    "serial_number": (register(1008), "serial_number"),
    "year": (register(1010), "year"),
    "firmware": (register(1012), ""),
    "r0": (register(1020), "r0"),
    "delta_r": (register(1022), "delta_r"),
    "delta_x": (register(1024), "delta_x"),
    "positions": (register(1026), "positions"),
    "low_limit": (register(1028), "low_limit|below_limit"),
    "high_limit": (register(1030), "high_limit"),
    "note": (register(1100), "note"),
}
OVER_ELEKTROPRIBOR = {
    "position": (b"\x05\x00\x40", POSITION),
    "brightness": (b"\x05\x00\x43", "brightness"),
    "identity": (b"\x05\x00\x44", "serial_number|year"),
    "note": (b"\x05\x00\x45", "note"),
    "r0": (b"\x05\x00\x51", "r0"),
    "delta_r": (b"\x05\x00\x52", "delta_r"),
    "delta_x": (b"\x05\x00\x53", "delta_x"),
}

CASES = [
    Case(
        f"up8514-{protocol}",
        partial(indicator, protocol),
        reads,
        ("above_limit",),
        {"variant": 2, "interval": 10},
        limits,
        settle=45,
        believable=believable,
    )
    for protocol, reads, limits in (
        ("modbus", OVER_MODBUS, {}),
        ("elektropribor", OVER_ELEKTROPRIBOR, {"high_limit": 29}),
    )
]
