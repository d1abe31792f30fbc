"""The БАР water flow archiver, on its own binary protocol."""

import math
import struct
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from typing import Literal, NamedTuple

from bridge.model import Clock, Framing
from bridge.simulation.device import Device, Forwarded
from bridge.simulation.envelopes import BarBinary
from bridge.simulation.physics.choices import one_of
from bridge.simulation.physics.demand import WORKING_DAY, Demand
from bridge.simulation.physics.meter import NO_LINK, PARAMETERS_CHANGED, Meter
from bridge.simulation.physics.rings import (
    LoggedEvent,
    Order,
    Page,
    Reading,
    Ring,
    Slot,
    to_seconds,
)

RECORDS = {"G": "minute", "K": "hourly", "N": "monthly", "Q": "events"}
STATISTICS = {"H": "minute", "L": "hourly", "O": "monthly", "R": "events"}
RESETS = {"J": "minute", "M": "hourly", "P": "monthly", "S": "events"}
BAUDRATES = dict(enumerate((2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 76800, 115200), 1))

CAPACITY = {"minute": 1440, "hourly": 60, "monthly": 10, "events": 360}
HISTORY = {"minute": 2, "hourly": 3, "monthly": 1, "events": 2}
NO_DATE = datetime(2000, 1, 1)
FLASH_PAGE = 264


class Irka(NamedTuple):
    name: str = "IRKA-M"
    serial_number: int = 4711
    diameter: float = 100.0
    base_length: float = 250.5
    roughness: float = 0.25
    initial_length: float = 12.5
    minimum_flow: float = 0.5
    maximum_flow: float = 120.0


