"""The command line. Each subcommand is a module, imported only when it is used."""

import importlib

import click

from bridge import __version__

COMMANDS = ("run", "check", "watch", "send", "table", "export", "simulate", "demo")


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(
            importlib.import_module(f"bridge.cli.{cmd_name}"), cmd_name
        )
        return command


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rs485-bridge")
def main() -> None:
    """Five RS-485 plant instruments in MQTT and Home Assistant."""
