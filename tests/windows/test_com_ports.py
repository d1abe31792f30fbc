"""The bridge under Wine, on a COM port that leads to a pseudo-terminal, and on Mosquitto."""

import asyncio
import os
import signal
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
import yaml

from bridge.cli.broker import free_port
from bridge.simulation.line import VirtualLine
from bridge.simulation.master import Master
from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_pty
from bridge.simulation.ukt12 import Ukt12
from tests.line.ports import indicator_line, until
from tests.rig.processes import listens
from tests.rig.real import subscriber
from tests.rig.site import entry
from tests.rig.view import code

ROOT = Path(__file__).parents[2]
PORT = "COM41"  # Wine gives the low numbers to this machine's own ports


@pytest.fixture
def link():
    """Where the pseudo-terminal must be linked, for Wine to open it as PORT."""
    assert "WINEPREFIX" in os.environ, "scripts/test-windows installs Wine, and runs this"
    path = Path(os.environ["WINEPREFIX"], "dosdevices", PORT.lower())
    path.unlink(missing_ok=True)
    return path


@asynccontextmanager
async def started(*words):
    """The process, with what it has printed so far as `output`."""
    process = await asyncio.create_subprocess_exec(
        *("wine", os.environ["WINDOWS_PYTHON"], "-m", "bridge", *map(str, words)),
        cwd=ROOT,
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.STDOUT,
    )
    process.output = ""

    async def read():
        async for line in process.stdout:
            process.output += line.decode()

    process.reading = asyncio.create_task(read())
    try:
        yield process
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
        print(process.output)
    assert "Traceback" not in process.output


async def command(*words):
    async with started(*words) as process:
        await process.reading
        assert await process.wait() == 0
    return process.output


def configure(folder, broker, devices, **line):
    lines = {"yard": {"port": PORT, "devices": devices, **line}}
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump({"mqtt": {"server": broker.server}, "lines": lines}))
    return path


async def test_run_reads_all_five_takes_an_order_and_stops_on_ctrl_c(tmp_path, broker, link):
    plant = demo_plant(time.time)
    plant["tap"].hold()
    plant["tap"].position = 9
    config = configure(tmp_path, broker, {name: entry(unit) for name, unit in plant.items()})
    async with subscriber(broker) as view, started("run", config) as bridge:
        await until(lambda: "there is no such port" in bridge.output, 60)
        async with serve_pty(VirtualLine(list(plant.values())), link):
            await view.until(lambda: all(map(view.online, plant)))
            await view.shows("tap", position=9)
            assert code(await view.order("loader/command/stop")) == "ok"
            assert "lost" not in bridge.output
        await view.until(lambda: not view.online("tap"))
        async with serve_pty(VirtualLine(list(plant.values())), link):
            await view.until(lambda: view.online("tap"))
            bridge.send_signal(signal.SIGINT)
            assert await bridge.wait() == 0
        await view.until(lambda: not view.online("bridge"))


async def test_scan_finds_a_device_and_prints_the_port_by_its_name(link):
    async with serve_pty(indicator_line(), link):
        shown = await command("scan", PORT.lower(), "--addresses", 5, "--baudrates", 9600)
    assert f"port: {PORT}" in shown
    assert "model: up8514" in shown


async def test_scan_lists_the_ports_in_the_order_of_their_numbers():
    add = ("reg", "add", r"HKLM\HARDWARE\DEVICEMAP\SERIALCOMM", "/f")
    for name in ("COM100", PORT):  # as a driver does
        process = await asyncio.create_subprocess_exec("wine", *add, "/v", name, "/d", name)
        assert await process.wait() == 0
    assert (await command("scan")).split()[-2:] == [PORT, "COM100"]


async def test_address_reaches_a_new_unit(link):
    unit = Ukt12(200, time.time, serial_number=12345, cables={1: [5.0]})
    async with serve_pty(VirtualLine([unit]), link):
        await command("address", PORT, "--serial", 12345, "--to", 20, "--search", 0, "--confirm")
    assert unit.address == 20


async def test_the_demo_shows_the_plant_and_ctrl_c_ends_it_with_its_broker():
    port = free_port()
    async with started("demo", "--port", port) as demo:
        await until(lambda: "Дизель" in demo.output, 100)
        demo.send_signal(signal.SIGINT)
        assert await demo.wait() == 0
    assert not listens(port)


async def test_scan_listens_to_another_master(link):
    line = indicator_line()
    master = asyncio.create_task(Master(line).run())
    try:
        async with serve_pty(line, link):
            shown = await command("scan", PORT, "--listen", "--baudrates", 9600, "--seconds", 3)
    finally:
        master.cancel()
    assert "mode: listen" in shown
    assert "address: 5" in shown
