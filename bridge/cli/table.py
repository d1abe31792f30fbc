"""`rs485-bridge table`."""

import sys
from collections.abc import Iterable
from pathlib import Path

import click
from rich.console import Console
from rich.progress import track
from rich.table import Table

from bridge.cli.common import BadInput, config_argument, configuration, device_of, run_or_explain
from bridge.config.load import Config
from bridge.devices.buk01 import table_file
from bridge.devices.buk01.points import INPUTS
from bridge.devices.buk01.tables import Row
from bridge.mqtt.remote import Remote, reach
from bridge.textfile import read_text

NUMBER = click.IntRange(INPUTS[0], INPUTS[-1])

Tables = dict[int, list[Row]]


@click.group()
def table() -> None:
    """Read and write a БУК-01's tank tables as CSV, through a running bridge."""


@table.command()
@config_argument
@click.argument("device")
@click.argument("numbers", nargs=-1, type=NUMBER)
def read(path: Path, device: str, numbers: tuple[int, ...]) -> None:
    """Print the tables with these NUMBERS, or all 32."""

    async def work() -> None:
        async with reach(config.mqtt) as remote:
            click.echo(table_file.write(await _read(remote, device, numbers or INPUTS)), nl=False)

    config = _controller(path, device)
    run_or_explain(work())


@table.command()
@config_argument
@click.argument("device")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--table", "number", type=NUMBER, help="The table to write, if FILE does not say.")
@click.option("--dry-run", is_flag=True, help="Only show the difference.")
@click.option("--confirm", is_flag=True, help="Write without asking.")
def write(
    path: Path, device: str, file: Path, number: int | None, dry_run: bool, confirm: bool
) -> None:
    """Show how FILE differs from the controller's tables, and write it."""

    async def compare() -> None:
        async with reach(config.mqtt) as remote:
            for n, rows in (await _read(remote, device, list(wanted))).items():
                if rows == wanted[n]:
                    click.echo(f"Table {n} is the same already.")
                    del wanted[n]
                else:
                    Console().print(_difference(n, rows, wanted[n]))

    async def store() -> None:
        async with reach(config.mqtt) as remote:
            for n in _progress(wanted, "Writing"):
                order = {"table": n, "rows": wanted[n], "confirm": True}
                await remote.ask(device, "command/write_table", order)
                click.echo(f"Table {n} is written, and reads back the same.")

    config, wanted = _controller(path, device), _tables_in(file, number)
    run_or_explain(compare())
    if wanted and not dry_run:
        if not confirm and not sys.stdin.isatty():
            raise BadInput("nothing was written; add --confirm to write this")
        if confirm or click.confirm("Write this to the controller?", abort=True):
            run_or_explain(store())


def _controller(path: Path, device: str) -> Config:
    config = configuration(path)
    if device_of(config, device).model != "buk01":
        raise BadInput(f"{device} is not a БУК-01, so it has no tank tables")
    return config


def _tables_in(file: Path, number: int | None) -> Tables:
    try:
        found = table_file.read(read_text(file))
    except ValueError as error:
        raise BadInput(f"{file}: {error}") from None
    if number is None:
        if None in found:
            raise BadInput(f"{file} has no `table` column; choose the table with --table")
        return {n: rows for n, rows in found.items() if n}
    if len(found) > 1 and number not in found:
        raise BadInput(f"{file} holds several tables, and table {number} is not among them")
    return {number: found.get(number) or found.popitem()[1]}


async def _read(remote: Remote, device: str, numbers: Iterable[int]) -> Tables:
    found = {}
    for n in _progress(numbers, "Reading"):
        data = await remote.ask(device, "command/read_table", {"table": n})
        found[n] = [(level, volume) for level, volume in data["rows"]]
    return found


def _progress(numbers: Iterable[int], verb: str) -> Iterable[int]:
    console = Console(stderr=True)
    return track(
        list(numbers), verb, console=console, transient=True, disable=not console.is_terminal
    )


def _difference(number: int, rows: list[Row], wanted: list[Row]) -> Table:
    old, new = dict(rows), dict(wanted)
    difference = Table("Level, mm", "Volume now", "New volume", title=f"Table {number}")
    for level in sorted(old | new):
        if old.get(level) != new.get(level):
            volumes = (f"{side[level]:g}" if level in side else "—" for side in (old, new))
            difference.add_row(str(level), *volumes)
    difference.caption = f"{len(old.items() & new.items())} rows stay"
    return difference
