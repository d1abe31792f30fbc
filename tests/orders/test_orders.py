"""The rules of the one path for writes, through Mosquitto, judged by what the device heard."""

import asyncio
import signal
import time

import pytest

from bridge.simulation.up8514 import Up8514
from tests.rig.live import LiveSite, orders, quick_loader
from tests.rig.real import real_site
from tests.rig.view import code

LOAD, STOP = b"#03024040\r", b"#03010000\r"


@pytest.fixture
def loader(site):
    return site.simulators["loader"]


@pytest.fixture
async def site(broker):
    async with LiveSite(broker, loader=quick_loader()) as site:
        yield site


async def results(site, ids, device="loader"):
    await site.until(lambda: set(ids) <= {result["id"] for result in site.results(device)})
    return [result for each in ids for result in site.results(device, each)]


async def hold_the_wire(site, seconds):
    """Returns once a poll has gone out whose reply will take this long."""
    site.line.next_reply(to=b"#032", delay=seconds)
    await site.until(lambda: not site.line.scripted)


async def test_a_command_gives_its_state_then_one_result_and_an_event(site, loader):
    result = await site.order("loader/command/load", speed_1=0x25, speed_2=0xD3)
    assert result == {"id": "test-1", "ok": True, "data": {"activity": "loading"}}
    assert orders(loader) == [b"#030225D3\r"]
    messages = list(site.messages)
    shown = next(i for i, m in enumerate(messages) if b'"activity":"loading","stop' in m.payload)
    assert shown < next(i for i, m in enumerate(messages) if m.topic.endswith("/result"))
    (event,) = await site.until(lambda: site.events("loader", "command"))
    assert event["arguments"] == {"speed_1": 0x25, "speed_2": 0xD3}
    assert (event["name"], event["id"], event["ok"]) == ("load", "test-1", True)
    assert len(site.results("loader")) == 1


async def test_a_repeated_id_gets_its_first_result_and_does_not_run(site, loader):
    for _ in range(2):
        site.send("loader/command/load", {"id": "once"})
    await site.until(lambda: len(site.results("loader")) == 2)
    loader.press("stop")
    await site.shows("loader", activity="idle")
    await site.ask("loader/command/load", {"id": "once"})
    first, *repeats = site.results("loader")
    assert "repeated" not in first
    assert repeats == [first | {"repeated": True}] * 2
    assert code(await site.ask("loader/command/unload", {"id": "once"})) == "invalid"
    assert orders(loader) == [LOAD]


async def test_ids_outlive_a_kill_and_a_frozen_bridge_runs_nothing_stale(tmp_path, broker):
    loader, keys = quick_loader(motion_expiry=0.5, timeout=5)
    async with real_site(tmp_path, broker, loader=(loader, keys)) as site:
        site.bridge.process.send_signal(signal.SIGSTOP)
        site.send("loader/command/unload", {"id": "stale"})
        await asyncio.sleep(1.6)  # the length of the freeze: the expiry and a pulse
        site.bridge.process.send_signal(signal.SIGCONT)
        assert code((await results(site, ["stale"]))[0]) == "expired"

        site.line.next_reply(to=LOAD, drop=True)
        while not orders(loader):  # a busy machine may expire one
            site.send("loader/command/load", {"id": (cut := time.time_ns())})
            await site.until(lambda: orders(loader) or site.results("loader", cut))
        await site.bridge.stop(signal.SIGKILL)
        await site.until(lambda: not site.online("bridge"))
        loader.press("stop")
        await site.bridge.start()
        await site.until(lambda: site.online("bridge") and site.online("loader"))

        assert code(await site.ask("loader/command/load", {"id": cut})) == "unknown_outcome"
        assert code(await site.ask("loader/command/unload", {"id": "stale"})) == "expired"
        assert orders(loader) == [LOAD]


async def test_a_motion_that_cannot_reach_the_wire_in_time_expires(broker):
    loader, keys = quick_loader(motion_expiry=0.1, timeout=5)
    async with LiveSite(broker, loader=(loader, keys)) as site:
        await hold_the_wire(site, 0.6)
        assert code(await site.order("loader/command/load")) == "expired"
        polls = len(loader.heard)
        await site.until(lambda: len(loader.heard) > polls + 1)
        assert orders(loader) == []


