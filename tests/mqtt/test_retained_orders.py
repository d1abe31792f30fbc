"""A retained order never moves or releases, nor does one sent while the bridge was away."""

import pytest

from tests.rig.live import LiveSite, amqtt, orders, quick_loader
from tests.rig.view import code

LOAD, STOP = b"#03024040\r", b"#03010000\r"


@pytest.fixture(params=["5", "3.1.1"])
async def site(request, broker):
    async with LiveSite(broker, {"version": request.param}, loader=quick_loader()) as site:
        assert site.broker.sessions[0].modern == (request.param == "5")
        yield site


def heard(site):
    return orders(site.simulators["loader"])


async def a_plain_load_is_the_first_to_run(site):
    await site.settle()
    assert heard(site) == []
    assert code(await site.order("loader/command/load")) == "ok"
    assert heard(site) == [LOAD]


async def retain_and_clear(site):
    result = await site.ask("loader/command/load", b"{}", retain=True)
    assert code(result) == "invalid"
    assert "retained" in result["error"]["message"]
    await site.put("loader/command/load", retain=True)


async def test_an_order_retained_or_sent_before_the_start_never_runs(site):
    await site.stop()
    await site.put("loader/command/load", b"{}", retain=True)
    await site.put("loader/set/interlock", b"true", retain=True)
    await site.put("loader/command/unload", b"{}")
    await site.start()
    await a_plain_load_is_the_first_to_run(site)
    assert not site.simulators["loader"].interlock


async def test_an_order_retained_or_sent_during_a_lost_connection_never_runs(site):
    await site.cut()
    await site.put("loader/command/load", b"{}", retain=True)
    await site.put("loader/command/unload", b"{}")
    await site.mend()
    await site.put("loader/command/load", retain=True)
    await a_plain_load_is_the_first_to_run(site)


async def test_a_live_retained_order_is_invalid_and_clearing_it_runs_nothing(site):
    await retain_and_clear(site)
    await site.settle()
    assert heard(site) == []
    assert [event["error"]["code"] for event in await journal(site)] == ["invalid"]
    assert code(await site.ask("loader/command/load")) == "ok"
    assert heard(site) == [LOAD]


async def journal(site):
    return (await site.order("loader/command/read_events", type="command"))["data"]["events"]


async def test_retained_orders_that_are_replaced_or_cleared_at_once_never_run(site):
    for bodies in ([b"{}", b""], [b'{"id":1}', b'{"id":2}', b""], [b"{}", b"", b"{}", b""]):
        for body in bodies:
            site.send("loader/command/load", body, retain=True)
        await site.settle()
    await a_plain_load_is_the_first_to_run(site)


async def test_a_refused_retained_order_runs_when_sent_plainly_with_its_id(site):
    assert code(await site.ask("loader/command/load", {"id": 7}, retain=True)) == "invalid"
    await site.put("loader/command/load", retain=True)
    await site.settle()
    assert code(await site.ask("loader/command/load", {"id": 7})) == "ok"
    assert heard(site) == [LOAD]


async def test_a_new_stop_runs_with_the_retain_flag_and_its_retained_copy_never_does(site):
    assert code(await site.ask("loader/command/stop", b"{}", retain=True)) == "ok"
    await site.settle()
    await site.cut()
    await site.mend()
    await site.restart()
    await site.settle()
    assert heard(site) == [STOP]
    assert code(await site.ask("loader/command/stop", b"{}")) == "ok"
    assert code(await site.ask("loader/command/stop", retain=True)) == "ok"
    assert heard(site) == [STOP] * 3


async def test_a_retained_engage_runs_and_does_not_block_the_next_release(site):
    loader = site.simulators["loader"]
    assert code(await site.ask("loader/set/interlock", b"true", retain=True)) == "ok"
    assert loader.interlock
    await site.settle()
    assert code(await site.ask("loader/set/interlock", b"false")) == "ok"
    assert not loader.interlock


async def test_the_bridge_falls_back_to_amqtt_and_runs_nothing_retained_there(tmp_path):
    async with amqtt(tmp_path) as server, LiveSite(server, loader=quick_loader()) as site:
        assert not site.broker.sessions[0].modern
        await site.stop()
        await site.put("loader/command/unload", b"{}", retain=True)
        await site.start()
        await site.put("loader/command/unload", retain=True)
        await retain_and_clear(site)
        for body in (b'{"id":1}', b'{"id":2}', b""):
            site.send("loader/command/load", body, retain=True)
        await a_plain_load_is_the_first_to_run(site)
