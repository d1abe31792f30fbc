"""`stop` and engaging the interlock are taken in any form, at any time."""

import asyncio
import json

import pytest

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.live import orders
from tests.rig.site import Site, virtual
from tests.rig.view import code

STOP = b"#03010000\r"
both_protocols = pytest.mark.parametrize("modern", [True, False], ids=["5", "3.1.1"])
both_firmwares = pytest.mark.parametrize("firmware", [3, 5])


def plant(modern=True, firmware=5, **others):
    loader = Buz(3, wall_clock(), firmware=firmware, stage_time=600)
    return loader, Site(modern=modern, loader=(loader, {"interlock": False}), **others)


@both_protocols
@virtual
async def test_every_message_on_the_stop_topic_stops_the_loader(modern):
    loader, site = plant(modern)
    bodies = [b"", b"1", b"true", b"PRESS", b"\xff", b"[" * 70_000, {"speed_1": 40}, {"id": [1]}]
    bodies += [{"id": "panel"}] * 2
    async with site:
        for retain in (False, True):
            for body in bodies:
                loader.press("load")
                result = await site.ask("loader/command/stop", body, retain=retain)
                assert (result["data"], loader.activity) == ({"activity": "idle"}, "idle"), body
                assert "repeated" not in result
        assert orders(loader) == [STOP] * 2 * len(bodies)


@virtual
async def test_a_stop_below_a_part_stops_too():
    loader, site = plant()
    async with site:
        loader.press("load")
        assert code(await site.ask("loader/loader_1/command/stop")) == "ok"
        assert loader.activity == "idle"


@virtual
async def test_a_stop_that_comes_while_another_is_being_confirmed_gets_a_frame_of_its_own():
    loader, site = plant()
    async with site:
        site.send("loader/command/stop", {"id": 1})
        await site.until(lambda: orders(loader), within=1)
        for number in (2, 3):
            site.send("loader/command/stop", {"id": number})
        await site.until(lambda: len(site.results("loader")) == 3)
        assert orders(loader) == [STOP] * 2


@virtual
async def test_a_stop_does_not_wait_for_the_confirmation_of_an_earlier_one():
    loader, site = plant()
    site.devices["loader"]["timeout"] = 0.5
    async with site:
        site.send("loader/command/stop")
        await site.until(lambda: orders(loader), within=1)
        loader.spoil(b"#032", "unanswered")
        await asyncio.sleep(0.1)
        site.send("loader/command/stop")
        await site.until(lambda: len(orders(loader)) == 2, within=0.6)


@virtual
async def test_stops_that_keep_coming_for_a_silent_loader_each_get_a_result():
    loader, site = plant()
    async with site:
        loader.alive = False
        for _ in range(10):
            site.send("loader/command/stop")
            await asyncio.sleep(1)
        assert 5 <= len(site.results("loader")) <= 7
        await site.until(lambda: len(site.results("loader")) == 10, within=7)
        assert {code(result) for result in site.results("loader")} == {"unknown_outcome"}


@virtual
async def test_a_flood_of_stops_leaves_the_other_devices_polled():
    loader, site = plant(tap=(tap := Up8514(5, wall_clock())))
    async with site:
        tap.position = 8
        for _ in range(1000):
            site.send("loader/command/stop")
            await asyncio.sleep(0.005)
        assert site.state("tap")["position"] == 8
        await site.until(lambda: len(site.results("loader")) == 1000)
        assert len(orders(loader)) < 200


@virtual
async def test_under_3_1_1_a_motion_never_runs_after_the_stop_that_followed_it():
    loader, site = plant(modern=False)
    async with site:
        site.send("loader/command/load", {"id": "load"})
        assert code(await site.order("loader/command/stop")) == "ok"
        await asyncio.sleep(10)
        assert code(site.results("loader", "load")[0]) == "cancelled"
        assert orders(loader) == [STOP]


@virtual
async def test_a_motion_waits_until_the_stop_before_it_is_confirmed():
    loader, site = plant()
    async with site:
        for _ in range(8):
            site.line.drop_next_request(STOP)
        loader.place(loaded=True)
        loader.press("oscillate")
        site.send("loader/command/stop")
        assert code(await site.order("loader/command/unload")) == "ok"
        await asyncio.sleep(10)
        assert (orders(loader), loader.activity) == ([STOP, b"#03034040\r"], "unloading")
        assert code(site.results("loader")[0]) == "ok"


@virtual
async def test_a_stop_runs_while_a_reload_waits_for_another_devices_write():
    tanks = Buk01(1, wall_clock())
    tanks.add_tank(1, "ДТ-1", level=1000, table=[(0, 0.0), (5000, 500.0)])
    loader, site = plant(tanks=tanks)
    async with site:
        await asyncio.sleep(20)
        site.line.next_reply(to=lambda frame: frame[1] in (6, 16), drop=True)
        site.send("tanks/tank_1/set/setpoint_1", b"1234")
        await site.until(lambda: not site.line.scripted)
        loader.press("load")
        site.devices["tanks"]["name"] = "Renamed"
        reloading = asyncio.create_task(site.daemon.reload(site.config))
        await asyncio.sleep(0.01)
        assert code(await site.order("loader/command/load")) == "cancelled"
        assert code(await site.order("loader/command/stop")) == "ok"
        assert loader.activity == "idle"
        await reloading


def edit_line(site):
    site.devices["loader"]["name"] = "Renamed"


def edit_id(site):
    site.devices["other"] = site.devices.pop("loader") | {"former_id": "loader"}


def edit_broker(site):
    site.settings["homeassistant"] = {"discovery": "never"}


