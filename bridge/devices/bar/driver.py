"""Reads and sets a БАР."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from bridge.devices.bar import checksum, points, records
from bridge.devices.bar.archives import Archives
from bridge.devices.bar.clock import MeterClock
from bridge.devices.bar.meters import Meters
from bridge.devices.bar.open_events import OpenEvents
from bridge.devices.bar.ring import read_statistics
from bridge.devices.bar.totaliser import Totaliser
from bridge.devices.codec import confirm, decoded, encoded, single
from bridge.devices.driver import Driver, Poll
from bridge.devices.items import ImpossibleError
from bridge.line.turns import Priority
from bridge.line.wire import Wire
from bridge.model import (
    Code,
    CommandError,
    Description,
    Json,
    Link,
    NoReplyError,
    Value,
)
from bridge.protocols import bar
from bridge.protocols.bar import RINGS, Bar
from bridge.protocols.request import Request

TURNAROUND = 0.3  # the manual gives none, and some reads wait for its flash
ENCODING = "cp1251"
SUBJECTS = {"description": "the description", "modem_init": "the modem string"}
TEXTS = {"description": bar.DESCRIPTION, "modem_init": bar.MODEM}
LENGTHS_AND_FLOWS = [point.key for point in points.IRKA[1:]]
CLOCK_INTERVAL, SETTINGS_INTERVAL, ARCHIVES_INTERVAL = 60.0, 3600.0, 20.0
FLOW, VOLUME = "the flow", "the volume"


class BarDriver(Driver):
    def prepare(self) -> None:
        automatic = self.options["checksum"] == "auto"
        self._detects = automatic and not self.settings.listening
        configured = self.memory.get("modulus", 256) if automatic else self.options["checksum"]
        self._modulus = int(configured or 0)
        self._meters = Meters(self.memory, self.history)
        self._totaliser = Totaliser(self.state, self._meters)
        self._open_events = OpenEvents(self.state)
        self._clock = MeterClock(self.state, lambda: self._bar)
        self._archives = Archives(
            self.state, self.history, self.items, self._meters, lambda: self._bar
        )
        self._relocation.baudrate_lapses = True  # its switches set it at each power-up (1.3.9)

    @property
    def _bar(self) -> Bar:
        return Bar(self.link.address, self._modulus)

    def outline(self) -> Description:
        serial = self.memory.get("meter_serial")
        return points.describe(serial is not None, serial)

    def allowance(self, request: int, reply: int) -> float:
        return TURNAROUND

    def probes(self, link: Link) -> Sequence[Request[Any]]:
        # From address 131 up, even a short request depends on the modulus. So while the device
        # is silent and the modulus is only a guess, the probes try both by turns.
        unsure = self._detects and not self.state.online and self.station.failures % 2
        device = Bar(link.address, checksum.other(self._modulus) if unsure else self._modulus)
        return device.trial(bar.ADDRESS), device.trial(bar.BAUDRATE)

    def lost(self) -> None:
        for each in (self._archives, self._totaliser, self._open_events):
            each.interrupt()

    def unit_changed(self) -> None:
        self.memory.put("meter_serial", None)
        # An archiver that stayed online has only got another meter, and its count has shown that.
        if not self.state.online:
            self._meters.expect_another_archiver()
            self._totaliser.expect_another_meter()
            self._open_events.forget_ring()

    async def survey(self, wire: Wire) -> None:
        if self._detects:
            self._modulus = await checksum.find_modulus(wire, self._modulus)
            self.memory.put("modulus", self._modulus)
        await self._read_parameters(wire)
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        if self._open_events.due and not self.settings.listening:
            look = partial(self._open_events.read, bar=self._bar)
            await self.items.read(wire, "the journal", look)
        if not self.state.online:
            await self._show_clock(wire)
        flow, count, read = None, None, self.state.clock()
        if self._open_events.no_link:
            self.items.withdraw(FLOW)
            self.items.withdraw(VOLUME)
        else:
            flow = await self.items.read(wire, FLOW, self._read_flow)
            read = self.state.clock()  # on a troubled line, the other reads can take many seconds
            count = await self.items.read(wire, VOLUME, self._read_count)
            if flow is None and count is None and self.state.value("flow") is not None:
                await self._require_modulus(wire)
        volume = self._totaliser.accept(count, flow)
        values = {"flow": flow, "volume": volume} | self._archives.consumption.values(volume)
        self.state.update(None, values, age=self.state.clock() - read)

    def background(self) -> Sequence[Poll]:
        return (
            Poll("the clock", self._watch_clock, CLOCK_INTERVAL),
            Poll("the settings", self._read_settings, SETTINGS_INTERVAL),
            Poll("the archives", self._copy_archives, ARCHIVES_INTERVAL, Priority.ARCHIVE),
        )

    def reconsider(self) -> None:
        self._clock.show(self.state.value("clock_drift"))
        self.state.update(
            None, self._archives.consumption.values(self.state.value("volume")), fresh=False
        )

    async def write(self, wire: Wire, part: str | None, key: str, value: Any) -> Json:
        if key == "address":
            order = self._bar.write(bar.ADDRESS, bytes([value]))
        elif key == "baudrate":
            order = self._bar.write(bar.BAUDRATE, bytes([points.BAUDRATES.index(int(value)) + 1]))
        else:
            await wire.tell(self._bar.write(TEXTS[key], encoded(key, value, ENCODING) + b"\0"))
            confirm(key, value.strip(), await self._read_text(wire, key))
            return {"value": value.strip()}
        return await self.relocate(wire, {key: value}, order)

    async def command(self, wire: Wire, name: str, arguments: Json) -> Json:
        if name == "read_archive":
            return await self._archives.stored.page(arguments)
        if name == "read_page":
            page = await wire.ask(self._bar.read(bar.PAGE, arguments["page"]))
            return {"page": arguments["page"], "bytes": page.hex()}
        if name == "sync_clock":
            return {"clock_drift": await self._clock.set(wire)}
        return await self._reset(wire, arguments["archive"])

    async def _read_flow(self, wire: Wire) -> float:
        flow = records.flow(await wire.ask(self._bar.read(bar.FLOW)))
        if flow is None:
            raise ImpossibleError("it is no number that a pipe can carry")
        return flow

    async def _read_count(self, wire: Wire) -> int:
        request = self._bar.read(bar.VOLUME)
        count = _count(await wire.ask(request))
        if self._totaliser.step(count) > records.SMALL_STEP:  # eight bits are a weak check
            counts = sorted((count, _count(await wire.ask(request))))
            count = min(counts, key=self._totaliser.step)
        if not records.is_count(count):
            raise ImpossibleError(f"the totaliser says {count}")
        return count

    async def _require_modulus(self, wire: Wire) -> None:
        """The probes fit either checksum, so a wrong one does not look like silence."""
        if self._detects and await checksum.find_modulus(wire, self._modulus) != self._modulus:
            raise NoReplyError("its checksum has changed")

    async def _show_clock(self, wire: Wire) -> None:
        self._clock.show(await self.items.read(wire, "the clock", self._clock.drift))

    async def _watch_clock(self, wire: Wire) -> None:
        await self._show_clock(wire)
        if self.options["auto_sync_clock"] and not self.settings.listening:
            await self._clock.set_if_due(wire)

    async def _copy_archives(self, wire: Wire) -> None:
        if self.settings.listening:
            await self._archives.show()
        elif not self._totaliser.may_be_another_archiver:
            await self._archives.copy_what_is_due(wire)

    async def _read_text(self, wire: Wire, key: str) -> str:
        text = decoded(await wire.ask(self._bar.read(TEXTS[key])), ENCODING)
        self.state.update(None, {key: text}, fresh=False)
        return text

    async def _read_settings(self, wire: Wire) -> None:
        for key, subject in SUBJECTS.items():
            if await self.items.read(wire, subject, partial(self._read_text, key=key)) is None:
                self.state.update(None, {key: None}, fresh=False)
        await self._read_parameters(wire)

    async def _read_parameters(self, wire: Wire) -> None:
        data = await self.items.read(wire, "the parameters", self._ask_parameters, optional=True)
        values: dict[str, Value] = dict.fromkeys(point.key for point in points.IRKA)
        serial, known = None if data is None else _serial(data), self.memory.get("meter_serial")
        if known and serial not in (None, known):
            self.unit.identified(known)  # an earlier release remembered the meter only here
        self.unit.identified(serial)
        if data is not None:
            self.memory.put("meter_serial", serial)
            floats = (single(data[i : i + 4], "<") for i in range(14, 38, 4))
            values.update(zip(LENGTHS_AND_FLOWS, floats, strict=True))
            values["meter_name"] = decoded(data[:12], ENCODING)
        self.state.describe(self.outline())
        self.state.update(None, values, fresh=False)

    async def _ask_parameters(self, wire: Wire) -> bytes:
        request = self._bar.read(bar.PARAMETERS)
        data = await wire.ask(request)
        if not data.strip(b"\0") or not data.strip(b"\xff"):
            raise ImpossibleError("they are blank")
        if self.memory.get("meter_serial") in (None, _serial(data)):
            return data
        return await wire.agreed(request, data)  # a damaged reply must not pass for another meter

    async def _reset(self, wire: Wire, archive: str) -> Json:
        await self._archives.rescue(wire, archive)
        statistics = partial(read_statistics, wire, self._bar)
        before, journal = await statistics(archive), await statistics("events")
        await wire.tell(self._bar.write(RINGS[archive].reset))
        after = await statistics(archive)
        # An archive may begin again with its present record. If it had no more than that one,
        # only the journal, which logs each reset, shows the difference.
        emptied = after.count < max(before.count, 1)
        if not emptied and (after.count > 1 or await statistics("events") == journal):
            raise CommandError(Code.NOT_APPLIED, f"the archive still has {after.count} records")
        return {"records": after.count}


def _count(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


def _serial(parameters: bytes) -> str:
    return str(int.from_bytes(parameters[12:14], "little"))
