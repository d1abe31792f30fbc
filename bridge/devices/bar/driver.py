"""Reads and sets a БАР."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from bridge.devices.bar import checksum, points, records
from bridge.devices.bar.archives import Archives
from bridge.devices.bar.ring import read_statistics
from bridge.devices.bar.totaliser import Totaliser
from bridge.devices.codec import confirm, decoded, encoded, single
from bridge.devices.driver import Driver, Poll
from bridge.devices.warnings import exceeds
from bridge.line.turns import Priority
from bridge.line.wire import Wire
from bridge.model import Access, Code, CommandError, Description, Json, Link, Value
from bridge.protocols import bar
from bridge.protocols.bar import RINGS, Bar
from bridge.protocols.request import Request

TURNAROUND = 0.3  # the manual gives none, and some reads wait for its flash
ENCODING = "cp1251"
TEXTS = {"description": bar.DESCRIPTION, "modem_init": bar.MODEM}
LENGTHS_AND_FLOWS = [point.key for point in points.IRKA[1:]]
CLOCK_INTERVAL, SETTINGS_INTERVAL, ARCHIVES_INTERVAL = 60.0, 3600.0, 20.0
CLOCK_TOLERANCE = 3
SYNC_AT_MOST_EVERY = 86400  # each one takes a place in the device's journal


class BarDriver(Driver):
    def prepare(self) -> None:
        self._detects = self.options["checksum"] == "auto"
        configured = self.memory.get("modulus", 256) if self._detects else self.options["checksum"]
        self._modulus = int(configured or 0)
        self._totaliser = Totaliser(self.state)
        self._archives = Archives(self.state, self.history, lambda: self._bar)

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
        self._archives.interrupt()

    async def survey(self, wire: Wire) -> None:
        if self._detects:
            self._modulus = await checksum.find_modulus(wire, self._modulus)
            self.memory.put("modulus", self._modulus)
        self.state.describe(self.outline())
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire: Wire) -> None:
        flow = single(await wire.ask(self._bar.read(bar.FLOW)), "<")
        read = self.state.clock()  # on a troubled line, the other reads can take many seconds
        data = await wire.ask(self._bar.read(bar.VOLUME))
        if self._totaliser.doubts(_count(data)):
            data = min(data, await wire.ask(self._bar.read(bar.VOLUME)), key=_count)
        if not self.state.online:
            await self._read_clock(wire)
        volume = self._totaliser.accept(_count(data))
        consumption = self._archives.consumption.values(volume)
        values = {"flow": flow, "volume": volume} | consumption
        self.state.update(None, values, age=self.state.clock() - read)

    def background(self) -> Sequence[Poll]:
        settings = (*TEXTS, *(point.key for point in points.IRKA))
        return (
            Poll(
                "the clock",
                self._watch_clock,
                CLOCK_INTERVAL,
                forget=partial(self._show_drift, None),
            ),
            Poll(
                "the settings",
                self._read_settings,
                SETTINGS_INTERVAL,
                forget=partial(self.state.update, None, dict.fromkeys(settings), fresh=False),
            ),
            Poll(
                "the archives", self._archives.copy_what_is_due, ARCHIVES_INTERVAL, Priority.ARCHIVE
            ),
        )

    def reconsider(self) -> None:
        self._show_drift(self.state.value("clock_drift"))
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
            return await self._archives.page(arguments)
        if name == "read_page":
            page = await wire.ask(self._bar.read(bar.PAGE, arguments["page"]))
            return {"page": arguments["page"], "bytes": page.hex()}
        if name == "sync_clock":
            return await self._sync_clock(wire)
        return await self._reset(wire, arguments["archive"])

    async def _read_clock(self, wire: Wire) -> int | None:
        time = records.moment(await wire.ask(self._bar.read(bar.CLOCK)))
        now = self.state.local_time().replace(tzinfo=None)
        # The device drops the fraction of its second.
        drift = round((time - now).total_seconds() + 0.5) if time else None
        self._show_drift(drift)
        return drift

    def _show_drift(self, drift: int | None) -> None:
        limit, raised = self.state.value("drift_limit"), self.state.raised("clock_alarm")
        alarm = exceeds(None if drift is None else abs(drift), limit, limit / 5, raised)
        self.state.update(None, {"clock_drift": drift, "clock_alarm": alarm}, fresh=False)

    async def _watch_clock(self, wire: Wire) -> None:
        await self._read_clock(wire)
        allowed = self.options["auto_sync_clock"] and self.settings.access >= Access.CONTROL
        rested = abs(self.state.clock() - self.memory.get("synced", 0)) >= SYNC_AT_MOST_EVERY
        if allowed and rested and self.state.value("clock_alarm"):
            self.memory.put("synced", self.state.clock())
            await self._sync_clock(wire)

    async def _sync_clock(self, wire: Wire) -> Json:
        def order() -> Request[None]:
            now = self.state.local_time() + timedelta(seconds=0.5)
            return self._bar.write(bar.CLOCK, records.clock_bytes(now))

        await wire.tell(order)
        drift = await self._read_clock(wire)
        if drift is None or abs(drift) > CLOCK_TOLERANCE:
            raise CommandError(Code.NOT_APPLIED, "the clock reads back as it was")
        return {"clock_drift": drift}

    async def _read_text(self, wire: Wire, key: str) -> str:
        text = decoded(await wire.ask(self._bar.read(TEXTS[key])), ENCODING)
        self.state.update(None, {key: text}, fresh=False)
        return text

    async def _read_settings(self, wire: Wire) -> None:
        for key in TEXTS:
            await self._read_text(wire, key)
        data = await wire.optional(self._bar.read(bar.PARAMETERS))
        values: dict[str, Value] = dict.fromkeys(point.key for point in points.IRKA)
        if data is not None:
            self.memory.put("meter_serial", str(int.from_bytes(data[12:14], "little")))
            self.state.describe(self.outline())
            floats = (single(data[i : i + 4], "<") for i in range(14, 38, 4))
            values.update(zip(LENGTHS_AND_FLOWS, floats, strict=True))
            values["meter_name"] = decoded(data[:12], ENCODING)
        self.state.update(None, values, fresh=False)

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
