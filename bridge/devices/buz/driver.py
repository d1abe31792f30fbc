"""Watches and commands a БУЗ."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from bridge.devices.buz import points
from bridge.devices.buz.interlock import Interlock
from bridge.devices.buz.motion import Motion
from bridge.devices.buz.nameplate import Nameplate, overhear_nameplate, read_nameplate
from bridge.devices.buz.status import Status
from bridge.devices.codec import confirm
from bridge.devices.driver import Driver
from bridge.devices.unit import place_of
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


def _overtaken() -> CommandError:
    return CommandError(Code.CANCELLED, "the interlock was engaged while it was being released")


class Buz(Driver):
    def prepare(self) -> None:
        self.station.overhears = dcon.orders
        self._interlock = Interlock(self.state, place_of(self.settings, self.link))
        self._status = Status(self.state, self._interlock, self._identify)
        self._motion = Motion(self._status, self._interlock)
        self._channels: int | None = None
        if self.settings.enabled and not self.settings.listening:
            self._log_interlock()

    def _log_interlock(self) -> None:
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

    def unit_changed(self) -> None:
        self.memory.put("has_switches", None)
        self._interlock.doubt("another loader answers under this id")

    def lost(self) -> None:
        self._status.forget()
        self._channels = None
        self.line.set_moving(self.station, False)

    def protects(self, key: str, value: Value) -> bool:
        return key == "interlock" and value is True

    async def survey(self, wire: Wire) -> None:
        nameplate = await self._status.identify(wire)
        v3, listening = nameplate.has_channels, self.settings.listening
        description = points.describe(nameplate.identity, v3, self._motion_expiry, listening)
        self.state.describe(description)
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        dated = None
        if not self._status.has_interlock:  # first, as the status publishes the state's time
            read = partial(self._read_channels, known=self._channels)
            if await self.items.read(wire, "the inputs and outputs", read, optional=True) is None:
                self._show_channels(None)
            else:
                dated = asyncio.get_running_loop().time()
        status = partial(self._status.read, dated=dated)
        if await self.items.read(wire, "the status", status) is None:
            self._status.withdraw(wire, dated)

    async def keep(self, part: str | None, key: str, value: Any) -> None:
        if key != "interlock":
            return await super().keep(part, key, value)
        try:
            await self._store_interlock(value)
        finally:
            if self._interlock.settled:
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

    async def _identify(self, wire: Wire) -> Nameplate:
        known, configured = self.unit.serial, int(self.options["firmware"] or 0)
        if self.settings.listening:
            return await overhear_nameplate(wire, configured)
        nameplate = await read_nameplate(wire, configured, bool(known))
        serial = nameplate.identity.serial_number
        self.unit.identified(serial)
        if known and not serial:
            self._interlock.doubt("the loader no longer gives its serial number")
            self.unit.forget_serial()
        return nameplate

    async def _store_interlock(self, engaged: bool) -> None:
        try:
            await self._interlock.store(engaged)
        except StoreError as error:
            raise CommandError(
                Code.NOT_APPLIED, f"it cannot be stored, so the interlock is engaged: {error}"
            ) from None
        if self._interlock.engaged != engaged:
            raise _overtaken()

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
        engagements = self._interlock.engagements
        await self._status.read(wire)
        wire.job.writes += 1
        if self._interlock.engagements != engagements:
            raise _overtaken()
        if not self._interlock.engaged:
            return await self._store_interlock(False)
        self._interlock.engaged = False
        try:
            await self._status.read(wire)
            if self._interlock.engagements != engagements:
                raise _overtaken()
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
        bits = await wire.agreed(dcon.channels(self.link.address), known)
        self._show_channels(bits)
        return bits

    def _show_channels(self, bits: int | None) -> None:
        self._channels = bits
        values = {
            f"{kind}_{k}": None if bits is None else bool(bits >> (first + k - 1) & 1)
            for kind, first in (("output", 0), ("input", 4))
            for k in points.CHANNELS
        }
        self.state.update(None, values, fresh=False)

    async def _set_output(self, wire: Wire, key: str, on: bool) -> None:
        """All four are set at once, so the other three must be known for sure."""
        outputs, bit = await self._read_channels(wire, None) & 0xF, 1 << int(key[-1]) - 1
        wanted = outputs | bit if on else outputs & ~bit
        if wanted != outputs:
            await wire.tell(dcon.set_outputs(self.link.address, wanted))
            await self._read_channels(wire, None)
        confirm(key, on, self.state.value(key))
