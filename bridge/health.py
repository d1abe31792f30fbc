"""The bridge as a device, with the health of each line as a part."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC

from bridge import __version__
from bridge.devices.points import alarm, choice, counter, diagnostic, flag, reading, text
from bridge.devices.settings import DeviceSettings
from bridge.line.diagnosis import Diagnosis
from bridge.model import Access, Description, Framing, Identity, Link, Part, Values
from bridge.mqtt.topics import BRIDGE, DEFAULT_BASE

FIRST_REPORT = 10.0
INTERVAL = 30.0

STORAGE_ALARM = alarm("storage_alarm", "Storage")
STORAGE_FAULT = diagnostic(text("storage_fault", "Storage fault", 255))

LINE_POINTS = (
    replace(flag("connected", "Port"), device_class="connectivity"),
    choice("diagnosis", "Diagnosis", Diagnosis),
    replace(text("detail", "Detail", 1000), entity=False),
    diagnostic(reading("load", "Load", "%", 0)),
    diagnostic(counter("exchanges", "Exchanges")),
    diagnostic(counter("errors", "Errors")),
    diagnostic(counter("late_polls", "Late polls")),
)


def settings(base_topic: str) -> DeviceSettings:
    return DeviceSettings(
        id=BRIDGE,
        model=BRIDGE,
        name="RS-485 Bridge" if base_topic == DEFAULT_BASE else f"RS-485 Bridge {base_topic}",
        line="",
        link=Link("", 0, Framing()),
        interval=INTERVAL,
        timeout=None,
        access=Access.READ,
        timezone=UTC,
        options={},
    )


def describe(lines: Iterable[str], shared: bool = False) -> Description:
    """Where a line is `shared`, writes to units that are not configured are its own events."""
    return Description(
        Identity("RS-485 Bridge", "Bridge", firmware=__version__),
        (STORAGE_ALARM, STORAGE_FAULT),
        tuple(Part(f"line_{line}", f"Line {line}", LINE_POINTS) for line in lines),
        events=("shared_write",) if shared else (),
    )


def storage_values(fault: str) -> Values:
    return {STORAGE_ALARM.key: bool(fault), STORAGE_FAULT.key: fault[:255]}


EVERYTHING = describe(["1"], shared=True)
