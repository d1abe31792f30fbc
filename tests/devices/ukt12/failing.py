import struct
from functools import partial

from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12
from tests.devices.failing import Case


def thermometer(protocol, last):
    cables = {1: [18.5, 48.0], last: [20.0, 21.0, 22.0]}
    return Ukt12(4, wall_clock(), protocol=protocol, cables=cables)


def believable(name, value):
    return value in ("none", "")


def registers(start, count=None):
    return struct.pack(">BBH", 4, 3, start) + (count.to_bytes(2) if count else b"")


# With a cable unread, the unit's extremes are those of the other.
EXTREMES = "maximum(_cable|_sensor)?"
HOT = r"cable_1/(minimum|mean|maximum|temperature_\d)|silo_hot/.*"
COOL = r"cable_(7|12)/(minimum|mean|maximum|temperature_\d)"
ERRORS = r"cable_\d+/error"
OVER_MODBUS = {
    "layout": (registers(0, 15), ""),
    "layout_and_cable_1": (registers(0, 17), HOT),
    "masks": (registers(1), "(data_short|changed_passport)_inputs"),
    "cable_12_and_error": (registers(345), f"{COOL}|error"),
    "input_errors": (registers(1835), f"{ERRORS}|power_short_inputs"),
    "identity": (b"\x04\x2b", ""),
}
# Without cable 12, the error has no read to share.
WITH_THE_ERROR_ALONE = {
    **{name: read for name, read in OVER_MODBUS.items() if name != "cable_12_and_error"},
    "cable_7": (registers(195), COOL),
    "error": (registers(375), "error"),
}
OVER_KONTAKT1 = {
    "cable_1": (b"\x04\x01\x02\x01", HOT),
    "cable_12": (b"\x04\x01\x02\x0c", COOL),
    "signature": (b"\x04\x20", ""),
    "sensor_counts": (b"\x04\xa5\x04\x00\x0a", ""),
    "input_errors": (b"\x04\xa5\x04\x00\x3c", ERRORS),
    "presence": (b"\x04\xb5\x02\x00", ""),
    "passports": (b"\x04\xb5\x02\x04", "changed_passport_inputs"),
    "data_shorts": (b"\x04\xb5\x02\x06", "data_short_inputs"),
    "power_shorts": (b"\x04\xb5\x02\x0c", "power_short_inputs"),
}

CASES = [
    Case(
        f"ukt12-{name}",
        partial(thermometer, protocol, last),
        reads,
        ("limit_alarm", "silo_hot/limit_alarm"),
        {"interval": 15, "silos": {"hot": {"cables": [1]}}},
        settle=50,
        drifting=EXTREMES,
        believable=believable,
    )
    for name, protocol, last, reads in (
        ("modbus", "modbus", 12, OVER_MODBUS),
        ("modbus_error_alone", "modbus", 7, WITH_THE_ERROR_ALONE),
        ("kontakt1", "kontakt1", 12, OVER_KONTAKT1),
    )
]
