"""`rs485-bridge simulate`."""

import os
import sys
import time
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import click

from bridge.cli.common import (
    BadInput,
    config_argument,
    configuration,
    first_of,
    run_or_explain,
    stop_signal,
)
from bridge.config.load import Config, LineSettings
from bridge.simulation.failures import Failure, check, play
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.master import Master
from bridge.simulation.plant import stand_in
from bridge.simulation.serve import SERVERS, serve_pty

HAS_PSEUDO_TERMINALS = sys.platform != "win32"


def _faults(context: click.Context, parameter: click.Parameter, text: str | None) -> Faults:
    try:
        return Faults.parse(text) if text else Faults()
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


faults_option = click.option(
    "--faults",
    callback=_faults,
    metavar="LIST",
    help="Spoil the line, as in echo,noise=0.05,late=0.01,seed=7.",
)


def _failures(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> list[Failure]:
    try:
        return [Failure.parse(text) for text in texts]
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command()
@config_argument
@faults_option
@click.option(
    "--fail",
    "failures",
    callback=_failures,
    multiple=True,
    metavar="DEVICE:FAULT",
    help="Have an instrument fail, as in tanks:gauge, or tanks:gauge@60-120 for those seconds.",
)
def simulate(path: Path, faults: Faults, failures: list[Failure]) -> None:
    """Serve simulated devices on the ports of CONFIG, for `run` to poll.

    A port is socket://127.0.0.1:N, rfc2217://127.0.0.1:N, or a free path such as ./ttyYard,
    which becomes a pseudo-terminal. A line in `mode: listen` also gets a master that polls it.
    """
    run_or_explain(_simulate(configuration(path), faults, failures))


async def _simulate(config: Config, faults: Faults, failures: Sequence[Failure]) -> None:
    stop, masters = stop_signal(), []
    devices = {name: stand_in(settings, time.time) for name, settings in config.devices.items()}
    try:
        check(failures, devices)
    except ValueError as error:
        raise BadInput(f"--fail: {error}") from None
    async with AsyncExitStack() as servers:
        for settings in config.lines:
            names = [device.id for device in settings.devices]
            line = VirtualLine([devices[name] for name in names], replace(faults))
            try:
                await servers.enter_async_context(_server(settings, line))
            except OSError as error:
                cause = os.strerror(error.errno or 0).lower()
                raise OSError(
                    f"line {settings.name}: cannot serve {settings.port} ({cause});"
                    " stop whatever has it, or choose another `port`"
                ) from None
            if settings.listening:
                masters.append(Master(line))
                names.append("a master that polls them")
            click.echo(f"Line {settings.name} is on {settings.port}, with {', '.join(names)}")

        async def fail() -> None:
            await play(failures, devices, click.echo)
            await stop.wait()

        await first_of(stop.wait(), fail(), *(master.run() for master in masters))


def _server(settings: LineSettings, line: VirtualLine) -> AbstractAsyncContextManager[str]:
    if "://" in settings.port:
        url = urlsplit(settings.port)
        if url.hostname in ("127.0.0.1", "localhost") and url.port:
            return SERVERS[url.scheme](line, url.port)
    elif HAS_PSEUDO_TERMINALS and not settings.port.startswith("/dev/"):
        return serve_pty(line, Path(settings.port))
    or_path = ", or a free path such as `port: ./ttyYard`" if HAS_PSEUDO_TERMINALS else ""
    raise BadInput(
        f"line {settings.name}: {settings.port} is for real hardware. To simulate it, write"
        f" `port: socket://127.0.0.1:5020`{or_path}"
    )
