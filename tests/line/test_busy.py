"""Modbus exception 6: the device has not taken the request."""

import asyncio
from itertools import count

import pytest

from bridge.simulation.buk01 import Buk01
from bridge.simulation.clock import wall_clock
from bridge.simulation.modbus import MODBUS
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.rig.view import code


def make_busy(device, is_busy):
    hear = device.hear

    def hear_or_refuse(frame):
        return MODBUS.seal(bytes([frame[0], frame[1] | 0x80, 6])) if is_busy(frame) else hear(frame)

    device.hear = hear_or_refuse


@pytest.mark.parametrize("phase", range(3))
@virtual
async def test_a_device_that_is_busy_for_one_request_in_three_is_read_and_written(phase):
    tap, tanks = Up8514(5, wall_clock()), Buk01(1, wall_clock())
    for device in (tap, tanks):
        make_busy(device, lambda _, numbers=count(phase): next(numbers) % 3 == 0)  # noqa: B008
    async with Site(tap=tap, tanks=tanks) as site:
        for done, level in enumerate((3, 1, 4, 2), 1):
            assert code(await site.set("tap", "brightness", level)) == "ok"
            assert (tap.brightness, tap.writes) == (level, done)
        await asyncio.sleep(60)
        assert not any(state["fault_alarm"] for state in site.documents("tanks/state"))
        assert not site.events("tap", "offline")


@virtual
async def test_a_write_that_is_never_taken_is_no_success():
    tap = Up8514(5, wall_clock())
    make_busy(tap, lambda frame: frame[1] != 3)
    async with Site(tap=tap) as site:
        result = await site.set("tap", "brightness", 3)
        assert (code(result), tap.writes) == ("refused", 0)
        assert "busy" in result["error"]["message"]
