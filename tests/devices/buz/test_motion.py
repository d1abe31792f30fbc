"""Starting and stopping a loader, and its outputs."""

import asyncio
import re

import pytest

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import simulated
from tests.rig.live import orders
from tests.rig.site import Site, virtual
from tests.rig.view import code

LOAD, STOP = b"#03024040\r", b"#03010000\r"


def plant(kind=Buz, firmware=5, **others):
    loader = kind(3, wall_clock(), firmware=firmware)
    return loader, Site(
        loader=(loader, {"model": "buz", "interlock": False, "access": "service"}), **others
    )


def reason(result):
    return code(result), result["error"].get("reason")


def now():
    return asyncio.get_running_loop().time()


@pytest.mark.parametrize("firmware", [3, 5])
@virtual
async def test_a_cycle_runs_at_the_given_speeds_or_the_remembered_ones(firmware):
    loader, site = plant(firmware=firmware)
    async with site:
        await site.set("loader", "speed_1", 0x11)
        await site.set("loader", "oscillation_speed", 0x77)
        await site.kill()
        await site.start()
        site.send("loader/set/speed_2", "255")
        assert (await site.order("loader/command/load"))["data"] == {"activity": "loading"}
        await site.shows("loader", activity="idle", loaded=True)
        assert (await site.order("loader/command/oscillate"))["data"] == {"activity": "oscillating"}
        assert (await site.order("loader/command/stop"))["data"] == {"activity": "idle"}
        assert code(await site.order("loader/command/unload", speed_2=0xD3)) == "ok"
        await site.shows("loader", activity="idle", unloaded=True)
        assert orders(loader) == [b"#030211FF\r", b"#03047777\r", STOP, b"#030311D3\r"]


@virtual
async def test_a_motion_that_the_state_rules_out_is_refused_unsent_on_a_fresh_status():
    loader, site = plant()
    async with site:
        assert reason(await site.order("loader/command/oscillate")) == ("refused", "not_loaded")
        loader.press("load")
        assert reason(await site.order("loader/command/unload")) == ("refused", "moving")
        assert reason(await site.set("loader", "address", 9)) == ("refused", "moving")
        loader.manual = True
        assert reason(await site.order("loader/command/load")) == ("refused", "manual")
        assert loader.writes == 0
        assert reason(await site.order("loader/command/stop")) == ("refused", "manual")
        assert orders(loader) == [STOP]


class Deaf(Buz):
    """Acknowledges every operation and obeys none, as when a button on its panel is down."""

    def _operate(self, operation, speeds):
        pass


@virtual
async def test_an_acknowledgement_alone_is_no_success():
    loader, site = plant(Deaf)
    async with site:
        assert reason(await site.order("loader/command/load")) == ("refused", "ignored")
        assert orders(loader) == [LOAD]
        loader.press("load")
        ignored = await site.order("loader/command/stop")
        assert reason(ignored) == ("refused", "ignored")
        assert "own stop button" in ignored["error"]["message"]
        assert orders(loader).count(STOP) > 10


@virtual
async def test_a_motion_that_is_lost_on_the_wire_is_not_sent_again():
    loader, site = plant()
    async with site:
        site.line.drop_next_request(LOAD)
        assert code(await site.order("loader/command/load")) == "not_applied"
        await asyncio.sleep(60)
        assert (site.requests().count(LOAD), loader.motions) == (1, 0)


@virtual
async def test_a_cycle_that_ends_where_it_began_while_unseen_is_not_denied():
    loader, site = plant()
    loader.loader.stage_time = 0.2
    async with site:
        site.line.next_reply(to=lambda f: f[:5] == b"#0303" and not loader.fall_silent(1))
        assert code(await site.order("loader/command/unload")) == "unknown_outcome"
        assert (loader.motions, loader.unloaded) == (1, True)


class Balky(Buz):
    """Calls the first requests after a write invalid."""

    balks = 0

    def _obey(self, command):
        if self.writes and self.balks:
            self.balks -= 1
            return None
        return super()._obey(command)


@pytest.mark.parametrize(
    ("path", "arguments", "balks", "outcome"),
    [
        ("command/load", {}, 2, "ok"),
        ("command/load", {}, 1000, "unknown_outcome"),
        ("set/output_1", {"value": True}, 1000, "unknown_outcome"),
    ],
)
@virtual
async def test_a_refused_read_back_is_not_called_a_refused_write(path, arguments, balks, outcome):
    loader, site = plant(Balky, firmware=3)
    async with site:
        loader.balks = balks
        assert code(await site.order(f"loader/{path}", **arguments)) == outcome
        assert loader.writes == 1


@virtual
async def test_one_flipped_bit_cannot_confirm_a_stop_that_was_ignored():
    loader, site = plant(Deaf)
    loader.place(loaded=True)
    async with site:
        loader.press("oscillate")
        loader.stalled = True
        site.line.next_reply(to=b"#032", flip=3 * 8)  # now as it was before the button
        assert reason(await site.order("loader/command/stop")) == ("refused", "ignored")


