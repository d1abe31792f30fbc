"""`rs485-bridge table`."""

import asyncio
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import click
from rich.console import Console
from rich.progress import track
from rich.table import Table

from bridge.cli.common import BadInput, config_argument, configuration, device_of, run_or_explain
from bridge.config.load import Config
from bridge.devices.buk01.points import INPUTS
from bridge.devices.buk01.tables import Row
from bridge.mqtt.remote import Remote, reach
from bridge.tank_tables.calibration import Calibration, Hints, as_csv, read_tables
from bridge.tank_tables.fit import Fit, fit
from bridge.tank_tables.units import CUBIC_METRE, UNITS, Unit, named
from bridge.values import quoted

NUMBER = click.IntRange(INPUTS[0], INPUTS[-1])
TANKS_LIMIT = 10.0  # seconds for the broker to hand over the tanks' retained states

Tables = dict[int, list[Row]]
Command = Callable[..., None]


def _unit_option(name: str, quantity: str, about: str) -> Callable[[Command], Command]:
    def known(text: str) -> Unit:
        unit = named(quantity, text)
        if not unit.spellings:
            names = ", ".join(each.name for each in UNITS[quantity])
            raise click.BadParameter(f"{quoted(text)} is not one of {names}")
        return unit

    return click.option(name, type=known, metavar="UNIT", help=about)


@click.group()
def table() -> None:
    """Read and write a БУК-01's tank tables, through a running bridge."""


@table.command()
@config_argument
@click.argument("device")
@click.argument("numbers", nargs=-1, type=NUMBER)
def read(path: Path, device: str, numbers: tuple[int, ...]) -> None:
    """Print the tables with these NUMBERS, or all 32, as CSV."""

    async def work() -> None:
        async with reach(config.mqtt) as remote:
            click.echo(as_csv(await _read(remote, device, numbers or INPUTS)), nl=False)

    config = _controller(path, device)
    run_or_explain(work())


@table.command()
@config_argument
@click.argument("device")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--table", "number", type=NUMBER, help="The table to write, if FILE does not say.")
@_unit_option("--level-unit", "level", "Of FILE, such as mm, cm or m.")
@_unit_option("--volume-unit", "volume", "Of FILE, such as m3 or L.")
@_unit_option("--tank-unit", "volume", "For a table that no tank uses yet.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal sign of FILE.")
@click.option("--sheet", help="The one sheet of a workbook to read.")
@click.option("--dry-run", is_flag=True, help="Only show the error and the difference.")
@click.option("--confirm", is_flag=True, help="Write without asking.")
def write(
    path: Path,
    device: str,
    file: Path,
    *,
    number: int | None,
    level_unit: Unit | None,
    volume_unit: Unit | None,
    tank_unit: Unit | None,
    decimal: str | None,
    sheet: str | None,
    dry_run: bool,
    confirm: bool,
) -> None:
    """Fit a CSV or .xlsx FILE into the controller's 32 rows, show the change, and write it."""

    async def compare() -> None:
        async with reach(config.mqtt) as remote:
            present = await _read(remote, device, list(calibrations))
            tanks = await _tanks(remote, device)
        for n, calibration in calibrations.items():
            users = {name: unit for name, (uses, unit) in tanks.items() if uses in (n, None)}
            try:
                unit = _unit_to_write(calibration, users, tank_unit)
                fitted = fit(calibration, unit)
            except ValueError as error:
                raise BadInput(f"{file}: {error}") from None
            if fitted.rows == present[n]:
                click.echo(f"Table {n} is the same already.")
            else:
                wanted[n] = fitted.rows
                Console().print(_difference(n, present[n], fitted.rows))
                click.echo(_summary(n, calibration, fitted, unit, list(users)))

    async def store() -> None:
        async with reach(config.mqtt) as remote:
            for n in _progress(wanted, "Writing"):
                order = {"table": n, "rows": wanted[n], "confirm": True}
                await remote.ask(device, "command/write_table", order)
                click.echo(f"Table {n} is written, and reads back the same.")

    config = _controller(path, device)
    calibrations = _tables_in(file, number, Hints(level_unit, volume_unit, decimal, sheet))
    wanted: Tables = {}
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


