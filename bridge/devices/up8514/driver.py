"""Reads and sets a УП8514."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bridge.devices.codec import confirm, decoded, encoded, from_word
from bridge.devices.driver import Driver, Poll
from bridge.devices.items import ImpossibleError
from bridge.devices.up8514 import points
from bridge.devices.up8514.dialects import (
    NOTE_SIZE,
    REGISTERS,
    Dialect,
    OverElektropribor,
    OverModbus,
    link_code,
)
from bridge.devices.up8514.position import Position
from bridge.devices.up8514.taps import Taps
from bridge.devices.up8514.workload import LIMITS_INTERVAL
from bridge.line.wire import Wire
from bridge.model import (
    Access,
    Code,
    CommandError,
    Description,
    Json,
    Link,
    RefusalError,
    Value,
    WrongModelError,
)
from bridge.protocols.modbus import Table
from bridge.protocols.request import Request

TURNAROUND = 0.15  # the manual gives none
DOUBT_INTERVAL = 2.0  # at most, while there is no position and no fault yet
ENCODING = "cp1251"
LIMITS = ("low_limit", "high_limit")
DAILY = (*LIMITS, "brightness")  # these also change at the panel
OTHERS_INTERVAL = 600.0
ERASED = (0, 0xFFFF)  # as a year or a version


class Up8514(Driver):
    def prepare(self) -> None:
        self._elektropribor = OverElektropribor(self.options["crc_order"] == "high_first")
        self._dialect: Dialect = (
            OverModbus() if self.link.protocol == "modbus" else self._elektropribor
        )
        self._taps = Taps(self.state)
        self._position = Position(self._taps.position)
        self._firmware: Value = None
        self._highest = 0

    @property
    def interval(self) -> float:
        interval = self.settings.interval
        return min(interval, DOUBT_INTERVAL) if self._position.in_doubt else interval

    def outline(self) -> Description:
        return points.describe(points.IDENTITY, self.link.protocol, self._variant, 0)

    def allowance(self, request: int, reply: int) -> float:
        return TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return self._dialect.probes(link)

    def unit_changed(self) -> None:
        self._taps.forget_position()
        self._position = Position(None)

    async def survey(self, wire: Wire) -> None:
        self._position.interrupt()
        objection = None if self.settings.listening else await self._dialect.objection(wire)
        # One odd register is not enough to disown a unit that gives a position.
        if objection and Position(None).take(await self._dialect.position(wire)) is None:
            raise WrongModelError(objection)
        await self._read(wire, ("serial_number", "firmware", *LIMITS, "positions"))
        self._describe()
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        data = await self.items.read(wire, "the position", self._dialect.position)
        position = None
        if data is None:
            self._position.interrupt()
        elif (position := self._position.take(data)) is not None:
            self._taps.see(position)
            self.state.fault(None, "position", False)
        elif self._position.failed:
            self.state.fault(None, "position", True)
        if max(self._taps.highest, self.state.value("positions") or 0) > self._highest:
            self._describe()
        self.state.update(None, {"position": position} | self._derived(position))

    def background(self) -> Sequence[Poll]:
        others = [
            "firmware",
            *(key for key in self.state.readings[None].points if key not in DAILY),
        ]
        return [
            Poll(
                subject,
                partial(self._refresh, keys=keys),
                interval,
                forget=partial(self._show, dict.fromkeys(self._readable(keys))),
            )
            for subject, keys, interval in (
                ("the limits", DAILY, LIMITS_INTERVAL),
                ("the settings", others, OTHERS_INTERVAL),
            )
        ]

    def reconsider(self) -> None:
        self.state.update(None, self._derived(self.state.value("position")), fresh=False)

    def write_access(self, table: Table, span: range) -> Access:
        daily = [REGISTERS[key].numbers for key in (*DAILY, "note")]
        return Access.CONTROL if table is Table.HOLDING and span in daily else Access.SERVICE

    async def keep(self, part: str | None, key: str, value: Any) -> None:
        self._check_limits(key, value)
        await super().keep(part, key, value)

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        self._check_limits(key, value)
        self._check_tolerance(key, value)
        try:
            if key in ("address", "baudrate", "parity"):
                order = self._dialect.write(self.link, key, link_code(key, value))
                return await self.relocate(wire, {key: value}, order)
            data = encoded(key, value, ENCODING).ljust(NOTE_SIZE, b"\0") if key == "note" else value
            await wire.tell(self._dialect.write(self.link, key, data))
        except RefusalError as refusal:
            raise await self._dialect.explain(wire, refusal) from None
        return await self._confirm(wire, key, value.strip() if key == "note" else value)

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        if name == points.PRESET_TAP_CHANGES.key:
            await self._taps.preset(arguments["count"])
            self.state.show(None, "tap_changes", arguments["count"])
            return {"tap_changes": arguments["count"]}
        level = arguments["brightness"]
        await wire.tell(self._elektropribor.at(self.link).group_brightness(level))
        return await self._confirm(wire, "brightness", level)

    @property
    def _variant(self) -> str | None:
        return str(self.options["variant"]) if self.options["variant"] else None

    def _describe(self) -> None:
        """What could not be read this time stays as it was described."""
        known, serial = self.state.description.identity, self.state.value("serial_number")
        identity = replace(
            known,
            model=points.IDENTITY.model + (f"/{self._variant}" if self._variant else ""),
            serial_number=str(serial) if serial else known.serial_number,
            firmware=str(self._firmware) if self._firmware else known.firmware,
        )
        positions = self.state.value("positions") or self.memory.get("positions", 0)
        self.memory.put("positions", positions)
        self._highest = max(self._taps.highest, positions)
        self.state.describe(
            points.describe(identity, self.link.protocol, self._variant, self._highest)
        )

    def _derived(self, position: int | None) -> dict[str, Value]:
        counts = self._taps.values(self._highest, position is not None)
        return counts | _flags(position, *map(self.state.value, LIMITS))

    def _check_limits(self, key: str, value: Any) -> None:
        low, high = (value if key == limit else self.state.value(limit) for limit in LIMITS)
        if key in LIMITS and None not in (low, high) and high <= low:
            allowed = f"1 to {high - 1}" if key == "low_limit" else f"{low + 1} to 99"
            raise CommandError(
                Code.INVALID, f"high_limit must exceed low_limit, so {key} takes {allowed}"
            )

    def _check_tolerance(self, key: str, value: Any) -> None:
        """With more than half a step of tolerance, one resistance would mean two positions."""
        keys = ("delta_r", "delta_x")
        step, tolerance = (value if key == each else self.state.value(each) for each in keys)
        if key in keys and None not in (step, tolerance) and 2 * tolerance > step:
            allowed = f"at most {step // 2}" if key == "delta_x" else f"at least {2 * tolerance}"
            raise CommandError(
                Code.INVALID, f"delta_x may be half of delta_r at most, so {key} takes {allowed}"
            )

    def _readable(self, keys: Iterable[str]) -> list[str]:
        wanted = {*self.state.readings[None].points, "firmware"}
        return [key for key in keys if key in wanted and self._dialect.keeps(key)]

    async def _refresh(self, wire: Wire, keys: Iterable[str]) -> None:
        await self._read(wire, keys)
        self._describe()

    async def _read(self, wire: Wire, keys: Iterable[str]) -> None:
        """Each setting is optional: a unit without relays, for one, has no limits."""
        for key in self._readable(keys):
            subject, read = f"the setting {key}", partial(self._possible_setting, key)
            value = await self.items.read(wire, subject, read, optional=True)
            if key == "firmware":
                self._firmware = value
            else:
                self._show({key: value})

    async def _possible_setting(self, key: str, wire: Wire) -> Value:
        value = await self._setting(wire, key)
        if value is None or (key in ("year", "firmware") and value in ERASED):
            raise ImpossibleError("its value is out of range")
        return value

    async def _setting(self, wire: Wire, key: str) -> Value:
        data = await self._dialect.read(wire, key)
        if key == "note":
            return decoded(data, ENCODING)
        point, word = self.state.readings[None].points.get(key), int.from_bytes(data)
        return from_word(point, word) if point else word

    def _show(self, settings: dict[str, Value]) -> None:
        """Publish settings together with the flags that follow from them."""
        position = self.state.value("position")
        low, high = (settings.get(limit, self.state.value(limit)) for limit in LIMITS)
        self.state.update(None, settings | _flags(position, low, high), fresh=False)

    async def _confirm(self, wire: Wire, key: str, value: Value) -> Json:
        found = await self._setting(wire, key)
        self._show({key: found})
        self._describe()
        confirm(key, value, found)
        return {"value": value}


def _flags(position: Any, low: Any, high: Any) -> dict[str, Value]:
    return {
        "below_limit": None if position is None or low is None else position < low,
        "above_limit": None if position is None or high is None else position > high,
    }
