"""The subcommands that need no COM port, on a Windows Python, with amqtt for a broker."""

import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from bridge.cli import COMMANDS
from bridge.cli.broker import AMQTT, LOOPBACK, free_port

ROOT = Path(__file__).parents[2]
BRIDGE = (sys.executable, "-m", "bridge")
CONFIG = """\
mqtt:
  server: mqtt://127.0.0.1:{broker}
lines:
  yard:
    port: socket://127.0.0.1:{line}
    devices:
      tanks: {{model: buk01, address: 1, name: Резервуары, access: service}}
      loader: {{model: buz, address: 3, interlock: false}}
      tap: {{model: up8514, address: 5}}
"""


def command(*words, status=0):
    """What it printed, on both streams."""
    done = subprocess.run(
        [*BRIDGE, *map(str, words)],
        cwd=ROOT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=100,
    )
    printed = done.stdout.decode()
    assert done.returncode == status, printed
    assert "\r\r" not in printed  # which Excel and Notepad show as an empty line
    return printed.replace("\r\n", "\n")


def until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


@contextmanager
def started(log, *words):
    with log.open("wb") as output:
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=ROOT,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )

    def said(text):
        ended, printed = process.poll() is not None, log.read_text("utf-8", "replace")
        assert text in printed or not ended, printed
        return text in printed

    process.says = lambda text: until(lambda: said(text))
    try:
        yield process
    finally:
        process.kill()
        process.wait()
    assert "Traceback" not in log.read_text("utf-8")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    assert sys.platform == "win32", "scripts/test-windows runs this under Wine"
    folder = tmp_path_factory.mktemp("site") / "Цех №1 #2"
    folder.mkdir()
    ports = {name: free_port() for name in ("broker", "line")}
    config, capture = folder / "config.yaml", folder / "wire.jsonl"
    config.write_text(CONFIG.format(**ports), "utf-8")
    with ExitStack() as stack:

        def start(name, *words):
            return stack.enter_context(started(folder / f"{name}.log", *words))

        start("broker", sys.executable, "-c", AMQTT, f"{LOOPBACK}:{ports['broker']}")
        start("simulate", *BRIDGE, "simulate", config).says("Line yard is on")
        until(lambda: listens(ports["broker"]))
        bridge = start("run", *BRIDGE, "run", config, "--capture", capture)
        for text in ("connected to", "tanks: online", "loader: online", "tap: online"):
            bridge.says(text)
        yield SimpleNamespace(folder=folder, config=config, capture=capture, **ports)


def test_the_help_lists_every_command():
    shown = command("--help")
    assert all(f"\n  {name} " in shown for name in COMMANDS)
    assert "БУК-01" in shown


def test_check_keeps_a_com_port_and_a_russian_name(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "lines: {yard: {port: com3, devices: {tap: {model: up8514, address: 5, name: РПН}}}}",
        "utf-16",
    )
    shown = command("check", tmp_path / "config.yaml")
    assert "port: COM3" in shown
    assert "РПН" in shown


def test_watch_shows_the_live_values(site):
    shown = command("watch", site.config, "--once")
    assert "Резервуары" in shown
    assert "Position" in shown


def test_send_reaches_the_device_and_export_has_the_event(site):
    command("send", site.config, "loader", "stop")
    assert '""stop""' in command("export", site.config, "loader", "events")


def test_a_table_is_written_and_read_back(site):
    file = site.folder / "таблица.csv"
    file.write_text("Уровень, мм;Объём, м³\n0;0\n1000;14,5\n2500;41\n", "utf-8-sig")
    options = ("--table", 9, "--tank-unit", "m3", "--confirm")
    command("table", "write", site.config, "tanks", file, *options)
    assert "1000,14.5" in command("table", "read", site.config, "tanks", 9)


def test_decode_explains_a_capture_that_is_being_written(site):
    assert "tanks" in command("decode", site.capture)


def test_a_second_bridge_is_kept_out_of_the_data_folder(site):
    assert "another process is using" in command("run", site.config, status=1)


def test_simulate_says_what_to_write_in_place_of_a_com_port(tmp_path):
    (tmp_path / "config.yaml").write_text(
        "lines: {yard: {port: COM3, devices: {tap: {model: up8514, address: 5}}}}"
    )
    assert "socket://127.0.0.1" in command("simulate", tmp_path / "config.yaml", status=2)


def test_import_reads_a_file_of_home_assistant(tmp_path):
    (tmp_path / "modbus.yaml").write_text(
        "modbus:\n"
        "  - {type: serial, port: COM4, baudrate: 9600, bytesize: 8, method: rtu, parity: N,\n"
        "     stopbits: 1, sensors: [{name: Напряжение, slave: 7, address: 0}]}\n",
        "utf-8",
    )
    shown = command("import", tmp_path / "modbus.yaml")
    assert "COM4" in shown
    assert "Напряжение" in shown


def test_the_demo_ends_with_its_broker():
    port = free_port()
    command("demo", "--port", port, "--seconds", 0)
    assert not listens(port)
