"""The add-on's start script, against a stand-in for the Supervisor on loopback."""

import asyncio
import json
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

from bridge.cli.broker import LOOPBACK, child
from bridge.simulation.buz import Buz
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_tcp
from tests.rig.real import subscriber

START = Path(__file__).parents[2] / "deploy/addon/start.py"
TOKEN = "made-up"


@asynccontextmanager
async def supervisor(service):
    async def answer(reader, writer):
        request = (await reader.readuntil(b"\r\n\r\n")).decode()
        right = request.startswith("GET /services/mqtt ") and f": Bearer {TOKEN}\r\n" in request
        status = "200 OK" if right and service else "400 Bad Request"
        writer.write(f"HTTP/1.0 {status}\r\n\r\n{json.dumps({'data': service})}".encode())
        writer.close()

    async with await asyncio.start_server(answer, LOOPBACK, 0) as server:
        yield f"http://{LOOPBACK}:{server.sockets[0].getsockname()[1]}"


def addon(folder, url, **options):
    (folder / "data").mkdir(exist_ok=True)
    (folder / "data/options.json").write_text(json.dumps(options))
    command = sys.executable, str(START), str(folder), str(folder / "data"), url
    return child("env", f"SUPERVISOR_TOKEN={TOKEN}", *command, log=folder / "log")


async def test_it_scans_waits_for_a_choice_of_interlock_and_runs_on_the_supervisors_broker(
    tmp_path, broker
):
    loader, config = Buz(0, time.time), tmp_path / "config.yaml"
    service = {"host": LOOPBACK, "port": broker.port, "username": "addons", "password": "hunter2"}
    async with (
        supervisor(service) as url,
        serve_tcp(VirtualLine([loader])) as port,
        subscriber(broker) as view,
    ):
        async with addon(tmp_path, url, port=port, addresses="0") as first:
            assert await first.wait() == 0, (tmp_path / "log").read_text()
        assert not any(frame.startswith(b"#") for frame in loader.heard)
        assert "password: !env MQTT_PASSWORD" in config.read_text()

        config.write_text(config.read_text().replace("interlock: true", "interlock: false"))
        async with addon(tmp_path, url, addresses="0") as second:
            await view.shows("buz_0", interlock=False)
    assert second.returncode == 0
    assert "hunter2" not in config.read_text() + (tmp_path / "log").read_text()
    assert len(list((tmp_path / "data").iterdir())) > 1


async def test_without_a_broker_or_a_port_it_says_what_to_do(tmp_path):
    async with supervisor(None) as url, addon(tmp_path, url, addresses="1") as process:
        assert await process.wait() == 1
    assert "Start the Mosquitto broker add-on" in (tmp_path / "log").read_text()
    assert "Set this add-on's `port`" in (tmp_path / "log").read_text()
    assert not (tmp_path / "config.yaml").exists()
