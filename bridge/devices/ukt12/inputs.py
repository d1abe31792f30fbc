"""The unit's error, and what it says is wrong with single inputs."""

from collections.abc import Iterable

from bridge.devices.items import Items
from bridge.devices.state import State
from bridge.devices.ukt12.codes import DATA_SHORT, NO_ERROR, NOT_CONNECTED, POWER_SHORT, error
from bridge.devices.ukt12.dialect import Dialect, InputFaults
from bridge.devices.ukt12.points import CABLE_PARTS
from bridge.line.wire import Wire

MASKS = ("data_short", "changed_passport", "power_short")
SHORTS = {"data_short": DATA_SHORT, "power_short": POWER_SHORT}
WITHOUT_READINGS = (DATA_SHORT, POWER_SHORT, NOT_CONNECTED)  # of an input's own codes


class Inputs:
    def __init__(self, state: State, items: Items) -> None:
        self._state, self._items = state, items
        self._faults: InputFaults = {}
        self.error_code: int | None = None

    def clear(self) -> None:
        self._faults, self.error_code = {}, None

    def take_error(self, code: int | None) -> bool:
        """Returns whether the inputs' faults must be read before any temperature is believed.

        A short always sets an error, but the unit has one code for all of its inputs.
        """
        before, self.error_code = self.error_code, code
        if code is not None:
            self._state.faults.report(None, "error", error(code).text)
        return code != NO_ERROR or bool(before)

    def take_faults(self, faults: InputFaults) -> bool:
        """Returns whether they differ from those known."""
        changed = any(inputs != self._faults.get(mask, []) for mask, inputs in faults.items())
        self._faults |= faults
        return changed

    async def read_faults(self, wire: Wire, dialect: Dialect) -> None:
        faults: InputFaults = {}
        for subject, read in dialect.input_faults().items():
            faults |= await self._items.read(wire, subject, read, optional=True) or {}
        self._faults = faults

    @property
    def error_name(self) -> str | None:
        return None if self.error_code is None else error(self.error_code).name

    def is_shorted(self, cable: int) -> bool:
        """Or not connected. Either way, its temperatures are no readings."""
        return self._state.faults.stands(CABLE_PARTS[cable], "short")

    def show(self, cables: Iterable[int]) -> None:
        listed = {f"{mask}_inputs": self._listed(mask) for mask in MASKS}
        self._state.update(None, listed, fresh=False)
        for n in cables:
            self._show_input(n)

    def _show_input(self, n: int) -> None:
        part, report = CABLE_PARTS[n], self._state.faults.report
        code = self._faults["errors"][n - 1] if "errors" in self._faults else None
        self._state.update(part, {"error": None if code is None else error(code).name}, fresh=False)
        marked = (short for mask, short in SHORTS.items() if n in self._faults.get(mask, ()))
        short = next(marked, code if code in WITHOUT_READINGS else None)
        unit_is_sound = self.error_code == NO_ERROR
        # While the unit reports an error, a short ends only once every mark of it has been read.
        if short or unit_is_sound or self._faults.keys() >= {*SHORTS, "errors"}:
            report(part, "short", error(short or NO_ERROR).text)
        if code is not None or unit_is_sound:
            report(part, "error", None if short else error(code or NO_ERROR).text)

    def _listed(self, mask: str) -> str | None:
        return ", ".join(map(str, self._faults[mask])) if mask in self._faults else None
