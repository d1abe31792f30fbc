from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from tests.devices.failing import Case


def controller():
    unit = Buk01(1, wall_clock())
    for n, level in ((1, 4000), (12, 500)):
        table = [(0, 0.0), (5000, 50.0)]
        tank = unit.add_tank(n, f"ДТ-{n}", level=level, temperatures=[14.0, 16.0], table=table)
        tank.set_setpoint(1, 3000, "rising", 100)
    return unit


def block(start, count):
    return b"\x01\x03" + start.to_bytes(2) + count.to_bytes(2)


def of(n, keys):
    return f"tank_{n}/({keys})"


ANY = r"\d+"
LIVE = r"input_\d+_enabled|" + of(ANY, r"status|level|volume|percent|rate|alarm_\d|temperature")
TEMPERATURES = r"temperature(_\d)?"
CASES = [
    Case(
        "buk01",
        controller,
        {
            "all_levels": (block(0, 108), ""),
            "levels": (block(0, 103), LIVE),
            "units_and_statuses": (block(3500, 15), ""),
            "units": (block(3500, 10), r"unit_\d+_name"),
            "gauges": (block(108, 10), of(1, "name|gauge_.*|table|unit_number")),
            "more_gauges": (block(218, 10), of(12, "name|gauge_.*|table|unit_number")),
            "probes": (block(4570, 60), of(ANY, "probe_(?!status).*")),
            "setpoints": (block(428, 32), of(1, "setpoint_.*")),
            "more_setpoints": (block(780, 32), of(12, "setpoint_.*")),
            "table": (block(1452, 64), of(1, "percent|full_level")),
            "other_table": (block(2156, 64), of(12, "percent|full_level")),
            "temperatures": (block(3510, 7), of(ANY, f"probe_status|{TEMPERATURES}")),
            "more_temperatures": (block(3877, 3), of(12, TEMPERATURES)),
            "means": (block(4730, 12), of(ANY, "temperature")),
        },
        ("tank_1/alarm_1",),
        {"interval": 15, "temperature_interval": 30},
        settle=140,
    )
]
