"""Reads and configures a УКТ-12."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.ukt12 import points, silos
from bridge.devices.ukt12.cable import Cable, confirming_interval
from bridge.devices.ukt12.checks import BOTH, NEITHER, CheckSchedule
from bridge.devices.ukt12.codes import LARGEST_SERIAL, SWITCH_TO, Degrees
from bridge.devices.ukt12.configuration import Configuration
from bridge.devices.ukt12.dialect import Cables, Checks, Dialect, Layout, Temperatures
from bridge.devices.ukt12.inputs import Inputs
from bridge.devices.ukt12.points import CABLE_PARTS, PARITIES
from bridge.devices.ukt12.reader import Reader
from bridge.devices.ukt12.rises import Snapshots
from bridge.devices.ukt12.workload import spacing, time_limit
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Description,
    Identity,
    Json,
    Link,
    WrongModelError,
)
from bridge.protocols.request import Request

RESTART = 3.0  # after a change of protocol; the manual gives no figure
FAULTS_INTERVAL = 300.0


class Ukt12(Driver):
    def prepare(self) -> None:
        self.station.spacing = spacing if self.options["pacing"] else None
        self._readers: dict[str, Reader] = {}  # by protocol
        self._schedule = CheckSchedule()
        self._inputs = Inputs(self.state, self.items)
        self._snapshots = Snapshots(self.memory)
        self._configuration = Configuration(self.state, lambda: self._dialect)
        self._identity = points.IDENTITY
        self._identified = False  # since the survey began
        self._present: Cables = {}  # as the unit lists them
        self._cables: dict[int, Cable] = {}  # one for each of those

    @property
    def _reader(self) -> Reader:
        return self._reader_for(self.link.protocol)

    @property
    def _dialect(self) -> Dialect:
        return self._reader.dialect

    @property
    def interval(self) -> float:
        interval = self.settings.interval
        if interval and any(cable.unconfirmed for cable in self._cables.values()):
            return confirming_interval(interval)
        return interval

    def outline(self) -> Description:
        return self._description(points.IDENTITY)

    def allowance(self, request: int, reply: int) -> float:
        return max(0.1, time_limit(request, reply) - self.link.framing.seconds(request + reply))

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        return self._reader_for(link.protocol).dialect.probes(link)

    def lost(self) -> None:
        self._cables = {}

    def unit_changed(self) -> None:
        self._identity = points.IDENTITY
        self._snapshots.clear()

    async def survey(self, wire: Wire) -> None:
        if self._configuration.unfinished and not self.settings.listening:
            await self._configuration.finish(wire)
        self._reader.try_together_again()
        # First, as a late reply that an earlier run left owing may pass for a word of the layout.
        await self._identify(wire)
        layout = await self._reader.layout(wire)
        proven = self._identified and self._identity.serial_number is not None
        if layout and layout.impossible_count and not proven:
            raise WrongModelError(f"a cable has {layout.impossible_count} sensors")
        if layout:
            self._take_cables(layout.cables)
        elif self.settings.listening:
            self._take_cables(await self._overheard_cables(wire))
        elif proven or self._known:
            lost = self.state.parts.is_lost
            self._take_cables({n: k for n, k in self._known.items() if not lost(CABLE_PARTS[n])})
        else:
            raise WrongModelError("it gives no list of cables")
        self._inputs.clear()
        self._schedule.restart()
        if not self.state.surveyed and not self.settings.listening:
            silos.warn_of_unknown_cables(self.state, self._known)
        self.state.describe(self._description(self._identity))
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        if self.settings.listening:
            await self._check(wire)  # it costs nothing, and each cable then keeps its own time
        checks = self._checks_due()
        earlier = self._snapshots.day_before(self.state.clock())
        # A cable is shown at once, unless a check of the inputs has yet to bear it out.
        watchful, in_doubt = checks != BOTH and not self.settings.listening, False
        waiting, error = list[tuple[Temperatures, float]](), None
        now = asyncio.get_running_loop().time
        async for answer in self._reader.sweep(wire, self._present, checks):
            if isinstance(answer, Temperatures):
                jumped = watchful and self._cables[answer.cable].has_jumped(answer)
                in_doubt = in_doubt or jumped
                if checks.error or in_doubt:
                    waiting.append((answer, now()))
                else:
                    self._show_cable(answer, earlier)
            elif isinstance(answer, Layout):
                shorts_changed = self._take_layout(answer)
                in_doubt = watchful and shorts_changed
            else:
                error = answer
        if in_doubt:
            await self._check(wire)
        elif checks.error or error not in (None, self._inputs.error_code):
            await self._take_error(wire, error)
        self._schedule.made(BOTH if in_doubt else checks)
        for answer, read_at in waiting:
            self._show_cable(answer, earlier, age=now() - read_at)
        if self._snapshots.is_due(time := self.state.clock()):
            self._snapshots.take(time, {n: cable.degrees for n, cable in self._cables.items()})
        self._show_totals(fresh=True)
        if self._configuration.unfinished and self.state.value("maximum") is not None:
            self._configuration.left()

    def background(self) -> Sequence[Poll]:
        return [Poll("the inputs", self._watch_inputs, FAULTS_INTERVAL)]

    def reconsider(self) -> None:
        self._show_totals(fresh=False)

    def faults_accepted(self) -> None:
        """Sensors that the unit no longer finds on a cable go, like a lost cable."""
        if any(self._cables[n].sensors > self._present[n] for n in self._cables):
            self.state.parts.found(_parts(self._present))
            self.gate.restart()

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        if key == "address":
            serial = self._identity.serial_number
            if serial is None or int(serial) > LARGEST_SERIAL:
                raise CommandError(
                    Code.REFUSED, "this needs a serial number, and the unit gives none"
                )
            if self.link.protocol == "modbus" and value != self.link.address:
                self._relocation.require_no_bystander()
            order = self._dialect.set_address(self.link, int(serial), value)
            return await self.relocate(wire, {key: value}, order)
        if value == self.link.protocol:
            return {}
        if self.link.address not in points.ADDRESSES[value]:
            raise CommandError(Code.INVALID, f"{value} has no address {self.link.address}")
        changes = {"protocol": value, "parity": PARITIES[value].value}
        await self._relocation.require_way_back(wire, changes)
        order = self._dialect.configure(self.link, SWITCH_TO[value])
        async with self.paused():
            await self._configuration.enter(wire)
            result = await self.relocate(wire, changes, order, RESTART)
            self._configuration.left()  # its restart ends the mode
        return result

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        if name == "read_inputs":
            return await self._dialect.raw_inputs(wire)
        self.occupied = "auto-configuration"
        try:
            async with self.paused():
                return await self._auto_configure(wire)
        finally:
            self.occupied = None

    @property
    def _known(self) -> Cables:
        """The cables that are described: present or lost, each with the most sensors it has had."""
        parts = self.state.parts.known
        return dict(sorted((int(part.removeprefix("cable_")), k) for part, k in parts.items()))

    def _reader_for(self, protocol: str) -> Reader:
        if protocol not in self._readers:
            self._readers[protocol] = Reader(protocol, self.items, self.settings.listening)
        return self._readers[protocol]

    def _description(self, identity: Identity) -> Description:
        return points.describe(
            identity, self.link.protocol, self._known, self.options, self.settings.silos
        )

    async def _identify(self, wire: Wire) -> None:
        optional = self.link.protocol == "modbus"
        found = await self.items.read(wire, "the identity", self._dialect.identity, None, optional)
        self.unit.identified(found.serial_number if found else None)
        self._identity = found or self._identity  # one lost reply must not erase the serial number
        self._identified = found is not None

    def _take_cables(self, present: Cables) -> None:
        learned = self.memory.get("cables_learned", False)
        known = {} if learned else self._known
        sensors = {n: max(count, known.get(n, 0)) for n, count in present.items()}
        self.state.parts.found(_parts(sensors), drop_others=learned)
        self.memory.put("cables_learned", None)
        kept = {n: cable for n, cable in self._cables.items() if cable.sensors == sensors.get(n)}
        self._cables = {n: kept.get(n) or Cable(self.state, n, k) for n, k in sensors.items()}
        self._present = present
        for cable in kept.values():
            cable.publish_anew()

    async def _overheard_cables(self, wire: Wire) -> Cables:
        heard, known = await self._reader.overheard_cables(wire), self._known
        return {n: max(heard.get(n, 0), known.get(n, 0)) for n in sorted({*heard, *known})}

    def _checks_due(self) -> Checks:
        if self.settings.listening:
            return NEITHER
        if self.settings.interval or not self._present:
            return BOTH
        return self._schedule.next_sweep()

    def _take_layout(self, layout: Layout) -> bool:
        """Returns whether it marks other inputs as shorted than were known."""
        if layout.cables != self._present:
            raise LayoutChanged
        return self._inputs.take_faults(layout.input_faults or {})

    async def _check(self, wire: Wire) -> None:
        """Read the layout and the error by themselves."""
        if layout := await self._reader.layout(wire):
            self._take_layout(layout)
        elif self.settings.listening:
            self._take_layout(Layout(await self._overheard_cables(wire)))
        await self._take_error(wire, await self._reader.error(wire))

    async def _take_error(self, wire: Wire, error: int | None) -> None:
        troubled = self._inputs.take_error(error) or any(map(self._inputs.is_shorted, self._cables))
        if troubled or self.settings.listening:
            await self._inputs.read_faults(wire, self._dialect)
        self._inputs.show(self._cables)

    async def _watch_inputs(self, wire: Wire) -> None:
        await self._inputs.read_faults(wire, self._dialect)
        self._inputs.show(self._cables)
        if shorted := [cable for n, cable in self._cables.items() if self._inputs.is_shorted(n)]:
            for cable in shorted:
                cable.withhold()
            self._show_totals(fresh=False)
        if not self._identified:
            await self._identify(wire)
            self.state.describe(self._description(self._identity))
        if self._configuration.unfinished and not self.settings.listening:
            await self._configuration.leave(wire)

    def _show_cable(
        self, answer: Temperatures, earlier: Mapping[int, Degrees], age: float = 0
    ) -> None:
        n = answer.cable
        self._cables[n].show(answer, earlier.get(n, ()), self._inputs.is_shorted(n), age)

    def _show_totals(self, fresh: bool) -> None:
        values = silos.unit_values(self.state, self._cables)
        values |= {"cables": len(self._present), "error": self._inputs.error_name}
        self.state.update(None, values, fresh)
        silos.show_silos(self.state, self._cables, fresh)

    async def _auto_configure(self, wire: Wire) -> Json:
        self._cables = {}
        if not await self._configuration.learn_cables(wire):
            raise CommandError(Code.UNKNOWN_OUTCOME, "the unit did not acknowledge the order")
        await self.survey(wire)
        await self.sweep(wire)
        cables = {str(n): count for n, count in self._present.items()}
        return {"cables": cables, "error": self.state.value("error")}


def _parts(cables: Cables) -> dict[str, int]:
    return {CABLE_PARTS[n]: sensors for n, sensors in cables.items()}
