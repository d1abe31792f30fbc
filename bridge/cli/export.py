"""`rs485-bridge export`."""

import codecs
import csv
import json
import os
import sqlite3
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import datetime, tzinfo
from pathlib import Path

import click

from bridge.cli.common import BadInput, config_argument, configuration, device_of
from bridge.devices.bar import meters
from bridge.devices.bar.outages import Outages
from bridge.devices.bar.readings import Reading, Readings
from bridge.devices.points import PAGE_FROM, PAGE_TO
from bridge.model import Point, StoreError
from bridge.store import archives, journal, memory, schema
from bridge.store.journal import Entry
from bridge.values import parsed, sample_time

FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")

Row = list[object]
Span = tuple[float | None, float | None]


@click.command()
@config_argument
@click.argument("device")
@click.argument("archive", type=click.Choice(["minute", "hourly", "monthly", "events"]))
@click.option("--from", "start", metavar="TIME", help="ISO 8601; by default in the devices' zone.")
@click.option("--to", "end", metavar="TIME", help="The first time that is left out.")
@click.option("--excel", is_flag=True, help="For Excel in a Russian locale.")
@click.option("--superseded", is_flag=True, help="Also what was written over or is no reading.")
def export(
    path: Path,
    device: str,
    archive: str,
    start: str | None,
    end: str | None,
    excel: bool,
    superseded: bool,
) -> None:
    """Print a stored archive, or a device's journal, as CSV. The bridge may be running."""
    config = configuration(path)
    if device_of(config, device).model != "bar" and archive != "events":
        raise BadInput(f"only a БАР has archives; {device} has `events`")
    span = _time(PAGE_FROM, start, config.timezone), _time(PAGE_TO, end, config.timezone)
    if span[0] is not None and span[1] is not None and span[0] > span[1]:
        raise BadInput("--from is later than --to")
    file = config.data_dir / schema.FILE
    if not file.exists():
        raise click.ClickException(f"there is no {file} yet; `rs485-bridge run` makes it")
    try:
        with closing(schema.read_only(file)) as db:
            schema.version(db, file)
            if archive == "events":
                _write(_events(journal.read(db, device, *span), config.timezone), excel)
            elif superseded:
                everything = map(Reading, archives.read(db, device, archive, *span, superseded))
                _write(_rows(everything, archive), excel)
            else:
                _write(_readings(db, device, archive, span, config.timezone), excel)
    except (sqlite3.Error, json.JSONDecodeError, StoreError) as error:
        raise click.ClickException(f"cannot read {file}: {error}") from None
    except OSError as error:
        # What is left in the buffer would fail once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # `head` has all that it wants
            raise click.ClickException(f"cannot write the output: {error.strerror}") from None


def _time(point: Point, text: str | None, zone: tzinfo) -> float | None:
    try:
        return None if text is None else float(parsed(point, text, zone))
    except ValueError as error:
        raise BadInput(f"--{error}") from None


def _readings(
    db: sqlite3.Connection, device: str, archive: str, span: Span, zone: tzinfo
) -> Iterator[Row]:
    outages, changes = Outages(zone), meters.changes(memory.read(db, device, meters.KEY), archive)
    for entry in journal.read(db, device):
        outages.take(entry.as_json())
    judge = Readings(archive, outages.gaps(changes), changes, time.time())
    if archive == "minute":
        return _rows(judge.among(archives.read(db, device, archive, *span)), archive)
    start, end = span
    counts = [
        reading
        for reading in judge.among(archives.read(db, device, archive))
        if (start is None or reading.sample.time >= start)
        and (end is None or reading.sample.time < end)
    ]
    return _rows(counts, archive, marked=any(reading.baseline for reading in counts))


def _rows(readings: Iterable[Reading], archive: str, marked: bool = False) -> Iterator[Row]:
    extra = ["baseline"] if marked else []
    yield ["time", "flow" if archive == "minute" else "volume", "status", *extra]
    for sample, baseline in readings:
        row: Row = [sample_time(sample), sample.value, sample.status]
        yield [*row, int(baseline)] if marked else row


def _events(entries: Iterable[Entry], zone: tzinfo) -> Iterator[Row]:
    yield ["time", "seq", "type", "part", "details"]
    for entry in entries:
        event = entry.event
        details = json.dumps(event.data, ensure_ascii=False)
        yield [datetime.fromtimestamp(event.time, zone), entry.seq, event.type, event.part, details]


def _write(rows: Iterator[Row], excel: bool) -> None:
    encoding = "utf-8-sig" if excel else "utf-8"
    out = codecs.getwriter(encoding)(sys.stdout.buffer, "backslashreplace")
    writer = csv.writer(
        out, delimiter=";" if excel else ",", lineterminator="\r\n" if excel else "\n"
    )
    for row in rows:
        if excel:  # Excel has no time zones, so the offset moves to a column of its own
            row.append(f"UTC{row[0]:%z}" if isinstance(row[0], datetime) else "zone")
        writer.writerow([_cell(value, excel) for value in row])
    out.flush()


def _cell(value: object, excel: bool) -> object:
    match value:
        case datetime() if excel:
            return f"{value:%d.%m.%Y %H:%M:%S}"
        case datetime():
            return value.isoformat(timespec="milliseconds" if value.microsecond else "seconds")
        case float() if excel:
            return str(value).replace(".", ",")
        case str() if value.startswith(FORMULA_SIGNS):
            return f"'{value}"
    return value
