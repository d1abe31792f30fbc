"""`rs485-bridge run`."""

import asyncio
import logging
import signal
from pathlib import Path

import click

from bridge import __version__
from bridge.cli.common import (
    config_argument,
    configuration,
    first_of,
    on_signals,
    run_or_explain,
    start_log,
    stop_signal,
)
from bridge.config.load import Config, ConfigError, load
from bridge.daemon import Daemon

log = logging.getLogger(__name__)


@click.command()
@config_argument
@click.option("-v", "--verbose", is_flag=True, help="Log more detail.")
def run(path: Path, verbose: bool) -> None:
    """Poll the devices and publish them, until stopped. SIGHUP reloads CONFIG."""
    config = configuration(path)
    start_log(verbose)
    run_or_explain(_serve(path, config))


async def _serve(path: Path, config: Config) -> None:
    stop, hangup = stop_signal(), on_signals(signal.SIGHUP)
    log.info("RS-485 Bridge %s, with %s", __version__, path)
    async with Daemon(config) as daemon:
        while not stop.is_set():
            await first_of(stop.wait(), hangup.wait(), asyncio.shield(daemon.failure))
            if daemon.failure.done():
                log.critical(
                    "the bridge failed; please report this", exc_info=daemon.failure.result()
                )
                raise click.exceptions.Exit(1)
            if hangup.is_set():
                hangup.clear()
                await _reload(path, daemon)
    log.info("stopped")


async def _reload(path: Path, daemon: Daemon) -> None:
    try:
        config = await asyncio.to_thread(load, path)
    except ConfigError as error:
        log.error("the old configuration stays in force, as the new one is wrong:\n%s", error)
    else:
        await daemon.reload(config)
        log.info("reloaded %s", path)
