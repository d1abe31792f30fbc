import asyncio
from pathlib import Path

import pytest
import yaml

from bridge.config.load import loads
from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import stand_in
from tests.rig.site import Site, virtual
from tests.rig.view import code

KEYS = yaml.safe_load("""
interval: 5
sensors:
  - {name: Volts, address: 0, data_type: float32, swap: word_byte, device_class: voltage}
  - {name: Energy, address: 2, data_type: uint64, scale: 0.01, state_class: total_increasing}
  - {name: Serial, address: 10, data_type: string, count: 6, swap: byte}
  - {name: Error, address: 20, input_type: input, alarm: true}
  - {name: Mode, address: 30}
binary_sensors: [{name: Ready, address: 0}, {name: Trip, address: 1, alarm: true}]
switches:
  - {name: Run, address: 30, command_on: 7, verify: {address: 4, input_type: input, state_on: 3}}
numbers: [{name: Limit, address: 31, min_value: 10, max_value: 20}]
""")


@virtual
async def test_the_stand_in_for_a_description_gives_likely_values_and_takes_writes():
    lines = {"a": {"port": "x", "devices": {"meter": {"model": "modbus", "address": 7, **KEYS}}}}
    settings = loads(yaml.safe_dump({"lines": lines}), Path("site.yaml")).devices["meter"]
    async with Site(meter=(stand_in(settings, wall_clock()), KEYS)) as site:
        first = await site.shows("meter", serial="SIMULATED", ready=True, run=False, limit=10)
        assert first["volts"] == pytest.approx(230, rel=0.02)
        assert code(await site.set("meter", "run", True)) == "ok"
        assert code(await site.set("meter", "limit", 15)) == "ok"
        await asyncio.sleep(30)
        state = await site.shows("meter", run=True, mode=7, limit=15)
        assert state["energy"] > first["energy"]
        assert not site.events("meter", "alarm_on")
