"""The bridge as a device, with the health of each line as a part."""

from collections.abc import Iterable
from dataclasses import replace

from bridge import __version__
from bridge.devices.points import choice, counter, diagnostic, flag, reading, text
from bridge.line.diagnosis import Diagnosis
from bridge.model import Description, Identity, Part

POINTS = (
    replace(flag("connected", "Port"), device_class="connectivity"),
    choice("diagnosis", "Diagnosis", Diagnosis),
    replace(text("detail", "Detail", 1000), entity=False),
    diagnostic(reading("load", "Load", "%", 0)),
    diagnostic(counter("exchanges", "Exchanges")),
    diagnostic(counter("errors", "Errors")),
    diagnostic(counter("late_polls", "Late polls")),
)


def describe(lines: Iterable[str]) -> Description:
    return Description(
        Identity("RS-485 Bridge", "Bridge", firmware=__version__),
        parts=tuple(Part(f"line_{line}", f"Line {line}", POINTS) for line in lines),
    )


EVERYTHING = describe(["1"])
