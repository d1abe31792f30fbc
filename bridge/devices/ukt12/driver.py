"""Reads and configures a УКТ-12."""

import asyncio
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.ukt12 import points
from bridge.devices.ukt12.dialects import (
    INPUTS,
    Cables,
    Dialect,
    OverKontakt1,
    OverModbus,
    Temperatures,
)
from bridge.devices.ukt12.silo import Silo
from bridge.devices.ukt12.workload import spacing, time_limit
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Description,
    ExchangeError,
    Json,
    Link,
    NoReplyError,
    Parity,
    RefusalError,
    StoreError,
    Value,
)
from bridge.protocols.request import Request

ENTER, AUTO_CONFIGURE, LEAVE = 10, 20, 50
PROTOCOL_STEPS = {"kontakt1": 60, "modbus": 70}
PARITIES = {"modbus": Parity.EVEN, "kontakt1": Parity.NINTH_BIT}
RESTART = 3.0  # after a change of protocol; the manual gives no figure
THOROUGH_EVERY = 55.0  # with `interval: 0`; otherwise every sweep checks the inputs
FAULTS_INTERVAL = 300.0
PROGRESS_EVERY = 2.0
FAULT_KEYS = ("data_short_inputs", "changed_passport_inputs", "power_short_inputs")


def error_name(code: int) -> str:
    return points.ERRORS[min(code, len(points.ERRORS) - 1)]


