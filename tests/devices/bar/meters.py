"""Simulated archivers with small rings, and what the bridge should hold of them."""

import asyncio
from datetime import UTC, datetime, timedelta, timezone
from itertools import product

from bridge.simulation.bar import Bar
from bridge.simulation.clock import wall_clock

HOUR, DAY = 3600, 86400
ARCHIVES = ("minute", "hourly", "monthly")
CAPACITY = {"minute": 7, "hourly": 6, "monthly": 3, "events": 8}
WRAPPED = {"minute": 10, "hourly": 8, "monthly": 4, "events": 13}
READINGS = {
    "first_number": (0, 1),
    "order": ("physical", "oldest_first", "newest_first"),
    "beyond": ("damaged", "silent"),
    "unfilled": ("zero", "ff", "stale"),
    "stamp": ("start", "latest"),
    "last": ("read", "newest"),
    "record_crc": (False, True),
    "checksum": (256, 255),
}


def readings(*options):
    """Every combination of these options."""
    return [dict(zip(options, row, strict=True)) for row in product(*map(READINGS.get, options))]


def meter(address=2, clock=None, **options):
    usual = {"capacity": CAPACITY, "history": WRAPPED, "counting": True, "volume": 900_000}
    return Bar(address, clock or wall_clock(), **usual | options)


def held(bar, archive):
    """The simulator's slots, as rows of its own time, a value and a status."""
    return [(time, float(f"{value:.7g}"), status) for time, value, status in bar.samples(archive)]


def rows(samples):
    """Stored samples in the same form."""
    zones = (timezone(timedelta(seconds=sample.offset)) for sample in samples)
    return [
        (datetime.fromtimestamp(s.time, zone).replace(tzinfo=None), s.value, s.status)
        for s, zone in zip(samples, zones, strict=True)
    ]


def logged(bar):
    """The simulator's journal, as the bridge's events should tell it."""
    starts = [("meter_event", event.start, event.code) for event in bar.events]
    return sorted(starts + [("meter_event_ended", e.end, e.code) for e in bar.events if e.end])


def told(events, zone=UTC):
    return sorted(
        (e["type"], datetime.fromisoformat(e["time"]).astimezone(zone).replace(tzinfo=None), code)
        for e in events
        if (code := e.get("code"))
    )


async def copied(site, within=600):
    await site.shows("intake", within=within, archive_progress=100)


async def past_the_hour(hours=1, seconds=180):
    """Sleep until the copies that follow a full hour are over."""
    await asyncio.sleep(hours * HOUR + seconds - wall_clock()() % HOUR)
