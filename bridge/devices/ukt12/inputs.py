"""The unit's error, and what it says is wrong with single inputs."""

from collections.abc import Iterable

from bridge.devices.items import Items
from bridge.devices.state import State
from bridge.devices.ukt12.dialects import (
    DATA_SHORT,
    INPUTS,
    NOT_CONNECTED,
    POWER_SHORT,
    Dialect,
    Marks,
)
from bridge.devices.ukt12.points import ERRORS
from bridge.line.wire import Wire

MASKS = ("data_short", "changed_passport", "power_short")
SHORTS = {"data_short": DATA_SHORT, "power_short": POWER_SHORT}
SPOIL_READINGS = (DATA_SHORT, POWER_SHORT, NOT_CONNECTED)
TROUBLES = (
    None,
    "a data line is shorted",
    "no cable is connected",
    "the cables have changed",
    "a passport has a wrong checksum",
    "the passports have changed",
    "the cable is not connected",
    "the number of sensors has changed",
    "a sensor's memory is damaged",
    "a power line is shorted",
    "an error that the manual does not list",
)


class Inputs:
    def __init__(self, state: State, items: Items) -> None:
        self._state, self._items = state, items
        self._marks: Marks = {}
        self._error: int | None = None

    def clear(self) -> None:
        self._marks, self._error = {}, None

    def is_news(self, code: int) -> bool:
        return code != self._error

    def take_error(self, code: int | None) -> bool:
        """Returns whether the marks must be read before any temperature is believed.

        A short always sets an error, but the unit has one code for all of its inputs.
        """
        before, self._error = self._error, code
        if code is not None:
            self._state.faults.report(None, "error", TROUBLES[_listed(code)])
        return code != 0 or bool(before)

    def take_marks(self, marks: Marks) -> None:
        self._marks |= marks

    async def read_marks(self, wire: Wire, dialect: Dialect) -> None:
        marks: Marks = {}
        for subject, read in dialect.marks().items():
            marks |= await self._items.read(wire, subject, read, optional=True) or {}
        self._marks = marks

    @property
    def error(self) -> str | None:
        return None if self._error is None else ERRORS[_listed(self._error)]

    def spoiled(self, cable: int) -> bool:
        """Whether its temperatures are no readings."""
        return self._state.faults.stands(f"cable_{cable}", "short")

    def show(self, cables: Iterable[int]) -> None:
        listed = {f"{mask}_inputs": self._listed_inputs(mask) for mask in MASKS}
        self._state.update(None, listed, fresh=False)
        # While the unit reports an error, only its own word ends a short.
        certain = self._error == 0 or self._marks.keys() >= {*SHORTS, "errors"}
        for n in cables:
            part, report = f"cable_{n}", self._state.faults.report
            code = self._marks["errors"][n - 1] if "errors" in self._marks else None
            name = None if code is None else ERRORS[_listed(code)]
            self._state.update(part, {"error": name}, fresh=False)
            marked = (short for mask, short in SHORTS.items() if n in self._inputs(mask))
            short = next(marked, code if code in SPOIL_READINGS else None)
            if short or certain:
                report(part, "short", TROUBLES[short or 0])
            if code is not None or self._error == 0:
                report(part, "error", None if short else TROUBLES[_listed(code or 0)])

    def _inputs(self, mask: str) -> list[int]:
        return [n for n, bit in zip(INPUTS, self._marks.get(mask, ()), strict=False) if bit]

    def _listed_inputs(self, mask: str) -> str | None:
        return ", ".join(map(str, self._inputs(mask))) if mask in self._marks else None


def _listed(code: int) -> int:
    return min(code, len(ERRORS) - 1)
