"""`rs485-bridge check`."""

from pathlib import Path

import click

from bridge.cli.common import config_argument, configuration
from bridge.config.load import LineSettings
from bridge.config.show import effective
from bridge.config.writer import dumps
from bridge.devices.catalog import MODELS
from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Workload, predict
from bridge.listening.framing import deafness
from bridge.model import Framing, Link

FULL = 0.95  # beyond this, the line has no room for retries and commands


@click.command()
@config_argument
def check(path: Path) -> None:
    """Validate CONFIG, print it with its defaults, and predict each line's load. Opens no port."""
    config = configuration(path)
    click.echo(dumps(effective(config)), nl=False)
    for line in config.lines:
        _report(line)


def workloads(line: LineSettings) -> list[tuple[Link, Workload]]:
    return [(device.link, MODELS[device.model].workload(device)) for device in _polled(line)]


def _polled(line: LineSettings) -> list[DeviceSettings]:
    return [device for device in line.devices if device.enabled and not line.listening]


def _report(line: LineSettings) -> None:
    if framing := line.options.listen:
        _report_listening(line, framing)
        return
    each = workloads(line)
    whole = predict(each)
    click.echo(f"\n# Line {line.name}: the intervals take {whole.load:.0%} of the wire.")
    for device, pair in zip(_polled(line), each, strict=True):
        share = f"{predict([pair]).load:.1%}" if device.interval else "the rest"
        click.echo(f"#   {device.id}: {share}, assuming {pair[1].assumption}")
    if whole.flat_out and whole.load < FULL:
        sweep = whole.flat_out / (1 - whole.load)
        click.echo(f"#   Those with `interval: 0` are read about every {sweep:.2f} s.")
    if (need := max(whole.load, whole.paced_load)) > FULL:
        cause = "the wire" if whole.load >= whole.paced_load else "the time that `pacing` allows"
        click.echo(
            f"Warning: line {line.name} may not meet its intervals, which need {need:.0%} of"
            f" {cause}. Lengthen them, or move devices to another line.",
            err=True,
        )


def _report_listening(line: LineSettings, framing: Framing) -> None:
    click.echo(f"\n# Line {line.name}: listens at {framing}, and sends nothing.")
    for device in line.devices:
        if device.enabled and (why := deafness(framing, device.link.framing)):
            click.echo(f"Warning: {device.id}: {why}.", err=True)
