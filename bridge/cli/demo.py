"""`rs485-bridge demo`."""

import asyncio
import math
import sys
import tempfile
import time
from pathlib import Path

import click
from rich.text import Text

from bridge.cli import board
from bridge.cli.broker import LOOPBACK, child, end_of, free_port, local_broker, mosquitto
from bridge.cli.common import configuration, first_of, run_or_explain
from bridge.cli.simulate import faults_option
from bridge.config.load import local_zone
from bridge.loop import HANGUP_SIGNALS, STOP_SIGNALS, on_signals
from bridge.mqtt.remote import reach
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_tcp

CONFIG = """\
mqtt:
  server: mqtt://{broker}
lines:
  yard:
    port: {port}
    devices:
      tanks:  {{model: buk01, address: 1, name: Tank farm}}
      intake: {{model: bar, address: 2, name: Intake}}
      loader: {{model: buz, address: 3, name: Loader, interlock: false}}
      silo_1: {{model: ukt12, address: 4, name: Silo 1, interval: 10}}
      tap:    {{model: up8514, address: 5, name: Tap changer, variant: 2}}
"""

ADVICE = """
Subscribe       mosquitto_sub -h {host} -p {port} -t 'rs485/#' -v
Command         {program} send {path} loader stop
Home Assistant  add its MQTT integration, with broker {host} and port {port}{needs}
Five simulated devices share one line. Ctrl-C ends the demo."""


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=1883, help="The broker's, if free.")
@click.option("--seconds", type=click.FloatRange(0), default=math.inf, help="End after this long.")
@faults_option
def demo(port: int, seconds: float, faults: Faults) -> None:
    """Run a simulated plant, a broker and the bridge, and show the live values."""
    with tempfile.TemporaryDirectory(prefix="rs485-", ignore_cleanup_errors=True) as folder:
        run_or_explain(_demo(Path(folder), free_port(port), seconds, faults))


async def _demo(folder: Path, port: int, seconds: float, faults: Faults) -> None:
    stop = on_signals(*STOP_SIGNALS, *HANGUP_SIGNALS)
    line = VirtualLine(list(demo_plant(time.time, local_zone()).values()), faults)
    path, log = folder / "config.yaml", folder / "bridge.log"
    needs = "" if mosquitto() else " (install Mosquitto first, for MQTT 5)"
    program = f"{sys.executable} -m bridge" if sys.argv[0].endswith(".py") else sys.argv[0]
    advice = ADVICE.format(host=LOOPBACK, port=port, path=path, program=program, needs=needs)
    async with serve_tcp(line) as line_port, local_broker(port, folder):
        path.write_text(CONFIG.format(broker=f"{LOOPBACK}:{port}", port=line_port), "utf-8")
        config = configuration(path)
        async with (
            child(sys.executable, "-m", "bridge", "run", str(path), log=log) as daemon,
            reach(config.mqtt) as remote,
        ):
            await remote.follow()
            showing = board.show(config, remote, Text(advice, "dim"))
            await first_of(showing, stop.wait(), daemon.wait(), asyncio.sleep(min(seconds, 1e9)))
            if daemon.returncode is not None:
                raise click.ClickException(f"the bridge has stopped:\n{end_of(log)}")
