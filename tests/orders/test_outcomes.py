"""What an order that did not go through is answered, and what is remembered of it."""

import asyncio

import pytest

from bridge.line.turns import Job, Priority
from bridge.model import NoReplyError, RefusalError, StoreError
from bridge.orders.accepted import AcceptedOrder, WatchedWire
from bridge.orders.journal import REFUSALS, RefusalLimit
from bridge.orders.order import Order
from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import simulated
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.rig.view import code


@pytest.mark.parametrize(
    ("error", "refused", "outcome"),
    [
        (asyncio.CancelledError(), [False], "unknown_outcome"),
        (NoReplyError("silence"), [], "offline"),
        (NoReplyError("silence"), [False], "unknown_outcome"),
        (RefusalError("illegal value"), [], "refused"),
        (RefusalError("illegal value"), [False, True], "refused"),
        (RefusalError("illegal address"), [True, False], "unknown_outcome"),
        (StoreError("the disk is full"), [], "refused"),
        (StoreError("the disk is full"), [False], "unknown_outcome"),
        (KeyError("a bug"), [], "unknown_outcome"),
    ],
)
def test_a_failure_is_called_certain_only_if_no_write_may_stand(caplog, error, refused, outcome):
    wire = WatchedWire(None, Job(None, Priority.COMMAND, writes=len(refused)), refused=refused)
    explained = AcceptedOrder(Order("set", None, "limit"), None, None, wire).explain(error)
    assert explained.code == outcome
    assert str(error) in str(explained)
    assert ("please report this" in caplog.text) == isinstance(error, KeyError)


@virtual
async def test_the_journal_takes_a_hundred_refusals_in_any_minute():
    limit = RefusalLimit()
    assert [limit.has_room() for _ in range(REFUSALS + 1)] == [True] * REFUSALS + [False]
    await asyncio.sleep(59.5)
    assert not limit.has_room()
    await asyncio.sleep(1)
    assert limit.has_room()


@virtual
async def test_a_retained_copy_does_not_replace_the_result_of_an_id():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        body = {"id": 1, "value": -1}
        first = await site.ask("tap/set/high_limit", body)
        assert code(await site.ask("tap/set/low_limit", body, retain=True)) == "invalid"
        assert await site.ask("tap/set/high_limit", body) == first | {"repeated": True}


@virtual
async def test_a_mistyped_key_is_answered_with_the_nearest_of_many():
    async with Site(tanks=simulated("buk01", 1, wall_clock())) as site:
        message = (await site.set("tanks/tank_1", "setpoint_2_enabld", True))["error"]["message"]
        offered = message.partition("there are: ")[2].split(", ")
        assert (offered[0], offered[-1], len(offered)) == ("setpoint_2_enabled", "…", 13)


@virtual
async def test_the_journal_leaves_out_arguments_that_are_too_long():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        assert code(await site.set("tap", "high_limit", "9" * 3000)) == "invalid"
        (event,) = await site.until(lambda: site.events("tap", "command"))
        assert event.get("arguments") is None


@virtual
async def test_only_a_raw_read_is_tried_on_an_offline_device():
    tap = Up8514(5, wall_clock())
    async with Site(tap=tap) as site:
        tap.alive = False
        await site.until(lambda: not site.online("tap"), within=120)
        tap.alive = True  # and the bridge has yet to find out
        assert code(await site.set("tap", "high_limit", 17)) == "offline"
        assert code(await site.order("tap/command/read_registers", address=1006)) == "ok"


@virtual
async def test_refusals_are_journalled_again_a_minute_after_a_flood():
    await asyncio.sleep(100)
    limit = RefusalLimit()
    assert sum(limit.has_room() for _ in range(2 * REFUSALS)) == REFUSALS
    await asyncio.sleep(61)
    assert limit.has_room()
