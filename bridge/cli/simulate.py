"""`rs485-bridge simulate`."""

import os
import sys
import time
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import click

from bridge.cli.common import BadInput, config_argument, configuration, run_or_explain, stop_signal
from bridge.config.load import Config, LineSettings
from bridge.devices.settings import DeviceSettings
from bridge.simulation.device import Device
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import simulated
from bridge.simulation.serve import serve_pty, serve_rfc2217, serve_tcp

HAS_PSEUDO_TERMINALS = sys.platform != "win32"
SIMULATED_OPTIONS = ("variant", "firmware", "checksum", "crc_order")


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


@click.command()
@config_argument
@faults_option
def simulate(path: Path, faults: Faults) -> None:
    """Serve simulated devices on the ports of CONFIG, for `run` to poll.

    A port is socket://127.0.0.1:N, rfc2217://127.0.0.1:N, or a free path such as ./ttyYard,
    which becomes a pseudo-terminal.
    """
    run_or_explain(_simulate(configuration(path), faults))


async def _simulate(config: Config, faults: Faults) -> None:
    stop = stop_signal()
    async with AsyncExitStack() as servers:
        for settings in config.lines:
            line = VirtualLine([_device(device) for device in settings.devices], replace(faults))
            try:
                await servers.enter_async_context(_server(settings, line))
            except OSError as error:
                cause = os.strerror(error.errno or 0).lower()
                raise OSError(
                    f"line {settings.name}: cannot serve {settings.port} ({cause});"
                    " stop whatever has it, or choose another `port`"
                ) from None
            devices = ", ".join(device.id for device in settings.devices)
            click.echo(f"Line {settings.name} is on {settings.port}, with {devices}")
        await stop.wait()


def _device(settings: DeviceSettings) -> Device:
    options = {key: settings.options[key] for key in SIMULATED_OPTIONS if key in settings.options}
    return simulated(
        settings.model,
        settings.link.address,
        time.time,
        protocol=settings.link.protocol,
        framing=settings.link.framing,
        timezone=settings.timezone,
        **{
            key: int(str(value)) if str(value).isdigit() else value
            for key, value in options.items()
        },
    )


def _server(settings: LineSettings, line: VirtualLine) -> AbstractAsyncContextManager[str]:
    if "://" in settings.port:
        url = urlsplit(settings.port)
        if url.hostname in ("127.0.0.1", "localhost") and url.port:
            return (serve_tcp if url.scheme == "socket" else serve_rfc2217)(line, url.port)
    elif HAS_PSEUDO_TERMINALS and not settings.port.startswith("/dev/"):
        return serve_pty(line, Path(settings.port))
    or_path = ", or a free path such as `port: ./ttyYard`" if HAS_PSEUDO_TERMINALS else ""
    raise BadInput(
        f"line {settings.name}: {settings.port} is for real hardware. To simulate it, write"
        f" `port: socket://127.0.0.1:5020`{or_path}"
    )
