"""What is remembered of a tank, so that it can be described while its settings cannot be read."""

from typing import NamedTuple

from bridge.devices.buk01 import registers
from bridge.devices.buk01.registers import GAUGE_STATUSES, PROBE_STATUSES, Image

MOST_SENSORS = 32


class Layout(NamedTuple):
    name: str = ""
    unit: str = ""
    sensors: int = 0
    table: int = 0
    gauge: bool = False  # whether it has ever had one


def layout_of(image: Image, n: int, before: Layout) -> Layout:
    """What the registers say of a tank. What they do not say stays as it was."""
    place = registers.settings(n)["name"]
    unit, table = registers.unit(image, n), registers.word(image, n, "table")
    return Layout(
        registers.text(image, place) if registers.words(image, place) else before.name,
        before.unit if unit is None else unit,
        min(_sensors(image, n, before.sensors), MOST_SENSORS),
        before.table if table is None else table,
        before.gauge or registers.status(image, GAUGE_STATUSES, n) not in (None, "off"),
    )


def _sensors(image: Image, n: int, before: int) -> int:
    enabled, count = (registers.word(image, n, key) for key in ("probe_enabled", "probe_sensors"))
    if enabled is not None and count is not None:
        return count if enabled else 0
    if not before and registers.status(image, PROBE_STATUSES, n) == "ok":
        return image.get(registers.sensors(n, 0).start, 0)  # as its readings tell
    return before
