"""A long reply that comes in pieces wakes the bridge for its first and its last."""

import time
from contextlib import asynccontextmanager

import pytest

from bridge.line.transceiver import Transceiver
from bridge.model import Framing, Link
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_pty, serve_tcp
from bridge.simulation.ukt12 import Ukt12
from tests.line.ports import running

READ = modbus.read(4, Registers(15, 120))
WORDS = [5 * 16] * 120

pytestmark = pytest.mark.parametrize("serve", [serve_tcp, serve_pty])


@asynccontextmanager
async def silo_behind(serve, monkeypatch, baudrate=9600):
    """Yields the line, a read of 245 bytes, and the sizes in which bytes are delivered."""
    cables = {n: [5.0] * 30 for n in range(1, 5)}
    line = VirtualLine([Ukt12(4, time.time, cables=cables, framing=Framing(baudrate))], chunk=16)
    pieces, received = [], Transceiver.received
    monkeypatch.setattr(
        Transceiver, "received", lambda self, data: (pieces.append(len(data)), received(self, data))
    )
    async with serve(line) as port, running(port) as bench:
        yield line, lambda: bench.ask(READ, Link("modbus", 4, Framing())), pieces


async def test_most_of_a_reply_is_delivered_at_once(serve, monkeypatch):
    async with silo_behind(serve, monkeypatch) as (_, read, pieces):
        for _ in range(3):
            assert await read() == WORDS
    assert max(pieces) > 128


async def test_a_reply_that_breaks_off_leaves_nothing_for_the_next(serve, monkeypatch):
    async with silo_behind(serve, monkeypatch) as (line, read, pieces):
        silo, hear = line.devices[0], line.devices[0].hear

        def break_off(frame):
            silo.hear = hear
            return hear(frame)[:100]

        silo.hear = break_off
        assert await read() == WORDS
    assert (sum(pieces), line.exchanges) == (100 + 245, 2)


async def test_a_wire_that_is_faster_than_its_configuration_is_read(serve, monkeypatch):
    async with silo_behind(serve, monkeypatch, 115200) as (line, read, _):
        assert (await read(), line.exchanges) == (WORDS, 1)