async def test_an_offline_loader_saves_up_nothing_but_still_takes_stop(site, loader):
    loader.alive = False
    await site.until(lambda: not site.online("loader"))
    assert code(await site.order("loader/command/unload")) == "offline"
    loader.alive = True
    loader.press("load")
    assert code(await site.order("loader/command/stop")) == "ok"
    assert (orders(loader), loader.activity) == ([STOP], "idle")


async def test_the_status_decides_when_an_acknowledgement_is_lost(site, loader):
    site.line.next_reply(to=LOAD, drop=True)
    assert code(await site.order("loader/command/load")) == "ok"
    assert orders(loader) == [LOAD]


async def test_a_motion_that_cannot_be_confirmed_is_unknown_and_never_resent(site, loader):
    def last_word(frame):
        loader.alive = loader.alive and frame != LOAD
        return frame == LOAD

    site.line.next_reply(to=last_word, drop=True)
    assert code(await site.order("loader/command/load")) == "unknown_outcome"
    assert site.requests().count(LOAD) == 1
    assert loader.activity == "loading"


async def test_stop_is_taken_with_a_full_queue_goes_first_and_cancels_it(broker):
    loader, keys = quick_loader(timeout=5)
    async with LiveSite(broker, loader=(loader, keys)) as site:
        await hold_the_wire(site, 0.6)
        before = len(loader.heard)
        for number in range(20):
            site.send("loader/command/load", {"id": number})
        assert code(await site.order("loader/command/stop")) == "ok"
        assert list(map(code, await results(site, range(20)))) == ["cancelled"] * 16 + ["busy"] * 4
        assert loader.heard[before] == STOP
        assert orders(loader) == [STOP]


async def test_stop_is_taken_under_the_interlock_and_retried_until_confirmed(site, loader):
    await site.order("loader/command/load")
    assert code(await site.set("loader", "interlock", True)) == "ok"
    site.line.drop_next_request(STOP)
    site.line.drop_next_request(STOP)
    assert code(await site.order("loader/command/stop")) == "ok"
    assert site.requests().count(STOP) == 3
    assert (loader.activity, loader.interlock, loader.releases) == ("idle", True, 0)


async def test_a_setting_is_read_back_and_never_shown_before_it_holds(broker):
    tap = Up8514(5, time.time)
    async with LiveSite(broker, tap=tap) as site:
        assert await site.ask("tap/set/high_limit", "17") == {
            "id": None,
            "ok": True,
            "data": {"value": 17},
        }
        assert tap.high_limit == site.state("tap")["high_limit"] == 17
        site.line.drop_next_request(b"\x05\x06\x04\x06\x00\x12")
        assert code(await site.ask("tap/set/high_limit", "18")) == "not_applied"
        assert (tap.high_limit, tap.writes) == (17, 1)
        assert 18 not in site.history("tap", "high_limit")


INVALID = [
    ("command/load", {"speed_1": 0}, "speed_1 takes a whole number from 1 to 255, not 0"),
    ("command/load", {"speed_2": 256}, "from 1 to 255"),
    ("command/load", {"speed_1": 1.5}, "a whole number"),
    ("command/load", {"speed_1": True}, "a whole number"),
    ("command/load", {"speed_1": "40"}, "a whole number"),
    ("command/load", {"speed": 40}, "it takes speed_1, speed_2"),
    ("command/load", {"id": [1]}, "id takes"),
    ("command/lode", {}, "there are: load, unload, oscillate, stop"),
    ("tank_1/command/load", {}, "not to one of its parts"),
    ("set/interlock", "maybe", "true or false"),
    ("set/interlock", {"value": 0}, "true or false"),
    ("set/interlock", {"valeu": False}, "send a bare value"),
    ("set/interlock", b"", "empty"),
    ("set/baudrate", "1200", "one of 2400, 4800, 9600"),
    ("set/activity", "loading", "no writable key 'activity'; there are: speed_1"),
    ("command/load", b"PRESS", "not JSON"),
    ("command/load", b"[]", "a JSON object"),
    ("command/load", b"\xff\xfe{}", "not UTF-8"),
    ("command/load", b'{"speed_1": NaN}', "no finite number"),
    ("command/load", b'{"speed_1": 1e999}', "no finite number"),
    ("command/load", b'{"speed_1": 1, "speed_1": 2}', "twice"),
    ("command/load", b'{"speed_1": ' + b"9" * 5000 + b"}", "digits"),
    ("command/load", b'{"\\ud800": "\\udfff", "id": "\\ud800"}', "no argument"),
    ("command/load", b'{"a":' * 20 + b"1" + b"}" * 20, "nested"),
    ("command/load", b"[" * 30_000 + b"]" * 30_000, "nested"),
    ("command/load", b"{}" + b" " * 65_535, "the limit is 65536"),
]