def _tables_in(file: Path, number: int | None, hints: Hints) -> dict[int, Calibration]:
    try:
        found = read_tables(file, hints)
    except ValueError as error:
        raise BadInput(f"{file}: {error}") from None
    if number is None:
        if None in found:
            raise BadInput(f"{file} has no `table` column; choose the table with --table")
        return {n: calibration for n, calibration in found.items() if n}
    if len(found) > 1 and number not in found:
        raise BadInput(f"{file} holds several tables, and table {number} is not among them")
    return {number: found.get(number) or found.popitem()[1]}


async def _read(remote: Remote, device: str, numbers: Iterable[int]) -> Tables:
    found = {}
    for n in _progress(numbers, "Reading"):
        data = await remote.ask(device, "command/read_table", {"table": n})
        found[n] = [(level, volume) for level, volume in data["rows"]]
    return found


async def _tanks(remote: Remote, device: str) -> dict[str, tuple[int | None, Unit]]:
    """The table and the unit of each tank that has a unit. A table is None while it is unread."""

    def has_arrived() -> bool:
        parts = remote.document(device, "description").get("parts")
        return parts is not None and all(remote.document(device, "state", p["id"]) for p in parts)

    changed = asyncio.Event()
    remote.changed = changed.set
    await remote.follow(device)
    try:
        async with asyncio.timeout(TANKS_LIMIT):
            while not has_arrived():
                changed.clear()
                await changed.wait()
    except TimeoutError:
        message = f"the bridge has not published the tanks of {device}, so their units are unknown"
        raise ConnectionError(message) from None
    return {
        f"{part['name']} ({part['id']})": (
            remote.document(device, "state", part["id"]).get("table"),
            named("volume", point["unit"]),
        )
        for part in remote.document(device, "description")["parts"]
        for point in part["points"]
        if point["key"] == "volume" and point.get("unit")
    }


def _unit_to_write(
    calibration: Calibration, users: dict[str, Unit], given: Unit | None
) -> Unit | None:
    """That of the tanks that use the table. None if the file's numbers go in as they are."""
    units, source = set(users.values()), calibration.volume_unit
    in_use = ", ".join(f"{name} in {unit.name}" for name, unit in users.items())
    if given and units and given not in units:
        raise ValueError(f"--tank-unit says {given.name}, but the table serves {in_use}")
    if given or len(units) == 1:
        return given or units.pop()
    if source and units:
        raise ValueError(f"the table serves {in_use}; choose one unit with --tank-unit")
    # Unit 1, with which every tank leaves the factory, is m³.
    return CUBIC_METRE if source and (source.size or not source.spellings) else source


def _summary(
    number: int, calibration: Calibration, fitted: Fit, unit: Unit | None, users: list[str]
) -> str:
    (low, least), (high, most) = fitted.rows[0], fitted.rows[-1]
    levels, volumes = calibration.level_unit, calibration.volume_unit
    suffix = f" {unit.name}" if unit else ""
    lines = [
        f"The file has {len(calibration.rows)} rows, with levels "
        + (f"in {levels.name}" if levels else "in no stated unit (taken as mm)")
        + " and volumes "
        + (f"in {volumes.name}." if volumes else "in no stated unit (taken as the tank's)."),
        f"Table {number} gets {len(fitted.rows)} rows, from {least:g}{suffix} at {low} mm"
        f" to {most:g}{suffix} at {high} mm.",
        f"It serves {', '.join(users)}." if users else "No tank is known to use it yet.",
    ]
    if round(fitted.error, 3):
        lines.append(
            f"The largest error is {fitted.error:.3f}{suffix}, or {fitted.error / most:.2%} of"
            f" the full tank, at {fitted.error_level:g} mm."
        )
    else:
        lines.append("The largest error is 0: it matches every row of the file.")
    return "\n".join(lines)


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
    difference.caption = f"Rows that stay: {len(old.items() & new.items())}"
    return difference
