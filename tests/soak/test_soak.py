import asyncio
import random

import pytest

from bridge.line.station import Station
from tests.line.yard import Yard
from tests.rig.site import virtual
from tests.soak.trial import soak


@pytest.mark.parametrize("seed", [1, 10])  # in the second, a late reply outlives a restart
@virtual
async def test_ten_minutes_of_every_kind_of_trouble_bring_no_wrong_value(seed):
    random.seed(seed)
    report = await soak(600, seed=seed, spell=60)
    assert report.wrong == []
    assert report.counts["values compared"] > 1000
    assert sum(name.startswith("spells with") for name in report.counts) == 8


@virtual
async def test_the_referee_catches_a_bridge_that_takes_late_replies(monkeypatch):
    monkeypatch.setattr(Station, "fence", lambda *_: None)
    async with Yard(only=["tap_m"]) as yard:
        yard.simulators["tap_m"].turnaround = 0.05
        yard.line.next_reply(to=b"\x05\x03\x04\x04", delay=0.3)  # the low limit
        await yard.restart()
        await asyncio.sleep(5)
        assert "tap_m high_limit: 2, not 29" in yard.referee.wrong[0]
        yard.referee.wrong.clear()
