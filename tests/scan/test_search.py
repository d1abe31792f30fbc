import asyncio
from contextlib import closing
from pathlib import Path

import pytest
import yaml

from bridge.config.load import loads
from bridge.model import Framing, Parity
from bridge.scan import report
from bridge.scan.plan import Scope, plan
from bridge.scan.prober import Prober
from bridge.scan.search import GARBLED, UNKNOWN, Search
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import demo_plant
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual


async def scan(line, **scope):
    """The finished search, with `times`: the seconds until each find, and until the end."""
    now, scope = asyncio.get_running_loop().time, Scope(**scope)
    with closing(Prober(line.open, scope.kind)) as prober:
        search = Search(prober, plan(scope).probes)
        started, search.times = now(), []
        search.found = lambda _: search.times.append(now() - started)
        await search.run()
    search.times.append(now() - started)
    assert [device.writes for device in line.devices] == [0] * len(line.devices)
    return search


def found(search):
    return sorted((f.link.address, f.model.key, f.link.protocol) for f in search.finds)


def text(search):
    return report.configuration("/dev/yard", search.finds, [])


def every_kind():
    clock = wall_clock()
    return [
        Buk01(1, clock, turnaround=0.5),
        Bar(2, clock, checksum=255),
        Buz(3, clock, turnaround=0.1),
        Ukt12(4, clock, cables={1: [5.0]}),
        Up8514(5, clock),
        Ukt12(6, clock, protocol="kontakt1", cables={1: [5.0]}),
        Up8514(7, clock, protocol="elektropribor"),
        Up8514(8, clock, protocol="elektropribor", crc_order="high_first"),
    ]


EVERY_KIND = [
    (1, "buk01", "modbus"),
    (2, "bar", "bar"),
    (3, "buz", "dcon"),
    (4, "ukt12", "modbus"),
    (5, "up8514", "modbus"),
    (6, "ukt12", "kontakt1"),
    (7, "up8514", "elektropribor"),
    (8, "up8514", "elektropribor"),
]


@pytest.mark.parametrize(
    "faults", ["seed=1", "echo", "echo_pieces,noise=0.5,fragments=0.5", "flip=0.1,seed=2"]
)
@virtual
async def test_every_model_is_found_on_every_protocol(faults):
    line = VirtualLine(every_kind(), Faults.parse(faults))
    search = await scan(line, addresses=range(12), baudrates=[9600])
    assert (found(search), search.unrecognised) == (EVERY_KIND, {})


@virtual
async def test_the_bridge_reads_every_device_with_the_printed_configuration():
    clock = wall_clock()
    devices = [
        *every_kind(),
        Up8514(9, clock, framing=Framing(1200, Parity.ODD)),
        Buk01(10, clock, framing=Framing(19200, Parity.NONE), turnaround=0.5),
        Bar(11, clock, framing=Framing(76800)),
        Buz(0, clock, framing=Framing(2400), firmware=3),
        Bar(200, clock, checksum=255),
        Bar(201, clock, checksum=256),
        Up8514(300, clock, protocol="elektropribor"),
    ]
    search = await scan(VirtualLine(devices), addresses=[*range(12), 200, 201, 300])
    site = Site(**{f"{type(each).__name__.lower()}_{each.address}": each for each in devices})
    site.settings["lines"] = yaml.safe_load(text(search))["lines"]
    async with site:
        assert [site.online(name) for name in site.simulators] == [True] * 15


@virtual
async def test_a_whole_scan_finds_a_plant_early_and_ends_near_its_forecast():
    far = Buk01(247, wall_clock())
    search = await scan(VirtualLine([*demo_plant(wall_clock()).values(), far]))
    assert [address for address, _, _ in found(search)] == [1, 2, 3, 4, 5, 247]
    assert search.times[4] < 20
    assert search.times[-1] == pytest.approx(search.seconds, rel=0.2)


