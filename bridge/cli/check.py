"""`rs485-bridge check`."""

from pathlib import Path

import click
import yaml

from bridge.cli.common import config_argument, configuration
from bridge.config.show import effective


@click.command()
@config_argument
def check(path: Path) -> None:
    """Validate CONFIG, and print it with every default filled in. Opens no port."""
    config = configuration(path)
    click.echo(yaml.safe_dump(effective(config), allow_unicode=True, sort_keys=False), nl=False)
