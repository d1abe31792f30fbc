"""The command line. Each subcommand is a module, imported only when it is used."""

import gc
import importlib
import io
import keyword
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from bridge import __version__

COMMANDS = (
    "run",
    "check",
    "scan",
    "address",
    "import",
    "watch",
    "send",
    "table",
    "export",
    "decode",
    "simulate",
    "demo",
)


@contextmanager
def _starting() -> Iterator[None]:
    """Until the daemon takes its signals over, a stop is a clean exit and a reload waits."""
    stops = (signal.SIGINT, signal.SIGTERM)
    handlers = {number: signal.signal(number, lambda *_: sys.exit(0)) for number in stops}
    if sys.platform != "win32":
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        yield
    finally:
        if sys.platform != "win32":
            # Ignoring it for a moment drops a reload that still waits.
            handlers[signal.SIGHUP] = signal.signal(signal.SIGHUP, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in handlers.items():
            signal.signal(number, handler)


class Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        if sys.platform == "win32":
            # Output to a file or a pipe would be in a code page, which may have no Cyrillic.
            for stream in (sys.stdout, sys.stderr):
                if isinstance(stream, io.TextIOWrapper):
                    stream.reconfigure(encoding="utf-8", errors=stream.errors)
        # A value for a device stays as typed, even with `*` or `%` in it.
        return super().main(*args, windows_expand_args=False, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] == "run":
            ctx.with_resource(_starting())  # before the imports, which take most of a start
        # The imports leave no garbage, and no later collection needs to walk what they made.
        gc.disable()
        try:
            return super().resolve_command(ctx, args)
        finally:
            if args[0] == "run":
                gc.freeze()
            gc.enable()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        name = f"{cmd_name}_" if keyword.iskeyword(cmd_name) else cmd_name
        command: click.Command = getattr(importlib.import_module(f"bridge.cli.{name}"), name)
        _summarise(command)
        return command


def _summarise(command: click.Command) -> None:
    """A list of commands shows each one's whole first sentence, which click would cut to a line."""
    command.short_help = command.get_short_help_str(sys.maxsize)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            _summarise(subcommand)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rs485-bridge")
def main() -> None:
    """Five RS-485 plant instruments in MQTT and Home Assistant."""