class Bar(Device):
    """Its clock runs and its archives grow, but the totaliser stands until `count` or a `leak`.

    history, capacity: records by archive (`minute`, `hourly`, `monthly`, `events`). A record is
        an hour, a day, a year or an event. More history than capacity wraps the ring.
    checksum: the modulus, 256 or 255.
    record_crc: whether a record of values ends in a checksum of its own.
    first_number, order: how records are numbered.
    unfilled: what empty slots hold. `stale` leaves older values in the newest record's future,
        and wherever it had no power or no link.
    stamp: whether a record is dated by its `start` or by its `latest` slot.
    last: whether the statistics give the number last `read`, or that of the `newest` record.
    beyond: whether a number with no record gets `?` or silence.
    statistics_size: 14 bytes as in the manual's text, or 5 as in its table.
    """

    drift = Forwarded[float]("meter")  # seconds gained in a day
    leak = Forwarded[float]("meter")  # m³/h, day and night
    status = Forwarded[int]("meter")  # the byte that goes into the archives

    def __init__(
        self,
        address: int,
        clock: Clock,
        *,
        timezone: tzinfo = UTC,
        flow: float = 0.0,
        volume: int = 40482,
        counting: bool = False,
        clock_error: float = 0.0,
        drift: float = 0.0,
        history: Mapping[str, int] | None = None,
        capacity: Mapping[str, int] | None = None,
        framing: Framing | None = None,
        turnaround: float = 0.005,
        checksum: int = 256,
        record_crc: bool = False,
        first_number: int = 0,
        order: Order = "physical",
        unfilled: Literal["zero", "ff", "stale"] = "zero",
        stamp: Literal["start", "latest"] = "start",
        last: Literal["read", "newest"] = "read",
        beyond: Literal["damaged", "silent"] = "damaged",
        irka: bool = True,
        statistics_size: int = 14,
    ) -> None:
        super().__init__(address, clock, framing or Framing(), turnaround)
        self.timezone = timezone
        self.checksum = one_of("checksum", checksum, (256, 255))
        self.record_crc = record_crc
        self.first_number = one_of("first_number", first_number, (0, 1))
        self.order = one_of("order", order, ("physical", "oldest_first", "newest_first"))
        self.unfilled = one_of("unfilled", unfilled, ("zero", "ff", "stale"))
        self.stamp = one_of("stamp", stamp, ("start", "latest"))
        self.last = one_of("last", last, ("read", "newest"))
        self.beyond = one_of("beyond", beyond, ("damaged", "silent"))
        self.parameters = Irka() if irka else None
        self.statistics_size = one_of("statistics_size", statistics_size, (14, 5))
        self.switches = self.framing.baudrate  # the rate that they set at each power-up
        self.description = "Intake"
        self.raw_description: bytes | None = None  # sent in its place, with no terminator added
        self.modem_string = ""
        self.page_length_byte = FLASH_PAGE & 0xFF
        self.flushes = 0  # of the present hour to flash, by a read of the minute statistics
        self.record_reads: Counter[str] = Counter()
        self._last_heard = (0.0, 0)  # the meter's flow and count when the link was lost
        self._misread = (0, -math.inf)  # a count, and until when it is given

        for archive in (*(history or ()), *(capacity or ())):
            one_of("archive", archive, CAPACITY)
        meter = Meter(clock, self._local_time() + clock_error, {**CAPACITY, **(capacity or {})})
        meter.drift, meter.steady_flow, meter.total = drift, flow, volume
        meter.demand = Demand() if counting else None
        meter.fill({**HISTORY, **(history or {})})
        self._meter = meter

    @property
    def envelope(self) -> BarBinary:
        return BarBinary(self.checksum)

    @property
    def meter(self) -> Meter:
        self._meter.advance()
        return self._meter

    @property
    def flow(self) -> float:
        """In m³/h. Assigning one ends the daily pattern, and does not move the totaliser."""
        return self.meter.flow

    @flow.setter
    def flow(self, flow: float) -> None:
        meter = self.meter
        meter.demand, meter.steady_flow = None, flow

    @property
    def volume(self) -> int:
        return int(self.meter.total)

    @volume.setter
    def volume(self, volume: int) -> None:
        self.meter.total = volume

    @property
    def time(self) -> datetime:
        """What its clock shows. Assigning a time is logged, as a write is."""
        return self.meter.now

    @time.setter
    def time(self, time: datetime) -> None:
        self.meter.set_time(time.replace(tzinfo=None))

    @property
    def clock_error(self) -> float:
        """By how many seconds it is ahead of the true time in its zone."""
        return self.meter.time - self._local_time()

    @property
    def events(self) -> list[LoggedEvent]:
        """The readable events in its journal, oldest first."""
        return [event for event in self.meter.journal.records if not event.damaged]

    def samples(self, archive: str) -> list[Reading]:
        """Every filled slot of the readable records, in the order in which they were written."""
        return [
            Reading(page.time_of(index), *slot)
            for page in self.meter.rings[archive].records
            if not page.damaged
            for index, slot in enumerate(page.slots)
            if slot
        ]

    def records(self, archive: str) -> list[Page | LoggedEvent]:
        """Oldest first, damaged ones too."""
        return list(self._ring(archive).records)

    def count(self, hours: Sequence[float] = WORKING_DAY) -> None:
        """Follow a daily pattern of 24 flows, and count it."""
        self.meter.demand = Demand(hours)

    def hold(self) -> None:
        self.flow = self.leak = 0.0

    def damage(self, archive: str, index: int) -> Page | LoggedEvent:
        """Make one record answer `?`. Index 0 is the oldest, and -1 the newest."""
        record = self.records(archive)[index]
        record.damaged = True
        return record

    def reset(self, archive: str) -> None:
        self.meter.reset(archive)

    def replace_meter(self, volume: int = 0) -> None:
        self.volume = volume
        if self.parameters:
            serial_number = self.parameters.serial_number + 1
            self.parameters = self.parameters._replace(serial_number=serial_number)
        self.meter.log(PARAMETERS_CHANGED)

    def log_event(self, code: int, *, still_open: bool = False) -> LoggedEvent:
        return self.meter.log(code, still_open=still_open)

    def close_event(self, event: LoggedEvent) -> None:
        event.end = self.time

    def cut_power(self, seconds: float) -> None:
        """Silent and recording nothing for that long. Minutes not yet flushed are lost."""
        self.meter.cut_power(seconds)
        self.fall_silent(seconds)
        self.framing = replace(self.framing, baudrate=self.switches)

    def lose_link(self) -> None:
        """It goes on giving the meter's last flow and count, and records nothing."""
        self._last_heard = self.flow, self.volume
        self.meter.no_link = self.log_event(NO_LINK, still_open=True)

    def restore_link(self) -> None:
        if event := self.meter.no_link:
            self.close_event(event)
            self.meter.no_link = None

    def misread_volume(self, count: int, seconds: float) -> None:
        """Give this count for a while in place of the true one."""
        self._misread = count, self.clock() + seconds

    def _live(self) -> tuple[float, int]:
        flow, count = self._last_heard if self.meter.no_link else (self.flow, self.volume)
        wrong, until = self._misread
        return flow, wrong if self.clock() < until else count

    def _local_time(self) -> float:
        return to_seconds(datetime.fromtimestamp(self.clock(), self.timezone).replace(tzinfo=None))

    def _ring(self, archive: str) -> Ring[Page] | Ring[LoggedEvent]:
        return self.meter.journal if archive == "events" else self.meter.rings[archive]

    def _answer(self, frame: bytes) -> bytes | None:
        command, data = chr(frame[2]), frame[4:-1]
        if frame.startswith(b"+"):
            self.writes += 1
            self._write(command, data)
            return None
        if len(data) != (2 if command in RECORDS or command == "F" else 0):
            return None
        number = int.from_bytes(data, "little")
        if command in RECORDS:
            return self._tell_record(command, number)
        if command == "F":
            page = bytes((number + offset) & 0xFF for offset in range(FLASH_PAGE))
            return self._reply("!", command, page, self.page_length_byte)
        value = self._read(command)
        return None if value is None else self._reply("!", command, value, len(value))

    def _reply(self, mark: str, command: str, data: bytes, length: int) -> bytes:
        return self.envelope.seal(bytes([ord(mark), self.address, ord(command), length]) + data)

    def _read(self, command: str) -> bytes | None:
        match command:
            case "A" if self.raw_description is not None:
                return self.raw_description
            case "A":
                return self.description.encode("cp1251", "replace") + b"\0"
            case "B":
                return bytes([self.address])
            case "C":
                codes = {rate: code for code, rate in BAUDRATES.items()}
                return bytes([codes.get(self.framing.baudrate, 0)])
            case "D":
                return self.modem_string.encode("cp1251", "replace") + b"\0"
            case "E":
                return _date(self.time)
            case "T" if self.parameters:
                name, *numbers = self.parameters
                return struct.pack("<12sH6f", name.encode("cp1251"), *numbers)
            case "U":
                return struct.pack("<f", self._live()[0])
            case "V":
                return struct.pack("<I", self._live()[1] & 0xFFFFFFFF)
        if command in STATISTICS:
            return self._statistics(STATISTICS[command])[: self.statistics_size]
        return None

    def _write(self, command: str, data: bytes) -> None:
        text = data.partition(b"\0")[0].decode("cp1251", "replace")
        match command, tuple(data):
            case "A", (*_, 0) if len(text) <= 80:
                self.description = text
            case "B", (address,) if address:
                self.address = address
            case "C", (code,) if code in BAUDRATES:
                self.framing = replace(self.framing, baudrate=BAUDRATES[code])
            case "D", (*_, 0) if len(text) <= 40:
                self.modem_string = text
            case "E", (day, month, year, hour, minute, second) if year < 100:
                with suppress(ValueError):
                    self.time = datetime(2000 + year, month, day, hour, minute, second)
            case _, () if command in RESETS:
                self.reset(RESETS[command])

    def _statistics(self, archive: str) -> bytes:
        ring = self._ring(archive)
        if archive == "minute":
            self.flushes += 1
            self._meter.flush()
        records = ring.records
        first, latest = (records[0].start, records[-1].latest) if records else (NO_DATE, NO_DATE)
        newest = ring.newest_index(self.order) + self.first_number
        last = ring.last_read if self.last == "read" else newest
        return _date(first)[:5] + _date(latest)[:5] + struct.pack("<HH", last, len(records))

    def _tell_record(self, command: str, number: int) -> bytes | None:
        archive = RECORDS[command]
        ring = self._ring(archive)
        self.record_reads[archive] += 1
        record = ring.at(number - self.first_number, self.order)
        if record is None and self.beyond == "silent":
            return None
        if record is None or record.damaged:
            return self._reply("?", command, b"", 0)
        ring.last_read = number
        if isinstance(record, LoggedEvent):
            data = _date(record.start) + _date(record.end or NO_DATE) + bytes([record.code])
        else:
            data = self._page(archive, record)
        if self.record_crc and archive != "events":
            data = self.envelope.seal(data)
        return self._reply("!", command, data, len(data))

    def _page(self, archive: str, page: Page) -> bytes:
        pages = self._meter.rings[archive].records
        newest = page is pages[-1]
        if newest and archive == "minute":
            page = Page(page.start, self._meter.flushed)
        slots = page.slots
        if newest and self.unfilled == "stale":
            future = page.last_filled + 1
            slots = slots[:future] + pages[0].slots[future:]
        if self.unfilled == "stale":
            slots = [
                slot or (pages[0].slots[i] if self._meter.missed(page.time_of(i)) else None)
                for i, slot in enumerate(slots)
            ]
        blank = b"\xff" * 5 if self.unfilled == "ff" else bytes(5)
        cells = [_cell(archive, slot) if slot else blank for slot in slots]
        date = _date(page.start if self.stamp == "start" else page.latest)
        if archive == "minute":
            return date[:5] + b"".join(cell[4:] + cell[1:4] for cell in cells)
        header = date[:4] if archive == "hourly" else bytes([date[2], date[1]])
        return header + b"".join(cell[:4] for cell in cells) + bytes(cell[4] for cell in cells)


def _cell(archive: str, slot: Slot) -> bytes:
    """Four bytes of value and one of status."""
    if archive == "minute":
        return struct.pack("<fB", *slot)
    return struct.pack("<IB", int(slot.value) & 0xFFFFFFFF, slot.status)


def _date(date: datetime) -> bytes:
    return bytes([date.day, date.month, date.year % 100, date.hour, date.minute, date.second])
