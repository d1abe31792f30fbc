import asyncio
import signal
import subprocess
import time
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.scan import ports
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_tcp
from tests.rig.real import COMMAND, Bridge, subscriber


async def test_ctrl_c_prints_what_was_found_and_run_needs_only_the_brokers_address(
    tmp_path, broker
):
    plant = demo_plant(time.time)
    line = VirtualLine(plant.values(), Faults(echo=True))
    async with serve_tcp(line) as port, subscriber(broker) as view:
        scan = await asyncio.create_subprocess_exec(
            *(COMMAND, "scan", port, "--addresses", "1-5,200-255"),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        told = ""
        while told.count("Found a ") < 5:
            row = (await scan.stderr.readline()).decode()
            assert row, told
            told += row
        scan.send_signal(signal.SIGINT)
        written = (await scan.communicate())[0].decode()
        assert scan.returncode == 0
        assert " left, at address 1 (modbus)" in told
        assert "\n        model: buk01\n" in written
        assert "cut short" in written
        assert "parity" not in written
        assert "\n  version: 5 " in written

        bridge = Bridge(tmp_path, {})
        source = written.replace("mqtt://localhost:1883", broker.server)
        bridge.write = lambda: bridge.path.write_text(source)
        async with bridge:
            names = ["buk01_1", "bar_2", "buz_3", "ukt12_4", "up8514_5"]
            await view.until(lambda: all(map(view.online, names)))
    assert [device.writes for device in plant.values()] == [0] * 5


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("PORT --addresses 5-1", 2, "as in 1-5,12, not"),
        ("PORT --addresses 1-99999", 2, "it takes 0 to 32767"),
        ("PORT --addresses ,", 2, "it is empty"),
        ("PORT --baudrates fast", 2, "a baudrate takes"),
        ("PORT --models buk", 2, "did you mean `buk01`?"),
        ("PORT --models БУК-01 --addresses 250", 2, "none of those models can have"),
        ("PORT --addresses 1537", 2, "could take it for a write: 1537"),
        ("tcp://127.0.0.1:1", 2, "socket://HOST:PORT"),
        ("socket://127.0.0.1:1 --baudrates 9600,4800", 2, "has one baud rate"),
        ("PORT --addresses 1", 1, "there is no such port"),
    ],
)
def test_a_bad_call_is_explained(tmp_path, arguments, status, message):
    words = [str(tmp_path / "tty") if word == "PORT" else word for word in arguments.split()]
    result = CliRunner().invoke(main, ["scan", *words])
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_ports_are_listed_by_their_most_stable_names(tmp_path, monkeypatch):
    devices = [tmp_path / name for name in ("ttyS0", "ttyUSB0", "ttyUSB1")]
    links = {"by-id/usb-FTDI": 1, "by-path/socket-1": 1, "by-path/socket-2": 2}
    for name, index in links.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).symlink_to(f"../{devices[index].name}")
    listed = [SimpleNamespace(device=str(d), manufacturer=None, product=None) for d in devices]
    listed[1].product = "FT232R"
    monkeypatch.setattr(ports, "LINKS", tmp_path)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: listed)
    assert CliRunner().invoke(main, ["scan"]).stdout.replace(f"{tmp_path}/", "").splitlines() == [
        "ttyS0",
        "by-id/usb-FTDI  (ttyUSB0, FT232R)",
        "by-path/socket-2  (ttyUSB1)",
    ]
    listed.clear()
    assert "no serial port" in CliRunner().invoke(main, ["scan"]).stderr
