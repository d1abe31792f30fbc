"""Who may connect, the limits of a connection, and a master that is not ours."""

import asyncio
import socket
import time

import pytest

from bridge.cli.broker import LOOPBACK
from bridge.share import server
from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.live import LiveSite
from tests.rig.site import virtual
from tests.share.clients import Client, frame, read, shared, shared_site

POSITION = frame(0x1234, 5, read(0, 2))


def plain_site(**share):
    return shared_site(share, tap=Up8514(5, wall_clock()))


@virtual
async def test_requests_are_found_however_the_stream_is_cut():
    async with plain_site() as site:
        client = Client(site)
        for byte in POSITION:
            client.connection.data_received(bytes([byte]))
        client.connection.data_received(frame(1, 5, read(0, 2)) + frame(2, 5, read(0, 2)) + b"\0")
        await asyncio.sleep(1)
        seven = bytes.fromhex("05 03 04 40e0 0000")
        assert client.replies == {0x1234: seven, 1: seven, 2: seven}


@pytest.mark.parametrize(
    ("pdu", "exception"),
    [
        ("03 0000 0000", 3),
        ("03 0000 007e", 3),
        ("03 0000", 3),
        ("03 0000 0001 00", 3),
        ("01 0000 07d1", 3),
        ("03 ffff 0002", 2),
        ("05 0000 0001", 3),
        ("10 0000 0002 02 0001", 3),
        ("10 0000 0000 00", 3),
        ("2b 0d 00 00", 3),
        ("41", 1),
    ],
)
@virtual
async def test_a_malformed_request_gets_an_exception_and_stays_off_the_wire(pdu, exception):
    async with plain_site(writes=[7]) as site:
        pdu = bytes.fromhex(pdu)
        assert await Client(site).ask(7, pdu) == bytes([pdu[0] | 0x80, exception])
        assert not any(request[0] == 7 for request in site.requests())


@pytest.mark.parametrize("data", [b"GET / HTTP/1.1", "0001 0000 00ff 05", "0001 0000 0001 05"])
@virtual
async def test_what_is_not_modbus_tcp_ends_the_connection_at_its_header(data, caplog):
    async with plain_site() as site:
        client = Client(site)
        client.connection.data_received(bytes.fromhex(data) if isinstance(data, str) else data)
        assert client.closed
    assert "127.0.0.1 is cut off, as it does not speak Modbus TCP" in caplog.text


@virtual
async def test_only_the_allowed_addresses_connect(caplog):
    async with plain_site(allow=["192.0.2.0/24"]) as site:
        peers = ("192.0.2.9", "198.51.100.1", "198.51.100.1", LOOPBACK)
        assert [Client(site, peer).closed for peer in peers] == [False, True, True, True]
    assert caplog.text.count("198.51.100.1 is refused, as `allow` does not list it") == 1


@virtual
async def test_a_seventeenth_client_is_refused_until_an_idle_one_is_cut_off():
    async with plain_site() as site:
        busy, *idle = [Client(site) for _ in range(16)]
        assert Client(site).closed
        for _ in range(4):
            idle[0].connection.data_received(b"\0")  # which is no request
            await asyncio.sleep(80)
            await busy.ask(5, read(0, 2))
        assert [client.closed for client in (busy, *idle)] == [False] + [True] * 15
        assert not Client(site).closed


@virtual
async def test_a_client_that_takes_no_replies_is_cut_off():
    async with plain_site() as site:
        client = Client(site)
        client.unsent = 70_000
        await client.ask(5, read(0, 2))
        assert client.closed


async def mbpoll(site, *words, values=()):
    port = site.settings["lines"]["yard"]["share"]["bind"].split(":")[1]
    options = ["-m", "tcp", "-p", port, "-0", "-1", "-o", "10", *words, LOOPBACK, *values]
    process = await asyncio.create_subprocess_exec(
        "mbpoll", *options, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT
    )
    return (await process.communicate())[0].decode()


async def test_mbpoll_reads_and_writes_through_the_bridge_also_after_a_reload(broker):
    tap = Up8514(5, time.time)
    async with shared(LiveSite(broker, tap=(tap, {"timeout": 2}))) as site:
        assert "[0]: \t7\n" in await mbpoll(site, "-a", "5", "-r", "0", "-t", "4:float", "-B")
        assert "Illegal function" in await mbpoll(site, "-a", "5", "-r", "1030", values=["17"])
        assert "Target device failed to respond" in await mbpoll(site, "-a", "9", "-r", "0")
        site.settings["lines"]["yard"]["share"]["writes"] = [5]
        await site.daemon.reload(site.config)
        await site.order("tap/command/read_registers", address=1030)
        assert "Written 1" in await mbpoll(site, "-a", "5", "-r", "1030", values=["17"])
        await site.shows("tap", high_limit=17)


async def test_a_port_that_is_taken_is_named_and_served_once_it_is_free(
    broker, caplog, monkeypatch
):
    monkeypatch.setattr(server, "BIND_RETRY", 0.05)
    with socket.create_server((LOOPBACK, 0)) as other:
        bind = f"{LOOPBACK}:{other.getsockname()[1]}"
        async with shared(LiveSite(broker, tap=Up8514(5, time.time)), bind=bind) as site:
            assert f"cannot listen at {bind}" in caplog.text
            other.close()
            with caplog.at_level("INFO"):
                await site.until(lambda: f"shared over Modbus TCP at {bind}" in caplog.text)
            assert "[1030]" in await mbpoll(site, "-a", "5", "-r", "1030")
