"""`rs485-bridge decode`."""

import sys
from datetime import UTC, datetime
from pathlib import Path

import click

from bridge.capture.format import CaptureError, read
from bridge.capture.transcript import Transcript
from bridge.cli.common import BadInput

INDENT = " " * 15


@click.command()
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
@click.option("--bytes/--no-bytes", "with_bytes", default=True, help="Show each frame in hex.")
def decode(path: Path, with_bytes: bool) -> None:
    """Explain a capture from `run --capture`, frame by frame. Times are in UTC."""
    day = None
    try:
        for row in Transcript().rows(read(path)):
            time = datetime.fromtimestamp(row.time, UTC)
            if time.date() != day:
                day = time.date()
                print(f"{day}, UTC")
            where = f"{row.line}: " if row.line else ""
            clock = time.time().isoformat("milliseconds")
            print(_printable(f"{clock} {row.mark} {where}{row.text}"))
            if with_bytes and row.data:
                print(INDENT + row.data.hex(" "))
    except CaptureError as error:
        sys.stdout.flush()
        raise BadInput(str(error)) from None


def _printable(text: str) -> str:
    """A stranger's file must not drive the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)
