"""Following a device to a new address, baud rate, parity or protocol."""

import asyncio
import re
import time
from functools import partial

import pytest

from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.serve import serve_pty
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.real import real_site
from tests.rig.site import Site, virtual
from tests.rig.view import code

SERVICE = {"access": "service", "interval": 2}
CABLES = {"cables": {1: [18.5]}}
MOVES = [
    (Buz, {}, "address", 9),
    (Buz, {"firmware": 3, "trailing_space": False}, "baudrate", 19200),
    (Bar, {}, "address", 9),
    (Bar, {}, "baudrate", 19200),
    (Ukt12, CABLES, "address", 9),
    (Ukt12, CABLES, "protocol", "kontakt1"),
    (Ukt12, CABLES | {"protocol": "kontakt1"}, "address", 9),
    (Ukt12, CABLES | {"protocol": "kontakt1"}, "protocol", "modbus"),
    (Up8514, {}, "address", 9),
    (Up8514, {}, "baudrate", 4800),
    (Up8514, {}, "parity", "even"),
    (Up8514, {"protocol": "elektropribor"}, "address", 300),
    (Up8514, {"protocol": "elektropribor"}, "baudrate", 4800),
]
every_move = pytest.mark.parametrize(("model", "options", "key", "value"), MOVES)


def actual(device, key):
    return getattr(device.framing if key in ("baudrate", "parity") else device, key)


async def is_followed(site, key, value):
    await site.until(lambda: site.online("it") and str(site.state("it")[key]) == str(value))
    device, events = site.simulators["it"], len(site.events("it", "offline"))
    device.heard.clear()
    await asyncio.sleep(12)
    assert actual(device, key) == value
    assert device.heard
    assert len(site.events("it", "offline")) == events


@every_move
@virtual
async def test_a_moved_device_is_followed_until_the_configuration_catches_up(
    model, options, key, value, caplog
):
    async with Site(it=(model(3, wall_clock(), **options), SERVICE)) as site:
        notice = (await site.set("it", key, value))["data"]["notice"]
        named = re.fullmatch(rf".*write `{key}: {value}` in .*config.yaml, .*line (\d+)", notice)
        line = (site.folder / "config.yaml").read_text().splitlines()[int(named[1]) - 1]
        assert line.split(":")[0].strip() == (key if key in site.devices["it"] else "it")
        await is_followed(site, key, value)

        await site.kill()
        caplog.clear()
        await site.start()
        assert notice in caplog.text
        await is_followed(site, key, value)

        site.devices["it"][key] = value
        caplog.clear()
        await site.restart()
        assert "follows" not in caplog.text
        assert site.events("it", "offline") == []


@every_move
@virtual
async def test_a_kill_just_after_the_order_does_not_lose_the_device(model, options, key, value):
    device = model(3, wall_clock(), **options)
    async with Site(it=(device, SERVICE)) as site:
        site.send(f"it/set/{key}", {"value": value})
        await site.until(lambda: actual(device, key) == value)
        await site.kill()
        assert site.results("it") == []
        await site.start()
        await is_followed(site, key, value)


@pytest.mark.parametrize(
    ("key", "value", "frame"),
    [("address", 2, b"%0102000600\r"), ("baudrate", 19200, b"%0101000700\r")],
)
@virtual
async def test_a_loader_gets_the_manuals_order_once_and_a_lost_reply_does_no_harm(
    key, value, frame
):
    loader = Buz(1, wall_clock())
    async with Site(it=(loader, SERVICE)) as site:
        site.line.drop_next_request(b"%")
        assert code(await site.set("it", key, value)) == "not_applied"
        site.line.next_reply(to=b"%", drop=True)
        assert code(await site.set("it", key, value)) == "ok"
        assert [request for request in site.requests() if request[:1] == b"%"] == [frame] * 2
        assert loader.releases == 0


@virtual
async def test_a_device_that_falls_silent_is_sought_in_both_places():
    loader = Buz(3, wall_clock())
    async with Site(it=(loader, SERVICE)) as site:
        site.line.next_reply(to=lambda f: f[:1] == b"%" and not loader.fall_silent(60), drop=True)
        assert code(await site.set("it", "address", 9)) == "unknown_outcome"
        await asyncio.sleep(100)
        await is_followed(site, "address", 9)


