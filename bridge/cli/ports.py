"""What the commands that open a port themselves have in common."""

import click

from bridge.cli.common import BadInput
from bridge.line.openers import opener_for
from bridge.line.port import Direction, Opener, PortKind, PortOptions
from bridge.values import quoted

direction_option = click.option(
    "--direction",
    type=click.Choice(Direction, case_sensitive=False),
    default=Direction.AUTO,
    help="For a board that needs RTS to send.",
)


def opener_of(port: str, direction: Direction) -> Opener:
    if direction is not Direction.AUTO and PortKind.of(port) is not PortKind.LOCAL:
        raise BadInput("`--direction` is for a port of this machine; a gateway switches by itself")
    try:
        return opener_for(port, PortOptions(direction))
    except ValueError as error:
        raise BadInput(f"{quoted(port)} is not a port; {error}") from None
