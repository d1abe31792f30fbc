"""Every way in which a port or a gateway can fail has its own advice, in `run` and in `scan`."""

import asyncio
import errno
import socket
from contextlib import asynccontextmanager, closing

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.cli.broker import LOOPBACK, free_port
from bridge.line import diagnosis, rfc2217
from bridge.line import port as port_module
from bridge.line.clues import of_port
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Framing, Link, NoReplyError, Parity
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.scan import prober, search
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_modbus_tcp, serve_pty, serve_tcp
from tests.line.ports import indicator_line, running
from tests.line.test_gateway import ser2net
from tests.line.yard import Yard, diagnoses, health
from tests.rig.site import virtual


@asynccontextmanager
async def server(scheme, serve):
    async def accept(reader, writer):
        with closing(writer):
            await serve(reader, writer)

    with closing(await asyncio.start_server(accept, LOOPBACK, 0)) as listening:
        yield f"{scheme}://{LOOPBACK}:{listening.sockets[0].getsockname()[1]}"


@asynccontextmanager
async def closed_port(_):
    yield f"socket://{LOOPBACK}:{free_port()}"


@asynccontextmanager
async def plain_file(folder):
    (folder / "notes").write_text("")
    yield str(folder / "notes")


@asynccontextmanager
async def telnet_behind_socket(folder):
    async with ser2net(folder, VirtualLine([]), "telnet(rfc2217),tcp") as where:
        yield f"socket://{where}"


def named(scheme, serve):
    @asynccontextmanager
    async def start(_):
        async with serve(VirtualLine([])) as port:
            yield f"{scheme}://{port.partition('://')[2]}"

    return start


def taken(_):
    async def turn_away(reader, writer):
        writer.write(b"Port already in use\r\n")

    return server("socket", turn_away)


def web_server(_):
    async def complain(reader, writer):
        await reader.read(1)
        writer.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    return server("modbus-tcp", complain)


def gateway_without_units(_):
    return serve_modbus_tcp(VirtualLine([]), timeout=0.05)


CASES = [
    (closed_port, "the gateway refuses the connection"),
    (plain_file, "not a serial port"),
    (taken, "another client may hold it"),
    (telnet_behind_socket, "speaks telnet; use rfc2217://"),
    (named("socket", serve_modbus_tcp), "in Modbus TCP mode (use modbus-tcp://)"),
    (named("rfc2217", serve_tcp), "does not answer by RFC 2217"),
    (named("modbus-tcp", serve_tcp), "may not be in Modbus TCP mode"),
    (named("rfc2217", serve_modbus_tcp), "another mode (try socket:// or modbus-tcp://)"),
    (web_server, "does not speak Modbus TCP"),
    (gateway_without_units, "the gateway works, but no device answers it"),
    (lambda folder: serve_pty(VirtualLine([]), folder / "tty"), "the port has no parity"),
]


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(diagnosis, "SETTLED", 0)
    monkeypatch.setattr(rfc2217, "NEGOTIATION_LIMIT", 0.1)
    monkeypatch.setattr(port_module, "GATEWAY_TIME", 0.2)
    monkeypatch.setattr(prober, "MOST_DELAY", 0)
    monkeypatch.setattr("bridge.line.wire.MOST_DELAY", 0)
    monkeypatch.setattr(search, "PATIENCE", 0.2)


async def scan(port, *options):
    """In a process of its own the limits above would not hold, and in a thread signals do not."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bridge.cli.scan.stop_signal", asyncio.Event)
        return await asyncio.to_thread(CliRunner().invoke, main, ["scan", port, *options])


@pytest.mark.parametrize(("start", "advice"), CASES, ids=[advice for _, advice in CASES])
async def test_run_and_scan_name_the_cause(tmp_path, start, advice):
    station = Station(
        "tap", Link("modbus", 5, Framing(parity=Parity.EVEN)), lambda *_: 0, lambda _: []
    )
    async with start(tmp_path) as port:
        async with running(port) as bench:
            bench.line.stations.append(station)
            wire = Wire(bench.line, Job(station, Priority.COMMAND))
            async with asyncio.timeout(20):
                while advice not in bench.line.health.values["detail"]:
                    with pytest.raises(NoReplyError):
                        await wire.ask(modbus.read(5, Registers(0, 2)))
                    await asyncio.sleep(0.02)
        result = await scan(port, "--addresses", "5", "--baudrates", "9600", "--models", "ukt12")
    assert result.exit_code == 1
    assert advice in result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (socket.gaierror(socket.EAI_NONAME, "Name or service not known"), "cannot be looked up"),
        (socket.gaierror(socket.EAI_AGAIN, "Temporary failure"), "cannot be looked up"),
        (TimeoutError(), "the gateway does not answer"),
        (OSError(errno.EHOSTUNREACH, "No route to host"), "no way to the gateway"),
        (OSError(errno.EBUSY, "another process holds the port (ser2net, 7)"), "(ser2net, 7); stop"),
    ],
)
def test_a_port_that_cannot_be_opened_has_its_own_advice(error, advice):
    assert advice in of_port(error)[1]


async def test_scan_points_to_listening_where_another_master_polls():
    line = indicator_line()
    line.faults = Faults(other_master=0.2)
    async with serve_tcp(line) as port:
        result = await scan(port, "--addresses", "1-8", "--models", "buz")
    assert "Another master polls this line" in result.stderr
    assert "scan --listen" in result.stderr


async def test_scan_finds_a_device_over_modbus_tcp_and_tries_no_other_protocol():
    line = indicator_line()
    async with serve_modbus_tcp(line, timeout=0.1) as port:
        result = await scan(port, "--addresses", "4-5")
    assert f"port: {port}\n" in result.stdout
    assert "model: up8514" in result.stdout
    assert {r.data[1] for r in line.transcript if r.direction == "request"} <= {3, 43}


async def test_scan_writes_the_direction_that_it_was_given():
    async with serve_pty(indicator_line()) as port:
        options = ("--addresses", "5", "--baudrates", "9600", "--models", "up8514")
        result = await scan(port, *options, "--direction", "rts_inverted")
    assert "\n    direction: rts_inverted\n" in result.stdout


@virtual
async def test_a_wrong_mode_is_named_though_some_devices_get_through():
    yard = Yard(only=["tap_m", "loader_5"])

    async def opener(listener):
        return yard.line.connect(listener)

    opener.objection, yard.line.open = rfc2217.NO_RFC_2217, opener
    async with yard:
        assert diagnoses(yard) == ["ok"]
        yard.simulators["tap_m"].alive = False
        await yard.until(yard.outages)
        assert "does not answer by RFC 2217" in (await health(yard))["detail"]