@virtual
async def test_a_move_that_never_happened_does_not_lead_to_another_loader_later():
    loader, stranger = Buz(3, wall_clock()), Buz(9, wall_clock())
    async with Site(it=(loader, SERVICE)) as site:
        site.line.drop_next_request(b"%")
        site.send("it/set/address", "9")
        await site.until(lambda: not site.line.scripted)
        await site.kill()
        await site.start()
        site.line.devices.append(stranger)
        loader.alive = False
        await asyncio.sleep(120)
        assert (site.online("it"), list(stranger.heard)) == (False, [])


@virtual
async def test_no_two_devices_end_up_at_one_address():
    east, west, stranger = (Buz(address, wall_clock()) for address in (3, 4, 5))
    async with Site(east=(east, SERVICE), west=(west, SERVICE)) as site:
        site.line.devices.append(stranger)
        site.line.next_reply(to=b"$05", drop=True)
        assert code(await site.set("east", "address", 4)) == "invalid"
        assert code(await site.set("east", "address", 5)) == "refused"
        results = await asyncio.gather(*(site.set(each, "address", 9) for each in ("east", "west")))
        assert list(map(code, results)) == ["ok", "invalid"]
        assert (east.address, west.address, east.writes + west.writes) == (9, 4, 1)


@pytest.mark.parametrize(
    ("model", "options", "key", "value"),
    [
        (Buz, {}, "baudrate", 19200),
        (Ukt12, CABLES, "protocol", "kontakt1"),
        (Ukt12, CABLES | {"protocol": "kontakt1"}, "protocol", "modbus"),
    ],
)
@virtual
async def test_the_framing_is_not_changed_behind_a_gateway_that_cannot_follow(
    model, options, key, value
):
    device = model(3, wall_clock(), **options)
    site = Site(it=(device, SERVICE))
    site.settings["lines"]["yard"]["port"] = port = "socket://127.0.0.1:4001"
    site.lines[port] = site.line
    async with site:
        result = await site.set("it", key, value)
        assert (code(result), device.writes) == ("refused", 0)
        assert "rfc2217://" in result["error"]["message"]


@pytest.mark.parametrize(
    ("protocol", "wanted", "parity"),
    [("modbus", "kontakt1", "mark and space"), ("kontakt1", "modbus", "even")],
)
async def test_the_protocol_is_not_changed_on_a_port_that_lacks_its_parity(
    tmp_path, broker, protocol, wanted, parity
):
    unit = Ukt12(3, time.time, protocol=protocol, **CABLES)
    pty = partial(serve_pty, link=tmp_path / "tty")
    async with real_site(tmp_path, broker, pty, it=(unit, SERVICE | {"pacing": False})) as site:
        result = await site.set("it", "protocol", wanted)
        assert (code(result), unit.writes) == ("refused", 0)
        assert f"no {parity} parity" in result["error"]["message"]


@pytest.mark.parametrize("enabled", [True, False])
@virtual
async def test_an_address_is_not_broadcast_beside_another_kind_of_modbus_device(enabled):
    unit, tanks = Ukt12(3, wall_clock(), **CABLES), Buk01(1, wall_clock())
    tanks.alive = enabled
    async with Site(it=(unit, SERVICE), tanks=(tanks, {"enabled": enabled})) as site:
        result = await site.set("it", "address", 9)
        assert (code(result), unit.address) == ("refused", 3)
        assert "tanks" in result["error"]["message"]
        assert not [frame for frame in site.requests() if frame[0] == 0]


@pytest.mark.parametrize(("protocol", "other"), [("modbus", Ukt12), ("kontakt1", Buk01)])
@virtual
async def test_an_address_is_set_where_no_bystander_would_obey(protocol, other):
    unit, neighbour = Ukt12(3, wall_clock(), protocol=protocol, **CABLES), other(1, wall_clock())
    async with Site(it=(unit, SERVICE), other=neighbour) as site:
        assert code(await site.set("it", "address", 9)) == "ok"
        assert (unit.address, neighbour.address) == (9, 1)
        # Kontakt-1's echo has the number of a Modbus write, so it must not search for a free place.
        first = next(frame for frame in site.requests() if frame[0] == 9)
        assert first[1] != 16
