import asyncio
import shutil
import time
from contextlib import asynccontextmanager, closing
from types import SimpleNamespace

import pytest

from bridge.cli.broker import LOOPBACK, accepts, child, free_port
from bridge.config.load import loads
from bridge.daemon import Daemon
from bridge.line import asker, rfc2217
from bridge.line.clues import of_port
from bridge.line.openers import opener_for
from bridge.line.port import PortOptions
from bridge.model import Framing, Link, Parity
from bridge.protocols import kontakt1, modbus
from bridge.protocols.elektropribor import Elektropribor
from bridge.protocols.modbus import Registers
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_pty, serve_rfc2217, serve_tcp
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.ports import SEVEN, indicator_line, running, until
from tests.rig.broker import MemoryBroker
from tests.rig.view import View

MARKED = Link("kontakt1", 4, Framing(parity=Parity.NINTH_BIT))
SIGNATURE = bytes([16, 0xFF, 0xFF, 2, 3])  # FFh is Telnet's escape


def mixed_line():
    line = indicator_line(framing=Framing(4800, Parity.ODD))
    line.devices += [
        Ukt12(4, time.time, protocol="kontakt1", serial_number=0xFFFF),
        Ukt12(6, time.time),
        Up8514(255, time.time, protocol="elektropribor"),
    ]
    return line


async def ask_each(bench):
    assert await bench.position(Framing(4800, Parity.ODD)) == SEVEN
    assert await bench.ask(kontakt1.signature(4), MARKED) == SIGNATURE
    even = Link("modbus", 6, Framing(parity=Parity.EVEN))
    assert await bench.ask(modbus.read(6, Registers(377)), even) == [6]
    plain = Link("elektropribor", 255, Framing())
    assert await bench.ask(Elektropribor(255).reading(), plain) == bytes.fromhex("40e0000000")


@pytest.mark.parametrize("serve", [serve_tcp, serve_rfc2217])
async def test_a_gateway_that_closes_idle_sockets_takes_no_device_offline(tmp_path, caplog, serve):
    line, broker = indicator_line(), MemoryBroker()
    view = View(broker.publish)
    broker.observers.append(view.see)
    async with serve(line, idle_timeout=0.3) as port:
        tap = "tap: {model: up8514, address: 5, interval: 0.7}"
        source = f"lines: {{yard: {{port: '{port}', devices: {{{tap}}}}}}}"
        async with Daemon(loads(source, tmp_path / "config.yaml"), connector=broker.connect):
            await view.shows("tap", position=7)
            await view.until(lambda: line.opens >= 3)
            line.devices[0].position = 8
            await view.shows("tap", position=8)
    assert [event["type"] for event in view.events("tap", "online", "offline")] == ["online"]
    assert all(state["connected"] for state in view.documents("bridge/line_yard/state")[1:])
    assert not [record for record in caplog.records if record.levelname != "INFO"]


async def test_a_gateway_that_hangs_is_connected_anew(monkeypatch):
    monkeypatch.setattr(asker, "SILENCE_LIMIT", 0.5)
    line = indicator_line()
    async with serve_tcp(line) as port, running(port) as bench:
        await bench.position()
        line.hang()
        assert await bench.position() == SEVEN
        await until(lambda: len(line.ports) == 1)
    assert line.opens > 1


async def test_a_gateway_that_is_down_at_the_start_joins_when_it_listens():
    number = free_port()
    async with running(f"socket://{LOOPBACK}:{number}") as bench:
        await until(lambda: bench.diagnosis == "port_failed")
        async with serve_tcp(indicator_line(), number):
            assert await bench.position() == SEVEN


async def test_kontakt1_through_a_raw_gateway_is_sent_with_one_warning(caplog):
    async with serve_tcp(mixed_line()) as port, running(port) as bench:
        for _ in range(2):
            assert await bench.ask(kontakt1.signature(4), MARKED) == SIGNATURE
            bench.reopen()
    assert caplog.text.count("cannot carry the ninth bit") == 1


async def test_rfc2217_gives_each_device_its_own_framing_and_kontakt1_its_ninth_bit(caplog):
    line = mixed_line()
    async with serve_rfc2217(line) as port, running(port) as bench:
        await ask_each(bench)
        await ask_each(bench)
    assert (line.misframed, line.opens, caplog.text) == (0, 1, "")


async def test_rfc2217_to_a_raw_gateway_is_named_once(caplog):
    async with serve_tcp(indicator_line()) as port, running(port.replace("socket", "rfc2217")):
        await until(lambda: caplog.records)
    assert "does not answer by RFC 2217; turn that on in it, or use socket://" in caplog.text


async def test_a_connection_that_is_given_up_half_open_is_closed():
    line = indicator_line()
    async with serve_tcp(line) as port:
        async with running(port.replace("socket", "rfc2217")):
            await until(lambda: line.ports and line.ports[0]._listener._pieces)
        await until(lambda: not line.ports, within=5)


