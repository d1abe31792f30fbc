import asyncio
import re

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12, full_cables
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual


def check(path):
    result = CliRunner().invoke(main, ["check", str(path)])
    assert result.exit_code == 0, result.output
    return result


@pytest.mark.parametrize(
    ("silo", "tap"), [("modbus", "modbus"), ("kontakt1", "elektropribor")], ids=["usual", "own"]
)
@virtual
async def test_the_predicted_load_is_close_to_that_of_devices_at_their_largest(silo, tap):
    clock = wall_clock()
    tanks = Buk01(1, clock)
    for n in range(1, 33):
        tanks.add_tank(n, level=50, temperatures=[10.0] * 32, table=[(0, 0), (100, 1)])
    async with Site(
        tanks=tanks,
        loader=Buz(3, clock),
        silo=(Ukt12(4, clock, protocol=silo, cables=full_cables()), {"interval": 10}),
        tap=Up8514(5, clock, protocol=tap),
    ) as site:
        await asyncio.sleep(1080)
        loads = [state["load"] for state in site.documents("bridge/line_yard/state")][-30:]
        result = check(site.folder / "config.yaml")
    predicted = int(re.search(r"take (\d+)% of the wire", result.stdout)[1])
    assert predicted == pytest.approx(sum(loads) / len(loads), abs=3)
    assert "assuming 12 cables of 30 sensors" in result.stdout
    assert not result.stderr


@pytest.mark.parametrize(
    ("device", "cause"),
    [("model: buk01, interval: 0.3", "of the wire"), ("model: ukt12, interval: 2", "`pacing`")],
)
def test_intervals_that_cannot_be_met_get_a_warning(tmp_path, device, cause):
    path = tmp_path / "config.yaml"
    path.write_text(f"lines: {{yard: {{port: /dev/x, devices: {{a: {{address: 1, {device}}}}}}}}}")
    assert cause in check(path).stderr


@virtual
async def test_the_predicted_load_of_a_described_device_is_close_to_the_measured_one():
    meter = Modbus(7, wall_clock(), holding=dict.fromkeys(range(500), 0))
    sensors = [
        {
            "name": f"R{n}",
            "address": n,
            "data_type": "float32",
            "scan_interval": 1 if n < 200 else 3,
        }
        for n in (*range(0, 160, 4), *range(300, 500, 20))
    ]
    async with Site(meter=(meter, {"sensors": sensors})) as site:
        await asyncio.sleep(150)
        load = site.state("bridge/line_yard")["load"]
        result = check(site.folder / "config.yaml")
    assert int(re.search(r"take (\d+)%", result.stdout)[1]) == pytest.approx(load, abs=3)
