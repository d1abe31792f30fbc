import asyncio
import time
from contextlib import asynccontextmanager, closing
from pathlib import Path

import pytest

from bridge.cli.broker import LOOPBACK
from bridge.config.load import ConfigError, loads
from bridge.daemon import Daemon
from bridge.simulation.clock import wall_clock
from bridge.simulation.serve import serve_modbus_tcp
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.line.network import over_modbus_tcp
from tests.line.ports import SEVEN, indicator_line, running
from tests.line.yard import diagnoses, health
from tests.rig.broker import MemoryBroker
from tests.rig.site import Site, virtual
from tests.rig.view import View, code


@asynccontextmanager
async def scripted(answer):
    """A server that sends what `answer` makes of each request's transaction id, byte by byte."""

    async def serve(reader, writer):
        with closing(writer):
            while request := await reader.read(12):
                assert request[2:] == bytes.fromhex("0000 0006 05 03 0000 0002")
                for byte in answer(int.from_bytes(request[:2])):
                    writer.write(bytes([byte]))
                    await asyncio.sleep(0)

    with closing(await asyncio.start_server(serve, LOOPBACK, 0)) as server:
        yield f"modbus-tcp://{LOOPBACK}:{server.sockets[0].getsockname()[1]}"


def reply(transaction, rest):
    body = bytes.fromhex(rest)
    return transaction.to_bytes(2) + bytes([0, 0, 0, len(body)]) + body


async def test_replies_of_other_transactions_and_units_are_dropped():
    def answer(number):
        strays = reply(number + 1, "05 03 04 4100 0000") + reply(number, "06 03 04 4110 0000")
        return strays + reply(number, "05 03 04 40e0 0000") + reply(number, "05 03 04 4120 0000")

    async with scripted(answer) as port, running(port) as bench:
        assert [await bench.position() for _ in range(3)] == [SEVEN] * 3
        assert (bench.line.health.values["errors"], bench.diagnosis) == (0, "ok")


@pytest.mark.parametrize("exception", ["0a", "0b"])
async def test_a_gateways_exception_is_a_missed_reply_and_no_refusal(exception):
    def answer(number):
        return reply(number, f"05 83 {exception}" if number < 3 else "05 03 04 40e0 0000")

    async with scripted(answer) as port, running(port) as bench:
        assert await bench.position() == SEVEN
        assert bench.line.health.values["errors"] == 2


async def test_a_dead_unit_that_holds_up_the_gateway_takes_no_other_offline(tmp_path):
    line, broker = indicator_line(), MemoryBroker()
    view = View(broker.publish)
    broker.observers.append(view.see)
    line.devices.append(dead := Up8514(6, time.time))
    dead.alive = False
    async with serve_modbus_tcp(line, timeout=0.8) as port:
        devices = "{dead: {model: up8514, address: 6}, tap: {model: up8514, address: 5}}"
        source = f"lines: {{yard: {{port: '{port}', devices: {devices}}}}}"
        async with Daemon(loads(source, tmp_path / "config.yaml"), connector=broker.connect):
            await view.shows("tap", position=7)
            [outage] = await view.until(lambda: view.events("dead", "offline"))
            assert code(await view.set("tap", "brightness", 3)) == "ok"
    assert "does not answer the gateway" in str(outage)
    assert (view.events("tap", "offline"), line.devices[0].writes) == ([], 1)


@pytest.mark.parametrize(
    "keys",
    ["buz", "bar", "ukt12, protocol: kontakt1", "up8514, protocol: elektropribor"],
)
def test_a_protocol_that_cannot_pass_is_refused(keys):
    source = "lines:\n yard:\n  port: modbus-tcp://gate:502\n  devices:\n"
    source += f"   one: {{address: 3, model: {keys}}}"
    with pytest.raises(ConfigError, match=r"5: `one` speaks \w+, which cannot pass modbus-tcp://"):
        loads(source, Path("site.yaml"))


@virtual
async def test_a_gateways_word_on_a_broadcast_is_no_second_client():
    site = Site(silo=(Ukt12(4, wall_clock()), {"access": "service"}))
    over_modbus_tcp(site, timeout=0.3)
    async with site:
        await asyncio.sleep(10)
        assert code(await site.set("silo", "address", 9)) == "ok"
        assert diagnoses(site) == ["ok"]


@pytest.mark.parametrize("scheme", ["socket", "modbus-tcp"])
@virtual
async def test_a_write_that_opens_a_new_connection_is_acknowledged(scheme):
    """The acknowledgement of function 6 equals its request, and so could pass for an echo."""
    site = Site(tap=(Up8514(5, wall_clock()), {"interval": 60}))
    if scheme == "modbus-tcp":
        over_modbus_tcp(site, idle=10)
    async with site:
        await asyncio.sleep(30)
        if scheme == "socket":
            site.line.ports[0].lose()
        assert code(await site.set("tap", "brightness", 3)) == "ok"
        assert ((await health(site))["errors"], site.events("tap", "offline")) == (0, [])