async def test_a_wrong_order_is_invalid_names_what_is_allowed_and_writes_nothing(site, loader):
    for path, body, words in INVALID:
        result = await site.ask(f"loader/{path}", body)
        assert code(result) == "invalid", (path, result)
        assert words in result["error"]["message"]
    assert "there are: loader" in (await site.ask("laoder/command/load"))["error"]["message"]
    await site.until(lambda: len(site.events("loader", "command")) == len(INVALID))
    assert loader.writes == 0
    assert code(await site.ask("loader/command/load", b"\xef\xbb\xbf {}\r\n")) == "ok"


async def test_access_forbids_what_lies_above_it(broker):
    tap, (loader, keys) = Up8514(5, time.time), quick_loader(access="read")
    async with LiveSite(broker, loader=(loader, keys), tap=tap) as site:
        for path, body in [
            ("loader/command/load", b""),
            ("loader/command/stop", b""),
            ("loader/set/interlock", b"true"),
            ("loader/set/speed_1", b"9"),
            ("tap/set/address", b"9"),
        ]:
            assert code(result := await site.ask(path, body)) == "forbidden"
        assert "needs `access: service`, and tap has `control`" in result["error"]["message"]
        assert (loader.writes, tap.writes, loader.interlock) == (0, 0, False)


async def test_a_result_also_goes_to_the_response_topic_with_its_correlation_data(site):
    site.send("loader/command/stop", response_topic="app/result", correlation=b"\x00\xff")
    await site.until(lambda: "app/result" in site.latest)
    copies = [message for message in site.messages if message.topic.endswith("/result")]
    assert [message.topic for message in copies] == ["rs485/loader/result", "app/result"]
    assert {(message.payload, message.correlation) for message in copies} == {
        (b'{"id":null,"ok":true,"data":{"activity":"idle"}}', b"\x00\xff")
    }


async def test_a_result_never_lands_on_a_command_topic_or_a_bridges_own(site, loader):
    topics = [
        "rs485/loader/command/load",
        "rs485/loader/set/interlock",
        "plant/east/tanks/tank_1/set/name",
        "zigbee2mqtt/pump/set",
        "rs485/loader/state",
        "east/loader/availability",
        "rs485/bridge/claim",
        "rs485/tanks/result",
        "homeassistant/device/x/config",
        "$SYS/x",
    ]
    for topic in topics:
        assert code(await site.ask("loader/set/speed_1", "9", response_topic=topic)) == "ok"
    await site.settle()
    answered = {message.topic for message in site.messages if b'"data":' in message.payload}
    assert answered == {"rs485/loader/result"}
    assert loader.writes == 0


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_a_flood_is_answered_busy_while_polls_go_on_and_stop_is_taken(broker, version):
    tap, (loader, keys) = Up8514(5, time.time), quick_loader()
    devices = {"loader": (loader, keys), "tap": (tap, {"interval": 0.1})}
    async with LiveSite(broker, {"version": version}, **devices) as site:
        await site.order("loader/command/load")
        tap.position = 12
        for number in range(400):
            site.send("loader/command/unload", {"id": number})
        site.send("loader/command/stop", {"id": "stop"})
        await site.shows("tap", position=12)
        await site.until(lambda: sum(m.topic.endswith("/result") for m in site.messages) == 402)
        codes = {result["id"]: code(result) for result in site.results("loader")}
        assert codes.pop("stop") == codes.pop("test-1") == "ok"
        assert set(codes.values()) <= {"busy", "cancelled", "refused"}
        assert "busy" in codes.values() or version == "3.1.1"  # where the stop overtakes them all
        assert orders(loader) == [LOAD, STOP]
