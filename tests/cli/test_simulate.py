import pytest
from click.testing import CliRunner

from bridge.cli import main
from tests.rig.processes import Process, until
from tests.rig.real import COMMAND, Bridge, subscriber


@pytest.mark.parametrize(
    ("port", "faults", "status", "message"),
    [
        ("/dev/ttyUSB0", "echo", 2, "is for real hardware"),
        ("./config.yaml", "echo", 1, "config.yaml (file exists); stop whatever has it"),
        ("./no/tty", "echo", 1, "(no such file or directory)"),
        ("./tty", "nois=0.1", 2, "Did you mean 'noise'?"),
    ],
)
def test_what_cannot_be_simulated_is_explained(tmp_path, port, faults, status, message):
    source = f"lines: {{yard: {{port: {port}, devices: {{tap: {{model: up8514, address: 5}}}}}}}}"
    (path := tmp_path / "config.yaml").write_text(source)
    result = CliRunner().invoke(main, ["simulate", str(path), "--faults", faults])
    assert (result.exit_code, path.read_text()) == (status, source)
    assert message in result.stderr


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        ("tap", "write it as DEVICE:FAULT"),
        ("tip:silent", "there is no device 'tip'; there are: tap"),
        ("tap:gauge", "it has: sensor, silent, refused"),
        ("tap:zeros:5", "first bytes in hexadecimal"),
        ("tap:silent@20-10", "ends before it begins"),
        ("tap:silent@10-30 tap:silent@20", "overlap"),
    ],
)
def test_a_fault_that_cannot_happen_is_explained(tmp_path, failures, message):
    source = "lines: {yard: {port: ./tty, devices: {tap: {model: up8514, address: 5}}}}"
    (path := tmp_path / "config.yaml").write_text(source)
    options = [f"--fail={text}" for text in failures.split()]
    result = CliRunner().invoke(main, ["simulate", str(path), *options])
    assert result.exit_code == 2
    assert message in result.stderr


async def test_listening_can_be_tried_with_a_simulated_master_and_a_fault(tmp_path, broker):
    meter = {"model": "modbus", "address": 7, "sensors": [{"name": "Volts", "address": 3}]}
    devices = {"tanks": {"model": "buk01", "address": 1}, "meter": meter}
    line = {"port": "./ttyYard", "mode": "listen", "devices": devices}
    bridge = Bridge(tmp_path, {"mqtt": {"server": broker.server}, "lines": {"yard": line}})
    bridge.write()
    plant = Process([COMMAND, "simulate", bridge.path], tmp_path / "plant.log")
    plant.spawn("--fail", "tanks:gauge")
    try:
        await until(lambda: "`gauge` begins" in plant.log)
        async with subscriber(broker) as view, bridge:
            await view.shows("tanks/tank_1", status="error", level=None)
            await view.until(lambda: view.state("tanks/tank_2").get("level"))
            await view.until(lambda: view.state("meter").get("volts") is not None)
    finally:
        await plant.stop()
    assert "a master that polls them" in plant.log
    assert "Traceback" not in plant.log
