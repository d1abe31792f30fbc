"""`rs485-bridge address`."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import TypeVar

import click

from bridge import loop
from bridge.cli.common import BadInput
from bridge.cli.ports import direction_option, opener_of
from bridge.devices.ukt12.addressing import Addressing
from bridge.devices.ukt12.codes import LARGEST_SERIAL
from bridge.devices.ukt12.points import ADDRESSES
from bridge.line.line import Line
from bridge.line.port import Direction, Opener, PortKind
from bridge.model import PortError

T = TypeVar("T")

NAMES = {"kontakt1": "Kontakt-1", "modbus": "Modbus"}  # the harmless broadcast is tried first
WHO_HEARS = {
    "kontakt1": "Every Kontakt-1 device on the line hears it, and only the УКТ-12 with that number"
    " obeys.",
    "modbus": "Every Modbus device on the line obeys it. A УКТ-12 checks the number first, but any"
    " other device has its registers 377 and 378 overwritten; on a БУК-01 those are settings."
    " Disconnect such devices first.",
}


@click.command()
@click.argument("port")
@click.option(
    "--serial",
    required=True,
    type=click.IntRange(0, LARGEST_SERIAL),
    metavar="N",
    help="The number on its nameplate.",
)
@click.option(
    "--to", required=True, type=click.IntRange(1, 254), metavar="A", help="The new address."
)
@click.option(
    "--protocol", type=click.Choice(list(NAMES), case_sensitive=False), help="By default, both."
)
@click.option(
    "--search",
    type=click.IntRange(0, 247),
    default=16,
    show_default=True,
    metavar="A",
    help="First look for other Modbus devices up to this address.",
)
@direction_option
@click.option("--confirm", is_flag=True, help="Broadcast without asking.")
def address(
    port: str,
    serial: int,
    to: int,
    protocol: str | None,
    search: int,
    direction: Direction,
    confirm: bool,
) -> None:
    """Give a УКТ-12 its address.

    The unit is named by its serial number, so its present address does not matter. The order is a
    broadcast, which other Modbus devices on PORT would obey too, so you are asked first.
    """
    opener = opener_of(port, direction)
    carried = [name for name in NAMES if PortKind.of(port).carries(name)]
    protocols = [p for p in carried if protocol in (None, p) and to in ADDRESSES[p]]
    if not protocols:
        raise BadInput(
            f"Modbus has no address {to}; its highest is 247"
            if protocol != "kontakt1"
            else "Kontakt-1 cannot pass a Modbus TCP gateway"
        )
    # Each step opens the port anew, as the question between them may wait for any time.
    on_line = partial(_on_line, port, opener, serial, to)
    if found := on_line(lambda unit: unit.occupant(carried)):
        if found[1] != str(serial):
            raise click.ClickException(f"{_words(found)} already answers at address {to}")
        return _report(serial, to, found[0], "already has")
    strangers: list[int] = []
    if "modbus" in protocols and search:
        click.echo(f"Looking for other Modbus devices at addresses 1 to {search}.", err=True)
        strangers = on_line(lambda unit: unit.strangers(range(1, search + 1)))
    if strangers:
        protocols.remove("modbus")
        if not protocols:
            raise click.ClickException(_bystanders(strangers))
        click.echo(f"Note: {_bystanders(strangers)}.", err=True)
    _ask(serial, to, protocols, confirm)
    found = on_line(partial(_assign, protocols=protocols))
    if found is None:
        raise click.ClickException(_advice(port, to, protocols, strangers))
    if found[1] not in (None, str(serial)):
        raise click.ClickException(f"{_words(found)} answers at address {to}")
    return _report(serial, to, found[0], "now has")


def _ask(serial: int, to: int, protocols: Sequence[str], confirmed: bool) -> None:
    click.echo(f"This tells УКТ-12 number {serial} to take address {to}, by broadcast.", err=True)
    for protocol in protocols:
        click.echo(f"  Over {NAMES[protocol]}: {WHO_HEARS[protocol]}", err=True)
    if not confirmed and not click.confirm("Broadcast it?", err=True):
        raise click.ClickException("nothing was sent")


async def _assign(unit: Addressing, protocols: Sequence[str]) -> tuple[str, str | None] | None:
    for protocol in protocols:
        await unit.assign(protocol)
        if found := await unit.occupant([protocol]):
            return found
    return None


def _on_line(
    port: str, opener: Opener, serial: int, to: int, step: Callable[[Addressing], Awaitable[T]]
) -> T:
    async def run() -> T:
        line = Line(port, opener, PortKind.of(port))
        serving = asyncio.create_task(line.run())
        try:
            return await step(Addressing(line, serial, to))
        except PortError:
            raise click.ClickException(f"{port}: {line.health.values['detail']}") from None
        finally:
            serving.cancel()
            await asyncio.wait([serving])

    logging.getLogger("bridge.line.health").setLevel(logging.ERROR)  # it is said once, above
    return loop.run(run())


def _words(found: tuple[str, str | None]) -> str:
    protocol, serial = found
    return f"УКТ-12 number {serial}" if serial else f"a {NAMES[protocol]} device"


def _bystanders(addresses: Sequence[int]) -> str:
    return (
        "no Modbus broadcast is sent, as it would also write to the other kind of device at"
        f" address {', '.join(map(str, addresses))}; connect the УКТ-12 alone"
    )


def _advice(port: str, to: int, protocols: Sequence[str], strangers: Sequence[int]) -> str:
    if strangers:
        return f"nothing answers over Kontakt-1 at address {to}, and {_bystanders(strangers)}"
    advice = (
        f"nothing answers at address {to} over {' or '.join(map(NAMES.__getitem__, protocols))}."
        " Check the number on the nameplate, the unit's power, and A and B"
    )
    if not PortKind.of(port).sets_framing:
        advice += ". The gateway must be set to 9600 8E1, or for Kontakt-1 add the ninth bit"
    return advice


def _report(serial: int, to: int, protocol: str, verb: str) -> None:
    click.echo(f"УКТ-12 number {serial} {verb} address {to}. Its entry in the configuration:")
    click.echo(f"  silo_{to}: {{model: ukt12, address: {to}, protocol: {protocol}}}")
