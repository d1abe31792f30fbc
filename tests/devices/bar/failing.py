from bridge.simulation.bar import Bar
from bridge.simulation.clock import wall_clock
from tests.devices.failing import Case

SIZES = {"minute": 1, "hourly": 2, "monthly": 2, "events": 2}
PARAMETERS = "meter_name|diameter|base_length|roughness|initial_length|m(in|ax)imum_flow"


def archiver():
    return Bar(2, wall_clock(), flow=12.5, clock_error=-500, history=SIZES)


def believable(name, value):
    return (name, value) in {("flow", 0), ("description", "")}


def read(letter, dependants=""):
    return b"%\x02" + letter.encode(), dependants


READS = {
    "description": read("A", "description"),
    "modem_string": read("D", "modem_init"),
    "clock": read("E", "clock_drift"),
    "minute_record": read("G"),
    "minute_statistics": read("H"),
    "hourly_record": read("K"),
    "hourly_statistics": read("L"),
    "monthly_record": read("N"),
    "monthly_statistics": read("O"),
    "event": read("Q"),
    "journal_statistics": read("R"),
    "parameters": read("T", PARAMETERS),
    "flow": read("U", "flow"),
    "volume": read("V", "volume|consumption_today"),
}

CASES = [
    Case(
        "bar",
        archiver,
        READS,
        ("clock_alarm",),
        {"interval": 15},
        settle=50,
        drifting="clock_drift|archive_progress|minute_to",
        believable=believable,
    )
]
