import asyncio
import re
import time
from contextlib import asynccontextmanager

import pytest
import serial

from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import run, wall_clock
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_pty, serve_rfc2217, serve_tcp
from bridge.simulation.serve.gateway import Gateway, Uart
from bridge.simulation.serve.rfc2217 import ComPort
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.simulation.bench import KONTAKT_ECHO, KONTAKT_ECHOED, POSITION_7, READ_POSITION

MARK, SPACE = Uart(parity="mark"), Uart(parity="space")


@pytest.fixture
def line():
    return VirtualLine([Up8514(5, time.time), Ukt12(4, time.time, protocol="kontakt1")])


@asynccontextmanager
async def connected(port):
    host, number = port.partition("://")[2].split(":")
    reader, writer = await asyncio.open_connection(host, int(number))
    try:
        async with asyncio.timeout(10):
            yield reader, writer
    finally:
        writer.close()


async def until(condition):
    async with asyncio.timeout(10):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)


def through_gateway(*pieces, pause=0.02):
    """What a client gets back for pieces of bytes, each with its UART settings."""

    async def feed():
        clock = wall_clock()
        line = VirtualLine([Up8514(5, clock), Ukt12(4, clock, protocol="kontakt1")])
        replies = []
        gateway = Gateway(line, replies.append, hang_up=lambda: None)
        for data, uart in pieces:
            gateway.feed(data, uart)
            await asyncio.sleep(pause)
        await asyncio.sleep(5)
        return replies

    return run(feed())


def test_a_request_may_come_byte_by_byte():
    assert through_gateway(*((bytes([byte]), None) for byte in READ_POSITION)) == [POSITION_7]


def test_junk_does_not_swallow_the_next_request():
    assert through_gateway((b"\x05\x03\x00", None), (READ_POSITION, None)) == [POSITION_7]


def test_a_flood_overflows_the_gateway_and_the_line_recovers():
    pieces = (b"$09M\r" * 50_000, None), (READ_POSITION, None)
    assert through_gateway(*pieces, pause=11) == [POSITION_7]


def test_an_unknown_function_is_still_put_on_the_wire():
    frame, refusal = "05 11 c2 ec", "05 91 01 cd 91"
    assert through_gateway((bytes.fromhex(frame), None)) == [bytes.fromhex(refusal)]


@pytest.mark.parametrize(
    ("first", "rest", "replies"),
    [
        (MARK, SPACE, [KONTAKT_ECHOED]),
        (None, None, [KONTAKT_ECHOED]),
        (MARK, MARK, []),
        (SPACE, SPACE, []),
        (Uart(), Uart(), []),
        (MARK, Uart(4800, parity="space"), []),
    ],
)
def test_visible_framing_is_checked_byte_by_byte(first, rest, replies):
    assert through_gateway((KONTAKT_ECHO[:1], first), (KONTAKT_ECHO[1:], rest)) == replies


@pytest.mark.parametrize("size", [1, 2, 100])
def test_telnet_is_parsed_in_any_split(size):
    stream = bytes.fromhex(
        "fffb2c fffd01 fffa2c0304fff0 04 fffa2c0305fff0 ffff 10 fffa2c0100000000fff0"
    )
    sent, answers = [], []
    port = ComPort(lambda data, uart: sent.extend((byte, uart) for byte in data), answers.append)
    for at in range(0, len(stream), size):
        port.feed(stream[at : at + size])
    assert sent == [(4, MARK), (0xFF, SPACE), (0x10, SPACE)]
    assert [answer.hex() for answer in answers] == [
        "fffd2c",
        "fffc01",
        "fffa2c6704fff0",
        "fffa2c6705fff0",
        "fffa2c6500002580fff0",
    ]


async def test_tcp_keeps_the_wires_timing(line):
    async with serve_tcp(line) as port, connected(port) as (reader, writer):
        assert re.fullmatch(r"socket://127\.0\.0\.1:\d+", port)
        start = time.monotonic()
        writer.write(READ_POSITION)
        assert await reader.readexactly(9) == POSITION_7
        assert time.monotonic() - start >= 17 / 960 + 0.005
    assert not line.ports


async def test_a_gateway_can_close_idle_sockets(line):
    async with serve_tcp(line, idle_timeout=0.02) as port, connected(port) as (reader, _):
        assert await reader.read() == b""


async def test_a_hung_gateway_keeps_the_socket_and_takes_a_new_one(line):
    async with serve_tcp(line) as port, connected(port) as (hung_reader, hung_writer):
        await until(lambda: line.ports)
        line.hang()
        hung_writer.write(KONTAKT_ECHO)
        async with connected(port) as (reader, writer):
            writer.write(READ_POSITION)
            assert await reader.readexactly(9) == POSITION_7
        assert (line.exchanges, hung_reader.at_eof()) == (1, False)


async def test_a_gateway_can_hang_by_itself(line):
    async with serve_tcp(line, hang_after=0.01) as port, connected(port) as (reader, _):
        await until(lambda: line.ports and line.ports[0].hung)
        assert not reader.at_eof()


async def test_pyserial_sends_the_ninth_bit_over_rfc2217(line):
    def client(url):
        with serial.serial_for_url(url, 9600, parity="M", timeout=5) as port:
            port.write(KONTAKT_ECHO[:1])
            port.parity = "S"
            port.write(KONTAKT_ECHO[1:])
            return port.read(7)

    async with serve_rfc2217(line) as url:
        assert await asyncio.to_thread(client, url) == KONTAKT_ECHOED


async def test_a_pseudo_terminal_outlives_its_clients_and_tidies_its_link(line, tmp_path):
    def client(path):
        with serial.Serial(path, timeout=5) as port:
            port.write(READ_POSITION)
            return port.read(9)

    link = tmp_path / "line"
    link.symlink_to(tmp_path / "gone")
    async with serve_pty(line, link) as path:
        for _ in range(2):
            assert await asyncio.to_thread(client, path) == POSITION_7
            quiet = line.transcript[-1].end + 3.5 / 960
            await until(lambda quiet=quiet: time.monotonic() > quiet)
    assert not link.is_symlink()


async def test_a_link_never_replaces_a_file(line, tmp_path):
    (file := tmp_path / "line").write_text("mine")
    with pytest.raises(FileExistsError):
        async with serve_pty(line, file):
            pass
    assert file.read_text() == "mine"


async def test_unplugging_takes_the_pseudo_terminal_away(line, tmp_path):
    async with serve_pty(line, tmp_path / "line"):
        line.unplug()
        assert not (tmp_path / "line").is_symlink()


@pytest.mark.parametrize(
    ("arguments", "values"),
    [
        ("-a 1 -r 4 -t 4:float -B", ["1234.5"]),
        ("-a 4 -r 45 -c 2 -t 4:hex", ["0x0128", "0xFF5E"]),
        ("-a 5 -r 0 -t 4:float -B", ["7"]),
    ],
)
async def test_mbpoll_reads_the_modbus_simulators(arguments, values):
    tanks = Buk01(1, time.time)
    tanks.add_tank(1, level=1234.5)
    silo = Ukt12(4, time.time, cables={2: [18.5, -10.125]})
    async with serve_pty(VirtualLine([tanks, silo, Up8514(5, time.time)])) as path:
        command = ["mbpoll", *f"-m rtu -b 9600 -P none -0 -1 -o 5 {arguments}".split(), path]
        process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
        output, _ = await process.communicate()
    assert re.findall(r"^\[\d+\]:\s+(\S+)", output.decode(), re.MULTILINE) == values
