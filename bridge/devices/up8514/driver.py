"""Reads and sets a УП8514."""

import asyncio
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bridge.devices.codec import confirm, decoded, encoded, from_word, single
from bridge.devices.driver import Driver, Poll
from bridge.devices.up8514 import points
from bridge.devices.up8514.dialects import (
    NOTE_SIZE,
    Dialect,
    OverElektropribor,
    OverModbus,
    link_code,
)
from bridge.devices.up8514.taps import Taps
from bridge.devices.up8514.workload import LIMITS_INTERVAL
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, Description, Json, Link, RefusalError, Value
from bridge.protocols.request import Request

TURNAROUND = 0.15  # the manual gives none
BYTE_ORDERS = ((0, 1, 2, 3), (3, 2, 1, 0), (2, 3, 0, 1), (1, 0, 3, 2))
BETWEEN_TAPS = 30.0  # no position for longer than this is a failed sensor
ENCODING = "cp1251"
LIMITS = ("low_limit", "high_limit")
DAILY = (*LIMITS, "brightness")  # these also change at the panel
OTHERS_INTERVAL = 600.0


class Up8514(Driver):
    def prepare(self) -> None:
        self._elektropribor = OverElektropribor(self.options["crc_order"] == "high_first")
        self._dialect: Dialect = (
            OverModbus() if self.link.protocol == "modbus" else self._elektropribor
        )
        self._taps = Taps(self.state)
        self._identity, self._highest = points.IDENTITY, 0
        self._orders: Sequence[Sequence[int]] = BYTE_ORDERS
        self._now = asyncio.get_running_loop().time
        self._last_position = self._now()

    def outline(self) -> Description:
        return points.describe(points.IDENTITY, self.link.protocol, self._variant, 0)

    def allowance(self, request: int, reply: int) -> float:
        return TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return self._dialect.probes(link)

    async def survey(self, wire: Wire) -> None:
        facts = await self._dialect.identity(wire)
        firmware = str(facts["firmware"]) if "firmware" in facts else None
        model = points.IDENTITY.model + (f"/{self._variant}" if self._variant else "")
        self._identity = replace(
            points.IDENTITY,
            model=model,
            serial_number=str(facts["serial_number"]),
            firmware=firmware,
        )
        self._orders, self._last_position = BYTE_ORDERS, self._now()
        await self._read(wire, (*LIMITS, "positions"))
        self._describe()
        described = self.state.readings[None].points
        known = {key: from_word(described[key], facts[key]) for key in facts if key in described}
        self.state.update(None, known | self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        try:
            position = self._position(await self._dialect.position(wire))
        except RefusalError as refusal:
            raise await self._dialect.explain(wire, refusal) from None
        if position is not None:
            self._last_position = self._now()
            self._taps.see(position)
            self.state.fault(None, "position", False)
        elif self._now() - self._last_position > BETWEEN_TAPS:
            self.state.fault(None, "position", True)
        if max(self._taps.highest, self.state.value("positions") or 0) != self._highest:
            self._describe()
        self.state.update(None, {"position": position} | self._derived(position))

    def background(self) -> Sequence[Poll]:
        others = [key for key in self.state.readings[None].points if key not in DAILY]
        return [
            Poll(
                subject,
                partial(self._read, keys=keys),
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

    async def keep(self, part: str | None, key: str, value: Any) -> None:
        self._check_limits(key, value)
        await super().keep(part, key, value)

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        self._check_limits(key, value)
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
        level = arguments["brightness"]
        await wire.tell(self._elektropribor.at(self.link).group_brightness(level))
        return await self._confirm(wire, "brightness", level)

    @property
    def _variant(self) -> str | None:
        return str(self.options["variant"]) if self.options["variant"] else None

    def _describe(self) -> None:
        self._highest = max(self._taps.highest, self.state.value("positions") or 0)
        self.state.describe(
            points.describe(self._identity, self.link.protocol, self._variant, self._highest)
        )

    def _position(self, data: bytes | None) -> int | None:
        """A whole number from 1 to 99 reads as one in a single byte order, which is then kept."""
        for order in self._orders:
            value = single(bytes(data[i] for i in order), ">") if data else None
            if value is not None and value.is_integer() and 1 <= value <= 99:
                self._orders = [order]
                return int(value)
        return None

    def _derived(self, position: int | None) -> dict[str, Value]:
        return self._taps.values(self._highest) | _flags(position, *map(self.state.value, LIMITS))

    def _check_limits(self, key: str, value: Any) -> None:
        low, high = (value if key == limit else self.state.value(limit) for limit in LIMITS)
        if key in LIMITS and None not in (low, high) and high <= low:
            allowed = f"1 to {high - 1}" if key == "low_limit" else f"{low + 1} to 99"
            raise CommandError(
                Code.INVALID, f"high_limit must exceed low_limit, so {key} takes {allowed}"
            )

    def _readable(self, keys: Iterable[str]) -> list[str]:
        described = self.state.readings[None].points
        return [key for key in keys if key in described and self._dialect.keeps(key)]

    async def _read(self, wire: Wire, keys: Iterable[str]) -> None:
        for key in self._readable(keys):
            try:
                await self._read_one(wire, key)
            except RefusalError:
                self._show({key: None})

    async def _read_one(self, wire: Wire, key: str) -> None:
        data, point = await self._dialect.read(wire, key), self.state.readings[None].points[key]
        value = decoded(data, ENCODING) if key == "note" else from_word(point, int.from_bytes(data))
        self._show({key: value})

    def _show(self, settings: dict[str, Value]) -> None:
        """Publish settings together with the flags that follow from them."""
        position = self.state.value("position")
        low, high = (settings.get(limit, self.state.value(limit)) for limit in LIMITS)
        self.state.update(None, settings | _flags(position, low, high), fresh=False)

    async def _confirm(self, wire: Wire, key: str, value: Value) -> Json:
        await self._read_one(wire, key)
        confirm(key, value, self.state.value(key))
        if key == "serial_number":
            self._identity = replace(self._identity, serial_number=str(value))
            self._describe()
        return {"value": value}


def _flags(position: Any, low: Any, high: Any) -> dict[str, Value]:
    return {
        "below_limit": None if position is None or low is None else position < low,
        "above_limit": None if position is None or high is None else position > high,
    }