@asynccontextmanager
async def ser2net(folder, line, accepter, clients="kickolduser: true"):
    program, number = shutil.which("ser2net", path="/usr/sbin:/usr/bin"), free_port()
    assert program, "ser2net is not installed; scripts/test installs it"
    async with serve_pty(line, folder / "tty") as terminal:
        (folder / "ser2net.yaml").write_text(
            "connection: &yard\n"
            f"  accepter: {accepter},{LOOPBACK},{number}\n"
            f"  connector: serialdev,{terminal},9600n81,local\n"
            f"  options:\n    {clients}\n    chardelay: false\n"
        )
        settings = ("-n", "-d", "-c", str(folder / "ser2net.yaml"))
        async with child(program, *settings, log=folder / "ser2net.log"):
            yield f"{LOOPBACK}:{number}"


@pytest.mark.parametrize(
    ("scheme", "accepter"), [("rfc2217", "telnet(rfc2217),tcp"), ("socket", "tcp")]
)
async def test_a_mixed_line_is_read_through_ser2net(tmp_path, caplog, scheme, accepter):
    async with (
        ser2net(tmp_path, mixed_line(), accepter) as where,
        running(f"{scheme}://{where}") as bench,
    ):
        await ask_each(bench)
        await ask_each(bench)
    assert "RFC 2217" not in caplog.text


async def test_ser2nets_second_client_is_named_and_its_cables_are_not_shown_as_others(tmp_path):
    silo = Ukt12(4, time.time, cables={n: [n] * 30 for n in range(1, 9)}, framing=Framing(38400))
    line, broker = VirtualLine([silo]), MemoryBroker()
    view = View(broker.publish)
    broker.observers.append(view.see)

    async def poll_the_first_cables(where):
        _, writer = await asyncio.open_connection(*where.split(":"))
        with closing(writer):
            while True:
                writer.write(modbus.read(4, Registers(15, 120)).frame)
                await asyncio.sleep(0.37)

    async with ser2net(tmp_path, line, "tcp", "max-connections: 2") as where:
        device = "{model: ukt12, address: 4, baudrate: 38400, interval: 1.5, pacing: false}"
        source = f"lines: {{yard: {{port: 'socket://{where}', devices: {{silo: {device}}}}}}}"
        async with Daemon(loads(source, tmp_path / "config.yaml"), connector=broker.connect):
            await view.shows("silo/cable_8", mean=8)
            other = asyncio.create_task(poll_the_first_cables(where))
            await view.shows("bridge/line_yard", diagnosis="other_master")
            view.messages.clear()
            for degrees in (9, 10):
                silo.cables[8][0] = degrees
                await view.shows("silo/cable_8", temperature_1=degrees)
            other.cancel()
    for n in range(1, 9):
        assert set(view.history(f"silo/cable_{n}", "temperature_2")) <= {n, None}


def listener_of(port, heard):
    listener = SimpleNamespace(received=heard.extend, lost=lambda _: None)
    return opener_for(port, PortOptions(listen=Framing()))(listener)


@pytest.mark.parametrize("traffic", [b"", b"\xff\xfd\x18 looks like one telnet option"])
async def test_a_listener_does_not_greet_a_transparent_gateway(monkeypatch, traffic):
    monkeypatch.setattr(rfc2217, "NEGOTIATION_LIMIT", 0.2)
    sent = asyncio.Future()

    async def gateway(reader, writer):
        writer.write(traffic)
        try:
            sent.set_result(await reader.read(100))
        except ConnectionResetError:
            sent.set_result(b"")
        writer.close()

    async with await asyncio.start_server(gateway, LOOPBACK, 0) as server:
        port = f"rfc2217://{LOOPBACK}:{server.sockets[0].getsockname()[1]}"
        with pytest.raises(OSError, match="a listener must not speak first") as refusal:
            await listener_of(port, bytearray())
        assert await sent == b""
    assert of_port(refusal.value) == ("port_failed", rfc2217.NO_GREETING)


async def test_a_listener_hears_through_ser2net_by_rfc2217(tmp_path):
    line, heard = indicator_line(), bytearray()
    async with ser2net(tmp_path, line, "telnet(rfc2217),tcp") as where:
        await until(lambda: accepts(int(where.rpartition(":")[2])))
        with closing(await listener_of(f"rfc2217://{where}", heard)):
            line.inject(request := modbus.read(5, Registers(0, 2)).frame, Framing())
            await until(lambda: request in heard)
    assert line.exchanges == 0


async def test_a_listener_is_greeted_by_the_simulated_gateway():
    async with serve_rfc2217(line := indicator_line()) as port:
        with closing(await listener_of(port, heard := bytearray())):
            line.inject(b"overheard", Framing())
            await until(lambda: heard == b"overheard")
