"""`rs485-bridge run`."""

import asyncio
import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bridge import __version__, systemd
from bridge.cli.common import (
    config_argument,
    configuration,
    first_of,
    run_or_explain,
    start_log,
    stop_signal,
)
from bridge.config.load import Config, ConfigError, load
from bridge.daemon import Daemon
from bridge.line.openers import opener_for
from bridge.loop import HANGUP_SIGNALS, on_signals

if TYPE_CHECKING:
    from bridge.capture.recorder import Recorder

log = logging.getLogger(__name__)


@click.command()
@config_argument
@click.option("-v", "--verbose", is_flag=True, help="Log more detail.")
@click.option(
    "--capture",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Record the wire, for `decode`.",
)
@click.option(
    "--capture-size",
    type=click.IntRange(1, 200),
    default=10,
    show_default=True,
    metavar="MB",
    help="Beyond this, the capture keeps its start and its end.",
)
def run(path: Path, verbose: bool, capture: Path | None, capture_size: int) -> None:
    """Poll the devices and publish them, until stopped.

    SIGHUP reloads CONFIG. Windows has no such signal, so restart it there.
    """
    config = configuration(path)
    start_log(verbose)
    log.info("RS-485 Bridge %s, with %s", __version__, path)
    with ExitStack() as stack:
        recorder = None
        if capture:
            recorder = stack.enter_context(_recording(capture, capture_size * 1_000_000))
            recorder.configured(config)
        run_or_explain(_serve(path, config, recorder))
    log.info("stopped")


@contextmanager
def _recording(path: Path, limit: int) -> Iterator["Recorder"]:
    # Few runs capture, so the others are spared these imports.
    from bridge.capture.file import CaptureFile
    from bridge.capture.recorder import Recorder

    with closing(CaptureFile(path, limit)) as file:
        yield Recorder(file.put, opener_for, time.time)


async def _serve(path: Path, config: Config, recorder: "Recorder | None") -> None:
    stop, hangup = stop_signal(), on_signals(*HANGUP_SIGNALS)
    async with Daemon(config, openers=recorder.opener_for if recorder else opener_for) as daemon:
        watchdog = asyncio.create_task(systemd.feed_watchdog(lambda: daemon.alive))
        while not (stop.is_set() or daemon.failure.done()):
            systemd.notify("READY=1")
            await first_of(stop.wait(), hangup.wait(), asyncio.shield(daemon.failure))
            if hangup.is_set() and not stop.is_set():
                hangup.clear()
                systemd.reloading()
                await _reload(path, daemon, recorder)
        systemd.notify("STOPPING=1")
        watchdog.cancel()
        if daemon.failure.done():
            log.critical("the bridge failed; please report this", exc_info=daemon.failure.result())
            raise click.exceptions.Exit(1)


async def _reload(path: Path, daemon: Daemon, recorder: "Recorder | None") -> None:
    try:
        config = await asyncio.to_thread(load, path)
    except ConfigError as error:
        log.error("the old configuration stays in force, as the new one is wrong:\n%s", error)
        return
    if recorder:
        recorder.configured(config)
    await daemon.reload(config)
    log.info("reloaded %s", path)
