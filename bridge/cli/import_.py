"""`rs485-bridge import`."""

import sys
from pathlib import Path

import click

from bridge.cli.common import BadInput
from bridge.config.writer import dumps
from bridge.importing.convert import convert
from bridge.importing.scalars import FileError


@click.command("import")
@click.argument("path", metavar="FILE", type=click.Path(path_type=Path))
def import_(path: Path) -> None:
    """Print a configuration for a Home Assistant Modbus FILE. Opens no port.

    What cannot be carried over is listed by line, in comments at the top.

    \b
      rs485-bridge import modbus.yaml > config.yaml
    """
    try:
        lines, notes = convert(path)
    except FileError as error:
        raise BadInput(str(error)) from None
    if not lines:
        nothing = f"{path}: it has no Modbus sensors, binary sensors or switches to carry over"
        raise BadInput("\n".join([*notes, nothing]))
    for note in notes:
        click.echo(f"# {note}")
        if not sys.stdout.isatty():
            click.echo(note, err=True)
    click.echo(dumps({"lines": lines}), nl=False)
