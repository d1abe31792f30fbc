"""Watches and commands a БУЗ."""

import asyncio
import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bridge.devices.buz import points
from bridge.devices.buz.interlock import Interlock
from bridge.devices.buz.motion import Motion
from bridge.devices.buz.status import Status
from bridge.devices.codec import confirm
from bridge.devices.driver import Driver
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Description,
    ExchangeError,
    Json,
    Link,
    StoreError,
    Value,
)
from bridge.protocols import dcon
from bridge.protocols.dcon import Operation
from bridge.protocols.request import Request

log = logging.getLogger(__name__)

TURNAROUND = 0.1
MOVING_INTERVAL = 0.2


class Buz(Driver):
    def prepare(self) -> None:
        self.station.overhears = dcon.orders
        self._interlock = Interlock(self.settings.id, self.memory, bool(self.options["interlock"]))
        self._status = Status(self.state, self._interlock)
        self._motion = Motion(self._status, self._interlock)
        self._channels: int | None = None
        log.info(
            "%s: the interlock is %s, and on v5 every poll sets it so. To change it:"
            " rs485-bridge send CONFIG %s interlock %s, with `access: control`",
            self.settings.id,
            "engaged" if self._interlock.engaged else "released",
            self.settings.id,
            "false" if self._interlock.engaged else "true",
        )

    @property
    def interval(self) -> float:
        interval = self.settings.interval
        return min(interval, MOVING_INTERVAL) if self._status.moving else interval

    @property
    def _motion_expiry(self) -> float:
        return float(self.options["motion_expiry"] or 0)

    def outline(self) -> Description:
        return points.describe(motion_expiry=self._motion_expiry)

    def allowance(self, request: int, reply: int) -> float:
        return TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        # A loader whose firmware is configured may be one that does not tell it.
        other = dcon.baud_code if self.options["firmware"] else dcon.firmware
        return other(link.address), dcon.name(link.address)

    def lost(self) -> None:
        self._status.forget()
        self._channels = None
        self.line.set_moving(self.station, False)

    def protects(self, key: str, value: Value) -> bool:
        return key == "interlock" and value is True

    async def survey(self, wire: Wire) -> None:
        await self._status.identify(wire)
        request = dcon.name(self.link.address)
        name = await wire.optional(request)
        name = await wire.agreed(request, name) if name else ""
        serial = re.fullmatch(r"(.+)_N(\w+)", name)
        identity = replace(
            points.IDENTITY,
            serial_number=serial[2] if serial else None,
            firmware=self._status.firmware,
            hardware=serial[1] if serial else name or None,
        )
        self.state.describe(
            points.describe(identity, not self._status.has_interlock, self._motion_expiry)
        )
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        if not self._status.has_interlock:  # first, as the status gives the state its time
            await self._read_channels(wire, self._channels)
        await self._status.read(wire)

    async def keep(self, part: str | None, key: str, value: Any) -> None:
        if key != "interlock":
            return await super().keep(part, key, value)
        try:
            await self._store_interlock(value)
        finally:
            self.state.show(None, key, self._interlock.engaged)
        return None

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        if key == "interlock":
            await (self._engage(wire) if value else self._release(wire))
        elif key.startswith("output_"):
            await self._set_output(wire, key, value)
        else:
            await self._status.read(wire)
            if self._status.moving:
                raise CommandError(Code.REFUSED, "the loader is moving; stop it first", "moving")
            target = {"address": self.link.address, "baudrate": self.link.framing.baudrate}
            target[key] = int(value)
            if target["baudrate"] not in dcon.BAUD_CODES:
                raise CommandError(Code.REFUSED, "the loader has no code for the line's baud rate")
            order = dcon.configure(self.link.address, target["address"], target["baudrate"])
            return await self.relocate(wire, {key: value}, order)
        return {}

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        if name == "stop":
            return await self._motion.stop(wire)
        if name == "oscillate":
            speeds = (arguments["speed"] or self.state.value("oscillation_speed"),) * 2
        else:
            speeds = tuple(
                arguments[key] or self.state.value(key) for key in ("speed_1", "speed_2")
            )
        try:
            return await self._motion.start(wire, Operation[name.upper()], (speeds[0], speeds[1]))
        finally:
            self.hurry.set()

    async def _store_interlock(self, engaged: bool) -> None:
        try:
            await self._interlock.store(engaged)
        except StoreError as error:
            raise CommandError(
                Code.NOT_APPLIED, f"it cannot be stored, so the interlock is engaged: {error}"
            ) from None

    async def _engage(self, wire: Wire) -> None:
        wire.job.writes += 1  # from here on, every poll carries it
        try:
            try:
                await self._store_interlock(True)
            finally:
                await self._status.read(wire)  # stored or not, the loader hears of it now
        except ExchangeError as error:
            message = f"every poll now carries it, but the loader has not confirmed it: {error}"
            raise CommandError(Code.UNKNOWN_OUTCOME, message) from None

    async def _release(self, wire: Wire) -> None:
        """Only a release that the loader has acknowledged is stored, so none is left for later."""
        await self._status.read(wire)
        wire.job.writes += 1
        if not self._interlock.engaged:
            return await self._store_interlock(False)
        self._interlock.engaged = False
        try:
            await self._status.read(wire)
            await self._store_interlock(False)
        except BaseException as error:
            self._interlock.engaged = True
            if not isinstance(error, asyncio.CancelledError):
                with suppress(ExchangeError):  # it may have heard the release
                    await self._status.read(wire)
            if isinstance(error, ExchangeError):
                message = f"the loader has not confirmed it, so the polls engage it again: {error}"
                raise CommandError(Code.UNKNOWN_OUTCOME, message) from None
            raise
        return self.state.update(None, {"interlock": False}, fresh=False)

    async def _read_channels(self, wire: Wire, known: int | None) -> int:
        bits = self._channels = await wire.agreed(dcon.channels(self.link.address), known)
        values = {
            f"{kind}_{k}": bool(bits >> (first + k - 1) & 1)
            for kind, first in (("output", 0), ("input", 4))
            for k in points.CHANNELS
        }
        self.state.update(None, values, fresh=False)
        return bits

    async def _set_output(self, wire: Wire, key: str, on: bool) -> None:
        """All four are set at once, so the other three must be known for sure."""
        outputs, bit = await self._read_channels(wire, None) & 0xF, 1 << int(key[-1]) - 1
        wanted = outputs | bit if on else outputs & ~bit
        if wanted != outputs:
            await wire.tell(dcon.set_outputs(self.link.address, wanted))
            await self._read_channels(wire, None)
        confirm(key, on, self.state.value(key))