@virtual
async def test_stop_gives_up_after_five_seconds_and_each_stop_gets_its_own_five():
    loader, site = plant()
    async with site:
        loader.press("load")
        loader.alive, loader.stalled, start = False, True, now()
        site.send("loader/command/stop", {"id": "first"})
        await asyncio.sleep(4.9)
        site.send("loader/command/stop", {"id": "second"})
        (first,) = await site.until(lambda: site.results("loader", "first"))
        assert code(first) == "unknown_outcome"
        assert "own stop button" in first["error"]["message"]
        assert 4.9 <= now() - start <= 8
        await asyncio.sleep(2)
        loader.alive = True
        assert code((await site.until(lambda: site.results("loader", "second")))[0]) == "ok"
        assert loader.activity == "idle"


@virtual
async def test_stop_says_so_when_the_port_is_gone():
    _, site = plant()
    async with site:
        site.line.unplug()
        await site.until(lambda: not site.online("loader"))
        assert code(await site.order("loader/command/stop")) == "offline"


@virtual
async def test_the_id_of_another_order_does_not_hold_back_stop_nor_lose_its_own_result():
    loader, site = plant()
    async with site:
        first = await site.ask("loader/command/load", {"id": 1})
        assert (await site.ask("loader/command/stop", {"id": 1}))["data"] == {"activity": "idle"}
        assert await site.ask("loader/command/load", {"id": 1}) == first | {"repeated": True}
        assert orders(loader) == [LOAD, STOP]


@pytest.mark.parametrize(("model", "bound"), [("buk01", 1.31), ("bar", 0.70), ("ukt12", 0.87)])
@virtual
async def test_stop_waits_for_one_exchange_at_most_even_if_that_one_times_out(model, bound):
    """The bounds are those of docs/safety.md."""
    other = simulated(model, 1, wall_clock())
    loader, site = plant(other=(other, {"interval": 0}))
    async with site:
        waits = []
        for _ in range(15):
            site.line.next_reply(to=lambda frame: frame[:1] not in b"#$", drop=True)
            await site.until(lambda: not site.line.scripted)
            began = site.line.transcript[-1].time
            await site.order("loader/command/stop")
            waits.append(next(r.time for r in site.line.transcript if r.data == STOP) - began)
            site.line.transcript.clear()
            await asyncio.sleep(0.37)
        assert bound / 3 < max(waits) <= bound
        assert len(orders(loader)) == 15


@virtual
async def test_an_output_is_changed_without_touching_the_other_three():
    loader, site = plant(firmware=3)
    async with site:
        loader.outputs = 0b1010  # since the last poll
        site.line.next_reply(to=b"@03\r", flip=2 * 8 + 1)  # >0A becomes >0C
        for key, on in (("output_1", True), ("output_4", False), ("output_2", True)):
            site.send(f"loader/set/{key}", {"value": on})
        await site.until(lambda: len(site.results("loader")) == 3)
        assert [code(result) for result in site.results("loader")] == ["ok"] * 3
        assert [f for f in loader.heard if f[:1] == b"@" and len(f) == 5] == [b"@03B\r", b"@033\r"]
        loader.manual = True
        assert code(await site.set("loader", "output_3", True)) == "not_applied"
        assert True not in site.history("loader", "output_3")


@virtual
async def test_another_devices_write_whose_bytes_spell_a_loaders_order_is_not_sent():
    tanks = Buk01(1, wall_clock())
    _, site = plant(tanks=(tanks, {"access": "service"}))

    async def write(level):
        rows = [[16, 0x2330 / 10], [level, 0x0D00 / 10]]
        return await site.order("tanks/command/write_table", table=1, rows=rows, confirm=True)

    async with site:
        result = await write(0x3332)  # "#032\r", which releases the interlock
        assert (code(result), tanks.writes) == ("refused", 0)
        assert "spell an order to loader" in result["error"]["message"]
        assert code(await write(0x3432)) == "ok"  # no loader has address 4


@virtual
async def test_an_ignored_motion_says_when_its_work_is_already_done():
    _, site = plant(Deaf)
    async with site:
        done, due = [await site.order(f"loader/command/{name}") for name in ("unload", "load")]
        assert done["error"]["message"].endswith("it is already unloaded")
        assert due["error"]["message"].endswith("look at its panel")


class Grudging(Buz):
    """Obeys each operation, and calls it invalid."""

    def _obey(self, command):
        reply = super()._obey(command)
        return None if command.startswith("#0") else reply


@virtual
async def test_a_motion_that_is_called_invalid_and_runs_is_not_reported_as_refused():
    _, site = plant(Grudging)
    async with site:
        assert (await site.order("loader/command/load"))["data"] == {"activity": "loading"}


@virtual
async def test_a_cycle_that_is_over_by_the_first_status_is_a_success():
    loader, site = plant()
    loader.loader.stage_time = loader.loader.travel_time = 0.0001
    async with site:
        assert (await site.order("loader/command/load"))["data"] == {"activity": "idle"}


@pytest.mark.parametrize(("lost", "sent"), [(1, "SS?"), (2, "SS?S?"), (3, "SS?SS?")])
@virtual
async def test_a_lost_stop_is_sent_again_at_once_and_then_the_status_is_read(lost, sent):
    loader, site = plant()
    async with site:
        loader.press("load")
        loader.stalled = True
        for _ in range(lost):
            site.line.drop_next_request(STOP)
        assert code(await site.order("loader/command/stop")) == "ok"
        requests = site.requests()[site.requests().index(STOP) :]
        marks = ("S" if frame == STOP else "?" for frame in requests)
        assert re.sub(r"\?+", "?", "".join(marks)) == sent