@pytest.mark.parametrize("edit", [edit_line, edit_id, edit_broker])
@pytest.mark.parametrize("order", [("command/stop", b""), ("set/interlock", b"true")], ids=str)
@virtual
async def test_no_moment_of_a_reload_loses_a_protective_order(edit, order):
    for turns in (0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 0.0005, 0.0015, 0.0025, 0.0035):
        loader, site = plant()
        async with site:
            loader.press("load")
            edit(site)
            reloading = asyncio.create_task(site.daemon.reload(site.config))
            for pause in [0] * turns if isinstance(turns, int) else [turns]:
                await asyncio.sleep(pause)
            assert code(await site.ask(f"loader/{order[0]}", order[1], within=5)) == "ok"
            assert loader.interlock if order[1] else loader.activity == "idle"
            await reloading


@virtual
async def test_a_stop_that_a_reload_cuts_short_is_sent_again_on_the_new_line():
    loader, site = plant()
    async with site:
        loader.press("load")
        loader.fall_silent(4)
        site.send("loader/command/stop")
        await asyncio.sleep(0.01)
        edit_line(site)
        await site.daemon.reload(site.config)
        await site.until(lambda: site.results("loader"))
        assert ([*map(code, site.results("loader"))], loader.activity) == (["ok"], "idle")


@virtual
async def test_a_stop_that_the_bridges_end_cuts_short_says_so():
    loader, site = plant()
    async with site:
        loader.alive = False
        site.send("loader/command/stop")
        await asyncio.sleep(0.01)
        await site.stop()
        assert [*map(code, site.results("loader"))] == ["unknown_outcome"]


@both_protocols
@both_firmwares
@virtual
async def test_engaging_runs_however_it_is_written(modern, firmware):
    loader, site = plant(modern, firmware)
    bodies = [b"ON", b"1", {"value": 1}, {"value": "true"}, {"value": True, "id": [1], "x": 2}]
    async with site:
        for body in [*bodies, *[{"value": True, "id": "same"}] * 2]:
            assert code(await site.set("loader", "interlock", False)) == "ok"
            assert code(await site.ask("loader/set/interlock", body)) == "ok", body
            assert site.state("loader")["interlock"] is True
            assert loader.interlock == (firmware == 5)


@both_firmwares
@virtual
async def test_a_switch_with_one_id_can_engage_and_is_never_told_a_false_ok(firmware):
    _, site = plant(firmware=firmware)
    async with site:
        for value, outcome in ((False, "ok"), (True, "ok"), (False, "invalid"), (True, "ok")):
            result = await site.ask("loader/set/interlock", {"id": "sw", "value": value})
            assert code(result) == outcome
        assert site.history("loader", "interlock") == [False, True]


@virtual
async def test_an_engage_for_a_silent_loader_holds_when_it_returns():
    loader, site = plant()
    async with site:
        loader.alive = False
        await site.until(lambda: not site.online("loader"))
        assert code(await site.set("loader", "interlock", True)) == "unknown_outcome"
        await site.kill()
        loader.alive = True
        await site.start()
        assert loader.interlock


@both_protocols
@both_firmwares
@virtual
async def test_an_engage_wins_over_a_release_at_any_point_of_it(modern, firmware):
    loader, site = plant(modern, firmware)
    async with site:
        for step in range(30):
            await site.set("loader", "interlock", True)
            site.send("loader/set/interlock", {"id": f"release {step}", "value": False})
            for pause in [0] * step if step < 15 else [0.007 * (step - 14)]:
                await asyncio.sleep(pause)
            assert code(await site.set("loader", "interlock", True)) == "ok"
            await asyncio.sleep(2)
            assert len(site.results("loader", f"release {step}")) == 1
            assert site.state("loader")["interlock"] is True
            assert loader.interlock == (firmware == 5)
        await site.kill()
        await site.start()
        assert site.state("loader")["interlock"] is True


@both_firmwares
@virtual
async def test_a_release_that_follows_an_engage_runs_after_it(firmware):
    _, site = plant(firmware=firmware)
    async with site:
        site.send("loader/set/interlock", b"true")
        assert code(await site.set("loader", "interlock", False)) == "ok"
        await asyncio.sleep(2)
        assert [result["data"]["value"] for result in site.results("loader")] == [True, False]
        assert site.state("loader")["interlock"] is False


@pytest.mark.parametrize(
    ("modern", "access", "warns"), [(False, "control", 1), (False, "read", 0), (True, "control", 0)]
)
@virtual
async def test_a_loader_that_can_be_moved_over_3_1_1_gets_a_warning(caplog, modern, access, warns):
    async with Site(modern=modern, loader=(Buz(3, wall_clock()), {"access": access})):
        assert caplog.text.count("loader can be moved over MQTT 3.1.1") == warns


@virtual
async def test_a_disabled_device_is_sent_nothing_and_keeps_its_topics_and_history():
    loader, site = plant(tap=Up8514(5, wall_clock()))
    async with site:
        await asyncio.sleep(5)
        kept = {topic for topic in site.broker.retained if "loader" in topic}
        site.devices["loader"]["enabled"] = False
        await site.daemon.reload(site.config)
        await asyncio.sleep(1)
        loader.heard.clear()
        for path, body in (
            ("command/stop", b""),
            ("set/interlock", b"true"),
            ("command/load", b""),
        ):
            error = (await site.ask(f"loader/{path}", body))["error"]
            assert (error["code"], error["reason"]) == ("forbidden", "disabled")
        await asyncio.sleep(120)
        assert not any(frame[1:3] == b"03" for frame in loader.heard)
        assert (site.online("loader"), site.online("tap")) == (False, True)
        assert kept <= set(site.broker.retained)
        assert json.loads(site.broker.retained["rs485/loader/description"].payload)["points"]
        assert (await site.order("loader/command/read_events"))["data"]["events"]
        assert site.document("bridge/state")["lines"]["yard"]["diagnosis"] == "ok"