@pytest.mark.parametrize("turnaround", [0.15, 0.16, 0.23, 0.3, 0.31, 0.38, 0.45, 0.5])
@virtual
async def test_slow_controllers_side_by_side_are_all_found(turnaround):
    controllers = [Buk01(n, wall_clock(), turnaround=turnaround) for n in (1, 2, 3, 9, 16)]
    search = await scan(VirtualLine(controllers), addresses=range(17), baudrates=[9600])
    assert [address for address, _, _ in found(search)] == [1, 2, 3, 9, 16]


@pytest.mark.parametrize("engaged", [True, False])
@virtual
async def test_a_loader_is_only_asked_its_name_and_firmware(engaged):
    loader = Buz(3, wall_clock())
    loader.interlock = engaged
    search = await scan(VirtualLine([loader]), addresses=range(8))
    assert set(loader.heard) == {b"$03M\r", b"$03F\r"}
    assert loader.interlock is engaged
    assert "interlock: true\n        # On v5 every poll sets the interlock" in text(search)


@virtual
async def test_a_v3_loader_gets_no_word_about_an_interlock():
    search = await scan(VirtualLine([Buz(3, wall_clock(), firmware=3)]), addresses=[3])
    assert "model: buz" in text(search)
    assert "interlock" not in text(search)


@virtual
async def test_a_loader_that_hides_its_firmware_is_taken_for_a_v5():
    line = VirtualLine([Buz(3, wall_clock())])
    for _ in range(3):
        line.drop_next_request(b"$03F")
    search = await scan(line, addresses=[3])
    assert search.finds[0].traits.options == {"firmware": 5, "interlock": True}


@virtual
async def test_a_silo_unit_that_gives_no_identity_is_known_by_its_exception():
    line = VirtualLine([Ukt12(4, wall_clock())])
    for _ in range(3):
        line.drop_next_request(b"\x04\x2b")
    assert found(await scan(line, addresses=[4], baudrates=[9600])) == [(4, "ukt12", "modbus")]
    assert line.scripted == 0


@virtual
async def test_of_two_devices_that_cannot_run_together_one_is_commented_out():
    line = VirtualLine([Buk01(1, wall_clock()), Up8514(1, wall_clock())])
    written = text(await scan(line, addresses=[1]))
    assert list(loads(written, Path("config.yaml")).devices) == ["buk01_1"]
    assert "the same frames as buk01_1: give it another address.\n      # up8514_1:" in written


@virtual
async def test_two_devices_that_talk_at_once_are_reported():
    line = VirtualLine([Ukt12(4, wall_clock()), Ukt12(4, wall_clock(), cables={9: [1.0] * 9})])
    search = await scan(line, addresses=range(8), baudrates=[9600])
    assert search.finds == []
    assert {link.address: why for link, why in search.unrecognised.items()} == {4: GARBLED}


@virtual
async def test_a_model_that_was_not_looked_for_is_not_taken_for_another():
    line = VirtualLine(every_kind())
    for model, address, others in (("buk01", 1, {4, 5}), ("ukt12", 4, {1, 5})):
        search = await scan(line, models=[model], addresses=[1, 4, 5], baudrates=[9600])
        assert found(search) == [(address, model, "modbus")]
        assert {
            link.address for link, why in search.unrecognised.items() if why == UNKNOWN
        } == others


@virtual
async def test_a_babbling_line_yields_no_device_and_the_scan_ends():
    line = VirtualLine([], Faults(babble=True))
    search = await scan(line, addresses=[1, 2], baudrates=[9600])
    assert search.finds == []
    assert set(search.unrecognised.values()) == {GARBLED}


@virtual
async def test_a_port_that_is_lost_for_a_moment_costs_no_device():
    line = VirtualLine(every_kind())
    for moment in (3, 6, 9):
        asyncio.get_running_loop().call_later(moment, lambda: (line.unplug(), line.plug_in()))
    assert found(await scan(line, addresses=range(12), baudrates=[9600])) == EVERY_KIND
    assert line.opens == 4
