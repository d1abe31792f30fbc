"""`run` as a service: its signals, and what it tells systemd."""

import asyncio
import os
import signal
import socket
from contextlib import closing
from pathlib import Path

import pytest

from bridge import systemd
from bridge.capture.format import Start, read
from bridge.cli.broker import LOOPBACK, child, free_port
from tests.line.ports import until
from tests.rig.real import COMMAND, Bridge, subscriber
from tests.rig.site import virtual


class Manager:
    """The socket on which systemd listens."""

    def __init__(self, address):
        self._socket, self._heard = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM), []
        self._socket.bind(address.replace("@", "\0"))
        self._socket.setblocking(False)
        self.close = self._socket.close

    @property
    def heard(self):
        try:
            while True:
                self._heard.append(self._socket.recv(200).decode().split("\n")[0])
        except BlockingIOError:
            return self._heard


def line(port, **devices):
    return {"port": port, "devices": devices}


async def test_a_service_on_simulated_ports_starts_reloads_and_stops(tmp_path, broker):
    tap = {"model": "up8514", "address": 5}
    lines = {
        "near": line("./ttyNear", near=tap),
        "raw": line(f"socket://{LOOPBACK}:{free_port()}", raw=tap),
        "telnet": line(f"rfc2217://{LOOPBACK}:{free_port()}", telnet=tap | {"parity": "odd"}),
    }
    mqtt = {"server": broker.server, "username": "bridge", "password": "hunter2"}
    bridge = Bridge(tmp_path, {"mqtt": mqtt, "lines": lines})
    bridge.write()
    address, capture, log = str(tmp_path / "notify"), tmp_path / "wire", tmp_path / "simulate.log"
    environment = os.environ | {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "2000000"}
    simulate = COMMAND, "simulate", str(bridge.path), "--faults", "echo,noise=0.2,fragments=0.2"
    with closing(Manager(address)) as manager:
        async with child(*simulate, log=log) as simulation, subscriber(broker) as view:
            await until(lambda: "Line telnet is on" in log.read_text())
            await bridge.start("--capture", capture, env=environment)
            try:
                await view.until(lambda: manager.heard and all(map(view.online, lines)))

                bridge.path.write_text("lines: {near: {prot: 1}}")
                bridge.process.send_signal(signal.SIGHUP)
                await view.until(lambda: manager.heard.count("READY=1") == 2)
                assert "the old configuration stays in force" in bridge.log
                assert "did you mean `port`?" in bridge.log

                lines["near"]["devices"] = {"renamed": tap}
                bridge.write()
                bridge.process.send_signal(signal.SIGHUP)
                await view.until(lambda: view.online("renamed") and "WATCHDOG=1" in manager.heard)
                assert (await view.set("telnet", "low_limit", 3))["ok"]
            finally:
                manager.heard  # noqa: B018 (a full socket would drop the last word)
                status = await bridge.stop()
        assert [word for word in manager.heard if word != "WATCHDOG=1"] == [
            *("READY=1", "RELOADING=1") * 2,
            *("READY=1", "STOPPING=1"),
        ]
    assert (status, simulation.returncode, "Traceback" in bridge.log) == (0, 0, False)
    assert not (tmp_path / "ttyNear").is_symlink()
    assert [len(view.events(name, "online", "offline")) for name in ("raw", "telnet")] == [1, 1]
    assert [len(each.devices) for each in read(capture) if isinstance(each, Start)] == [3, 3]
    assert "hunter2" not in capture.read_text()


def catches(process, number):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("SigCgt:")[2].split()[0], 16) >> (number - 1) & 1


@pytest.mark.parametrize(
    ("moment", "how"), [("importing", signal.SIGINT), ("connecting", signal.SIGTERM)]
)
async def test_a_stop_during_the_start_is_clean_with_a_broker_that_never_answers(
    tmp_path, moment, how
):
    with socket.create_server((LOOPBACK, 0)) as mute:
        mqtt = {"server": f"mqtt://{LOOPBACK}:{mute.getsockname()[1]}"}
        lines = {"yard": line("./missing", tap={"model": "up8514", "address": 5})}
        async with Bridge(tmp_path, {"mqtt": mqtt, "lines": lines}) as bridge:
            await until(lambda: catches(bridge.process, signal.SIGTERM))
            bridge.process.send_signal(signal.SIGHUP)
            if moment == "connecting":
                await until(lambda: "reloaded" in bridge.log)
            assert await bridge.stop(how) == 0


@virtual
async def test_the_watchdog_is_fed_only_while_the_daemon_is_alive(monkeypatch):
    address, alive = f"@rs485-test-{os.getpid()}", True
    monkeypatch.setenv("NOTIFY_SOCKET", address)
    monkeypatch.setenv("WATCHDOG_USEC", "60000000")
    with closing(Manager(address)) as manager:
        feeding = asyncio.create_task(systemd.feed_watchdog(lambda: alive))
        await asyncio.sleep(59)
        assert manager.heard == ["WATCHDOG=1"] * 4
        alive = False
        await asyncio.sleep(600)
        assert len(manager.heard) == 4
        feeding.cancel()
