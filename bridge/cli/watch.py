"""`rs485-bridge watch`."""

from pathlib import Path

import click
from rich.console import Console

from bridge.cli import board
from bridge.cli.common import config_argument, configuration, first_of, run_or_explain, stop_signal
from bridge.config.load import Config
from bridge.mqtt.remote import reach


@click.command()
@config_argument
@click.option("--once", is_flag=True, help="Print the table once.")
def watch(path: Path, once: bool) -> None:
    """Show the live values of a running bridge."""
    run_or_explain(_watch(configuration(path), once))


async def _watch(config: Config, once: bool) -> None:
    async with reach(config.mqtt) as remote:
        await remote.follow()
        if once:
            await remote.require_own_id()
            Console().print(board.board(config, remote))
        else:
            await first_of(board.show(config, remote), stop_signal().wait())
