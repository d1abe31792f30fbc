import asyncio
import re
import signal
import sys
import time

import pytest

from bridge.cli import main
from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_pty, serve_tcp
from tests.rig.live import typed
from tests.rig.real import real_site


@pytest.mark.parametrize(
    ("serve", "how"), [(serve_pty, signal.SIGINT), (serve_tcp, signal.SIGTERM)]
)
async def test_the_installed_command_reads_all_five_and_stops_cleanly(tmp_path, broker, serve, how):
    plant = demo_plant(time.time)
    plant["tanks"].tanks[5].hold()
    plant["tanks"].tanks[5].level = 4321.5
    plant["tap"].hold()
    plant["tap"].position = 9
    async with real_site(tmp_path, broker, serve, **plant) as site:
        await site.shows("tanks/tank_5", level=4321.5, status="ok")
        await site.shows("loader", activity="idle", interlock=True)
        await site.shows("silo_1", cables=6, failed_sensors=1)
        await site.shows("tap", position=9)
        assert site.state("intake")["volume"] >= 240_482

        assert await site.bridge.stop(how) == 0
        await site.until(lambda: not site.online("bridge"))
        assert [device.writes for device in plant.values()] == [0] * 5
        assert "ERROR" not in site.bridge.log
        assert site.bridge.log.count("has no parity") <= (serve is serve_pty)


OPTIONAL = (
    "amqtt",
    "defusedxml",
    "openpyxl",
    "pymodbus.client",
    "pymodbus.server",
    "rich",
    "bridge.capture",
    "bridge.cli.scan",
    "bridge.config.modbus",
    "bridge.devices.modbus.driver",
    "bridge.devices.modbus.entries",
    "bridge.importing",
    "bridge.listening.line",
    "bridge.scan",
    "bridge.share.line",
    "bridge.simulation",
)


async def test_run_imports_no_part_that_its_configuration_does_not_use(
    tmp_path, broker, monkeypatch
):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    async with real_site(tmp_path, broker, **demo_plant(time.time)) as site:
        imported = re.findall(r"^import time:.*\| +(\S+)$", site.bridge.log, re.MULTILINE)
    assert "bridge.daemon" in imported
    assert [name for name in imported if name.startswith(OPTIONAL)] == []


HUNG_LOOKUPS = """
import socket, sys, threading
def hang(host, *_, **__):
    print(host, flush=True)
    threading.Event().wait()
socket.getaddrinfo = hang
from bridge.cli import main
main(["run", sys.argv[1]])
"""


async def test_name_lookups_that_hang_for_ever_do_not_delay_the_exit(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "mqtt: {server: 'mqtt://broker.invalid'}\n"
        "lines: {yard: {port: 'socket://gateway.invalid:4001',"
        " devices: {tap: {model: up8514, address: 5}}}}"
    )
    bridge = await asyncio.create_subprocess_exec(
        sys.executable, "-c", HUNG_LOOKUPS, tmp_path / "config.yaml", stdout=asyncio.subprocess.PIPE
    )
    try:
        async with asyncio.timeout(60):
            asked = b""
            while not (b"broker" in asked and b"gateway" in asked):
                asked += await bridge.stdout.readuntil()
            bridge.terminate()
            assert await bridge.wait() == 0
    finally:
        if bridge.returncode is None:
            bridge.kill()


@pytest.mark.parametrize("words", [[], ["table"]])
async def test_the_help_gives_the_whole_first_sentence_of_each_command(words):
    group = main.get_command(None, *words) if words else main
    shown = " ".join((await typed(*words, "--help")).output.partition("Commands:")[2].split())
    assert "..." not in shown
    for name in group.list_commands(None):
        text = " ".join(group.get_command(None, name).help.split())
        assert f"{name} {text.partition('. ')[0]}" in shown
