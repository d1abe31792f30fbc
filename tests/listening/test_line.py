"""What a line in `mode: listen` sends, forgets and reports, whatever the model."""

import asyncio

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.master import registers
from bridge.simulation.plant import demo_plant
from bridge.simulation.up8514 import Up8514
from tests.listening.plant import Listening
from tests.listening.test_models import silo, tanks
from tests.rig.site import virtual
from tests.rig.view import code


@virtual
async def test_no_request_of_any_model_sends_a_byte_and_nor_does_a_restart():
    plant = demo_plant(wall_clock())
    async with Listening(**{n: (d, {"access": "service"}) for n, d in plant.items()}) as site:
        reasons = set()
        for name in plant:
            description = site.document(f"{name}/description")
            for command in description["commands"]:
                result = await site.order(f"{name}/command/{command['key']}", confirm=True)
                reasons.add(result.get("error", {}).get("reason"))
            for part in (description, *description["parts"][:1]):
                where = name if part is description else f"{name}/{part['id']}"
                for point in (point for point in part["points"] if point.get("writable")):
                    await site.set(where, point["key"], point.get("min", True))
        await site.restart()
        await site.stop()
        assert "listening" in reasons
        assert site.sent == []
    assert [device.writes for device in plant.values()] == [0] * 5


@pytest.mark.parametrize("engaged", [False, True])
@virtual
async def test_a_loaders_interlock_is_left_as_the_master_has_it(engaged):
    unit = Buz(3, wall_clock())
    reads = {"loader": [b"#21" if engaged else b"#20", b"$F"]}
    async with Listening(reads=reads, loader=(unit, {"interlock": not engaged})) as site:
        for command in ("load", "unload", "oscillate", "stop"):
            result = await site.order(f"loader/command/{command}")
            assert code(result) == "forbidden"
            assert "`mode: listen`" in result["error"]["message"]
        assert code(await site.set("loader", "interlock", not engaged)) == "forbidden"
        await site.restart()
        await asyncio.sleep(10)
        assert set(site.history("loader", "interlock")) - {None} == {engaged}
        assert (unit.interlock, unit.releases, unit.motions) == (engaged, 0, 0)


@pytest.mark.parametrize("period", [1, 60])
@virtual
async def test_a_value_that_is_no_longer_heard_expires_by_its_own_rhythm(period):
    reads = {"tap": [registers(0, 2), (registers(1030, 1), period)]}
    async with Listening(reads=reads, tap=Up8514(5, wall_clock())) as site:
        await site.shows("tap", high_limit=29)
        await asyncio.sleep(5 * period)
        site.read("tap", [registers(0, 2)])
        await asyncio.sleep(2 * period)
        assert site.state("tap")["high_limit"] == 29
        await site.shows("tap", within=period + 20, high_limit=None, position=7)


@virtual
async def test_a_master_that_stops_takes_its_units_offline_and_the_line_says_why():
    async with Listening(reads={"tap": [registers(0, 2)]}, tap=Up8514(5, wall_clock())) as site:
        await asyncio.sleep(10)
        site.read("tap", [])
        (event,) = await site.until(lambda: site.events("tap", "offline"), within=20)
        assert event["cause"] == "the master no longer reads it"
        await site.shows("bridge/line_yard", within=90, diagnosis="silence")
        site.read("tap", [registers(0, 2)])
        await site.until(lambda: site.online("tap"), within=10)


@virtual
async def test_an_adapter_that_is_plugged_in_again_is_heard_again():
    async with Listening(tap=Up8514(5, wall_clock())) as site:
        await asyncio.sleep(10)
        site.line.unplug()
        await site.until(lambda: not site.online("tap"))
        site.line.plug_in()
        await site.until(lambda: site.online("tap"))


@virtual
async def test_a_faulty_line_publishes_only_true_values():
    faults = Faults.parse(
        "noise=0.1,fragments=0.1,late=0.03,lost_reply=0.03,flip=0.03,foreign=0.03"
    )
    limits = [registers(0, 2), registers(1028, 1), registers(1030, 1)]
    tap = Up8514(5, wall_clock())
    async with Listening(faults, tanks=tanks(), silo=silo(), tap=tap) as site:
        site.read("tap", limits)
        await asyncio.sleep(200)
        for where, key, value in [
            ("tap", "low_limit", 2),
            ("tap", "high_limit", 29),
            ("tanks/tank_1", "level", 3000),
            ("tanks/tank_9", "temperature_1", 8),
            ("silo/cable_1", "temperature_3", 12),
            ("silo/cable_5", "temperature_30", 34.5),
        ]:
            assert set(site.history(where, key)) - {None} == {value}


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        ("{model: ukt12, address: 4, protocol: kontakt1}", None),
        ("{model: up8514, address: 4, parity: odd}", None),
        ("{model: up8514, address: 4, stopbits: 2}", None),
        ("{model: bar, address: 4}", "may not hear it at 9600 8N1"),
        ("{model: ukt12, address: 4, baudrate: 19200}", "cannot hear it at 19200 8E1"),
        ("{model: bar, address: 4, enabled: false}", None),
    ],
)
def test_check_names_each_device_that_one_port_cannot_hear(tmp_path, other, warning):
    (path := tmp_path / "config.yaml").write_text(
        "lines:\n yard:\n  port: /dev/ttyUSB0\n  mode: listen\n  devices:\n"
        f"   other: {other}\n"
        "   a: {model: buk01, address: 1}\n   b: {model: buk01, address: 2}\n"
    )
    result = CliRunner().invoke(main, ["check", str(path)])
    assert result.exit_code == 0, result.stderr
    assert "listens at 9600 8E1" in result.stdout
    expected = f"Warning: other: the port listens at 9600 8E1, and {warning}" if warning else ""
    assert result.stderr.partition(";")[0] == expected
