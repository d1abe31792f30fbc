"""What the subcommands share: the CONFIG argument, the log, and stopping on a signal."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Coroutine
from pathlib import Path
from typing import Any

import click

from bridge import loop
from bridge.config.load import Config, ConfigError, load
from bridge.devices.settings import DeviceSettings
from bridge.model import CommandError, StoreError
from bridge.values import quoted

config_argument = click.argument("path", metavar="CONFIG", type=click.Path(path_type=Path))


class BadInput(click.ClickException):
    exit_code = 2

    def show(self, file: object = None) -> None:
        click.echo(self.message, err=True)


def configuration(path: Path) -> Config:
    try:
        return load(path)
    except ConfigError as error:
        raise BadInput(str(error)) from None


def device_of(config: Config, name: str) -> DeviceSettings:
    if name not in config.devices:
        raise BadInput(f"there is no device {quoted(name)}; there are: {', '.join(config.devices)}")
    return config.devices[name]


def start_log(verbose: bool = False) -> None:
    # The journal of systemd adds times of its own.
    time = "" if "JOURNAL_STREAM" in os.environ else "%(asctime)s "
    logging.basicConfig(format=f"{time}%(levelname)-7s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("bridge").setLevel(logging.DEBUG if verbose else logging.INFO)


def stop_signal() -> asyncio.Event:
    return loop.on_signals(*loop.STOP_SIGNALS)


async def first_of(*awaitables: Awaitable[object]) -> None:
    """Wait until one of them ends, and raise what it raised. The others are cancelled."""
    tasks = [asyncio.ensure_future(awaitable) for awaitable in awaitables]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
    done.pop().result()


def run_or_explain(work: Coroutine[Any, Any, None]) -> None:
    """Run a subcommand's body, and turn the failures of a site into one line."""
    try:
        loop.run(work)
    except BrokenPipeError:
        raise
    except CommandError as error:
        raise click.ClickException(f"{error.code}: {error}") from None
    except (OSError, StoreError) as error:
        raise click.ClickException(str(error)) from None