class Ukt12(Driver):
    def prepare(self) -> None:
        self.station.spacing = spacing if self.options["pacing"] else None
        self._dialects = {"modbus": OverModbus(), "kontakt1": OverKontakt1()}
        self._silo = Silo(self.state)
        self._cables: Cables = {}
        self._checked = -math.inf
        self._now = asyncio.get_running_loop().time

    @property
    def _dialect(self) -> Dialect:
        return self._dialects[self.link.protocol]

    def outline(self) -> Description:
        return points.describe(
            points.IDENTITY, self.link.protocol, {}, self.options, self.settings.silos
        )

    def allowance(self, request: int, reply: int) -> float:
        return max(0.1, time_limit(request, reply) - self.link.framing.seconds(request + reply))

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return self._dialects[link.protocol].probes(link)

    async def survey(self, wire: Wire) -> None:
        if self.memory.get("configuring"):
            await self._finish_configuring(wire)
        self._cables = await self._dialect.cables(wire)
        identity = await self._dialect.identity(wire)
        if identity == points.IDENTITY:  # one lost reply must not erase the serial number
            identity = self.state.description.identity
        self._silo.clear()
        self._checked = -math.inf
        self.state.describe(
            points.describe(
                identity, self.link.protocol, self._cables, self.options, self.settings.silos
            )
        )
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        thorough = self.interval > 0 or self._now() - self._checked >= THOROUGH_EVERY
        checked, values = thorough, dict[str, Value](cables=len(self._cables))
        if thorough:
            self._checked = self._now()
        async for finding in self._dialect.sweep(wire, self._cables, thorough):
            if isinstance(finding, Temperatures):
                if not checked and self._silo.surprising(finding.cable, finding.words):
                    self._require_cables(await self._dialect.cables(wire))
                    checked = True
                self._silo.show_cable(finding.cable, finding.words)
            elif isinstance(finding, int):
                values["error"] = error_name(finding)
            else:
                self._require_cables(finding)
        error = self.state.value("error")
        self.state.update(None, values | self._silo.summary())
        self._silo.show_silos()
        if error not in (None, self.state.value("error")):
            with suppress(RefusalError):
                await self._read_faults(wire)

    def background(self) -> Sequence[Poll]:
        return [Poll("the faults", self._read_faults, FAULTS_INTERVAL, forget=self._forget_faults)]

    def reconsider(self) -> None:
        alarms = self._silo.alarms(self.state.value("maximum"), self.state.value("rise"))
        self.state.update(None, alarms, fresh=False)
        self._silo.show_silos(fresh=False)

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        if key == "address":
            serial = self.state.description.identity.serial_number
            if serial is None or int(serial) > 0xFFFF:
                raise CommandError(
                    Code.REFUSED, "this needs a serial number, and the unit gives none"
                )
            order = self._dialect.set_address(self.link, int(serial), value)
            return await self.relocate(wire, {key: value}, order)
        if value == self.link.protocol:
            return {}
        if self.link.address not in points.ADDRESSES[value]:
            raise CommandError(Code.INVALID, f"{value} has no address {self.link.address}")
        changes = {"protocol": value, "parity": PARITIES[value].value}
        order = self._dialect.configure(self.link, PROTOCOL_STEPS[value])
        async with self.paused():
            await self._enter(wire, pause=0)
            result = await self.relocate(wire, changes, order, RESTART)
            self.memory.put("configuring", None)  # its restart ends the mode
        return result

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        if name == "read_inputs":
            return await self._dialect.inputs(wire)
        self.occupied = "auto-configuration"
        try:
            async with self.paused():
                return await self._auto_configure(wire)
        finally:
            self.occupied = None

    def _require_cables(self, cables: Cables) -> None:
        if cables != self._cables:
            raise LayoutChanged

    async def _read_faults(self, wire: Wire) -> None:
        faults = await self._dialect.faults(wire)
        masks = (faults.data_short, faults.changed_passport, faults.power_short)
        inputs = [
            None if mask is None else ", ".join(str(n) for n in INPUTS if mask >> (n - 1) & 1)
            for mask in masks
        ]
        self.state.update(None, dict(zip(FAULT_KEYS, inputs, strict=True)), fresh=False)
        for n in self._cables:
            error = error_name(faults.errors[n - 1]) if faults.errors else None
            self.state.update(f"cable_{n}", {"error": error}, fresh=False)

    def _forget_faults(self) -> None:
        self.state.update(None, dict.fromkeys(FAULT_KEYS), fresh=False)
        for n in self._cables:
            self.state.update(f"cable_{n}", {"error": None}, fresh=False)

    async def _enter(self, wire: Wire, pause: float) -> None:
        """Enter configuration mode. Whatever happens next, the following survey leaves it."""
        await self.memory.keep("configuring", {"until": self.state.clock()})
        await wire.tell(self._dialect.configure(self.link, ENTER))
        if pause:
            await self.memory.keep("configuring", {"until": self.state.clock() + pause})

    async def _auto_configure(self, wire: Wire) -> Json:
        pause = float(self.options["configure_time"] or 0)
        await self._enter(wire, pause)
        try:
            heard = await wire.tell(self._dialect.configure(self.link, AUTO_CONFIGURE))
        except ExchangeError:
            self.memory.put("configuring", {"until": self.state.clock()})
            raise
        await self._finish_configuring(wire)
        if not heard:
            raise CommandError(Code.UNKNOWN_OUTCOME, "the unit did not acknowledge the order")
        await self.survey(wire)
        await self.sweep(wire)
        cables = {str(n): count for n, count in self._cables.items()}
        return {"cables": cables, "error": self.state.value("error")}

    async def _finish_configuring(self, wire: Wire) -> None:
        """Keep the manual's pause, during which the unit must hear nothing, and leave the mode."""
        pause = float(self.options["configure_time"] or 1)
        end = self._now() + min(pause, self.memory.get("configuring")["until"] - self.state.clock())
        while (left := end - self._now()) > 0.001:
            self.state.forget()
            self.state.update(None, {"configuration_progress": int(100 * (1 - left / pause))})
            for n in self._cables:
                self.state.update(f"cable_{n}", {})
            await asyncio.sleep(min(PROGRESS_EVERY, left))
        for _ in range(3):
            # A unit that has left the mode by itself may refuse to leave it again.
            with suppress(RefusalError):
                if not await wire.tell(self._dialect.configure(self.link, LEAVE)):
                    continue
            with suppress(StoreError):
                await self.memory.keep("configuring", None)
            self.state.update(None, {"configuration_progress": 100}, fresh=False)
            return
        raise NoReplyError("it does not confirm that it has left configuration mode")
