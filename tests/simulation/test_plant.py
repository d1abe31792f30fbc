import ast
import random
import sys
from pathlib import Path

import pytest

import bridge.simulation
from bridge.simulation.envelopes import Dcon
from bridge.simulation.plant import demo_plant, simulated
from tests.simulation.bench import NINTH


def snapshot(plant):
    return (
        plant["tanks"].tanks[1].level,
        plant["intake"].flow,
        plant["loader"].activity,
        plant["silo_1"].temperatures(3),
        plant["tap"].position,
    )


def test_every_demo_device_changes_within_seconds(clock):
    plant = demo_plant(clock)
    before = snapshot(plant)
    clock.now += 8
    assert all(old != new for old, new in zip(before, snapshot(plant), strict=True))
    assert [device.address for device in plant.values()] == [1, 2, 3, 4, 5]


def test_the_demo_has_history_an_alarm_and_a_failed_sensor(clock):
    plant = demo_plant(clock)
    assert len(plant["intake"].samples("hourly")) > 90 * 24
    assert plant["silo_1"].temperatures(5).count(None) == 1
    assert not any(plant["tanks"].tanks[1].alarms)
    clock.now += 15
    assert plant["tanks"].tanks[1].alarms[0]


def test_a_configured_devices_options_reach_its_simulator(clock):
    assert simulated("ukt12", 9, clock, protocol="kontakt1").framing == NINTH
    assert simulated("buz", 9, clock, protocol="dcon", firmware="v3").firmware == 3
    assert simulated("bar", 9, clock, checksum=255).checksum == 255
    assert simulated("up8514", 9, clock, variant=None, crc_order="auto").variant == 2
    with pytest.raises(ValueError, match="must be one of buk01, bar"):
        simulated("buk02", 9, clock)


@pytest.mark.parametrize(
    ("model", "protocol", "heads"),
    [
        ("buk01", None, [bytes([9, code]) for code in (3, 6, 16)]),
        ("ukt12", "modbus", [bytes([a, code]) for a in (0, 9) for code in (3, 6, 16, 43)]),
        ("ukt12", "kontakt1", [bytes([9, code]) for code in (1, 16, 32, 37, 165, 177, 181)]),
        ("up8514", "modbus", [bytes([9, code]) for code in (3, 6, 16)]),
        ("up8514", "elektropribor", [bytes([9, 0, code]) for code in range(0x54)]),
        ("bar", None, [bytes([mark, 9, code]) for mark in b"%+" for code in range(0x41, 0x58)]),
        ("buz", None, [b"$09", b"#09", b"#090", b"%09", b"@09"]),
    ],
)
def test_no_request_with_a_good_checksum_crashes_a_device(clock, model, protocol, heads):
    dice = random.Random(1)
    device = simulated(model, 9, clock, protocol=protocol)
    envelope = device.envelope
    for _ in range(2000):
        data = bytes(dice.choices(b"\0\0\0\1\2\3\4\x0a012F\xff", k=dice.randrange(9)))
        if model == "bar" or protocol == "kontakt1":
            data = bytes([len(data) + (model != "bar")]) + data
        body = dice.choice(heads) + data
        device.address = 9
        device.hear(body + b"\r" if isinstance(envelope, Dcon) else envelope.seal(body))
    assert len(device.heard) > 1000


def test_the_simulation_imports_nothing_from_the_drivers():
    imported = set()
    for path in Path(bridge.simulation.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    outside = {
        name
        for name in imported
        if name.split(".")[0] not in sys.stdlib_module_names
        and not name.startswith("bridge.simulation")
    }
    configuration = {"bridge.devices.settings", "bridge.devices.modbus.entries"}
    assert outside == {"bridge.model", "bridge.line.port", *configuration}
