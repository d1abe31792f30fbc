from functools import partial

from bridge.devices.buz.signals import KEYS
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from tests.devices.failing import Case


def stalled(firmware):
    loader = Buz(3, wall_clock(), firmware=firmware)
    loader.inputs, loader.outputs = 0b0101, 0b0011
    loader.press("load")
    loader.stalled = True
    return loader


def believable(name, value):
    return name.startswith(("input_", "output_")) or value in (False, "idle")


SIGNALS = "|".join(("activity", "interlock", "cycles", *KEYS))
READS = {
    "firmware": (b"$03F", ""),
    "name": (b"$03M", ""),
    "status": (b"#032", SIGNALS),
}
CHANNELS = {"channels": (b"@03\r", r"(in|out)put_\d")}

# Without `firmware:`, a loader that does not tell its firmware is asked for no status at all.
CASES = [
    Case(
        f"buz-v{firmware}",
        partial(stalled, firmware),
        READS | more,
        ("stall_alarm",),
        {"firmware": firmware},
        {"stall_time": 2},
        settle=20,
        believable=believable,
    )
    for firmware, more in ((3, CHANNELS), (5, {}))
]
