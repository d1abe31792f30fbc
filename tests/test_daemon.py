import asyncio

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import demo_plant
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.broker import MemoryBroker
from tests.rig.site import Site, entry, virtual
from tests.rig.view import View, code


def add_line(site, name, **simulators):
    line = site.lines[f"/dev/{name}"] = VirtualLine(simulators.values())
    devices = {device: entry(simulator) for device, simulator in simulators.items()}
    site.settings["lines"][name] = {"port": f"/dev/{name}", "devices": devices}
    return line


def two_lines():
    site = Site(tap=Up8514(5, wall_clock()))
    return site, add_line(site, "shed", other=Up8514(5, wall_clock(), position=3))


async def reload(site):
    await site.daemon.reload(site.config)
    await asyncio.sleep(10)


def retained(broker, word):
    return [topic for topic in broker.retained if word in topic]


def undisturbed(site, device):
    said = [m.payload for m in site.messages if m.topic == f"rs485/{device}/availability"]
    return set(said[said.index(b"online") :]) == {b"online"}


@virtual
async def test_the_same_file_again_changes_nothing():
    async with Site(**demo_plant(wall_clock())) as site:
        session = site.broker.sessions[0]
        await reload(site)
        assert (site.line.opens, site.broker.sessions) == (1, [session])
        assert all(undisturbed(site, device) for device in ["bridge", *site.devices])


@virtual
async def test_a_changed_line_starts_anew_and_the_other_keeps_running():
    site, shed = two_lines()
    async with site:
        site.settings["lines"]["shed"]["devices"]["other"] |= {"name": "Renamed", "access": "read"}
        await reload(site)
        assert (site.line.opens, shed.opens, len(shed.ports)) == (1, 2, 1)
        assert undisturbed(site, "tap")
        assert site.online("other")
        assert site.document("other/description")["name"] == "Renamed"
        assert code(await site.set("other", "low_limit", 3)) == "forbidden"


@virtual
async def test_an_added_line_is_read_and_takes_commands():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        add_line(site, "shed", other=Up8514(5, wall_clock(), position=3))
        await reload(site)
        assert site.state("other")["position"] == 3
        assert code(await site.set("other", "low_limit", 3)) == "ok"
        assert [event["type"] for event in site.events("other")][:1] == ["online"]
        assert list(site.document("bridge/state")["lines"]) == ["yard", "shed"]
        assert undisturbed(site, "tap")


@virtual
async def test_a_removed_line_frees_its_port_and_leaves_no_retained_topic():
    site, shed = two_lines()
    async with site:
        await site.shows("other", position=3)
        del site.settings["lines"]["shed"]
        await reload(site)
        assert shed.ports == []
        assert retained(site.broker, "other") + retained(site.broker, "shed") == []
        assert [device["id"] for device in site.document("bridge/info")["devices"]] == ["tap"]
        assert undisturbed(site, "tap")


@virtual
async def test_devices_are_added_to_a_line_and_removed_from_it():
    async with Site(tap=Up8514(5, wall_clock()), old=Up8514(6, wall_clock())) as site:
        site.line.devices.append(silo := Ukt12(4, wall_clock(), cables={1: [18.5]}))
        site.devices["silo"] = entry(silo)
        del site.devices["old"]
        await reload(site)
        assert site.state("silo/cable_1")["temperature_1"] == 18.5
        assert site.online("tap")
        assert retained(site.broker, "_old") + retained(site.broker, "/old/") == []


@virtual
async def test_two_lines_swap_their_ports():
    site, shed = two_lines()
    async with site:
        yard_settings, shed_settings = site.settings["lines"].values()
        yard_settings["port"], shed_settings["port"] = "/dev/shed", "/dev/yard"
        await reload(site)
        assert (site.state("tap")["position"], site.state("other")["position"]) == (3, 7)
        assert (len(site.line.ports), len(shed.ports)) == (1, 1)


@virtual
async def test_an_id_that_passes_to_another_model_keeps_no_topic_of_the_first():
    async with Site(unit=Ukt12(4, wall_clock(), cables={1: [18.5]})) as site:
        site.line.devices[:] = [Up8514(4, wall_clock())]
        site.devices["unit"] = entry(site.line.devices[0])
        await reload(site)
        assert site.state("unit")["position"] == 7
        assert retained(site.broker, "cable") == []


@virtual
async def test_a_released_interlock_outlasts_the_restart_of_its_line():
    loader = Buz(3, wall_clock())
    async with Site(loader=loader) as site:
        assert code(await site.set("loader", "interlock", False)) == "ok"
        site.devices["loader"]["name"] = "Renamed"
        await reload(site)
        assert (site.state("loader")["interlock"], loader.interlock) == (False, False)


@virtual
async def test_a_new_base_topic_takes_everything_along_while_the_lines_run():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        await asyncio.sleep(5)
        old = set(site.broker.retained)
        site.settings["mqtt"] = {"base_topic": "plant"}
        await reload(site)
        site.base = "plant"
        assert old & set(site.broker.retained) == set()
        assert site.online("tap")
        assert site.document("bridge/description")["name"] == "RS-485 Bridge plant"
        assert code(await site.set("tap", "low_limit", 3)) == "ok"
        assert site.line.opens == 1


@virtual
async def test_a_new_broker_gets_everything_and_the_old_one_hears_offline():
    site, other = Site(tap=Up8514(5, wall_clock())), MemoryBroker()
    brokers, view = {1883: site.broker.connect, 1884: other.connect}, View(other.publish)
    other.observers.append(view.see)
    site.broker.connect = lambda settings, *rest: brokers[settings.port](settings, *rest)
    async with site:
        await asyncio.sleep(5)
        site.settings["mqtt"] = {"server": "mqtt://127.0.0.1:1884"}
        await reload(site)
        assert (site.online("bridge"), site.broker.sessions) == (False, [])
        assert set(other.retained) == set(site.broker.retained)
        assert code(await view.set("tap", "low_limit", 3)) == "ok"
        assert site.line.opens == 1


@virtual
async def test_a_new_data_folder_waits_for_a_restart(caplog):
    async with Site(tap=Up8514(5, wall_clock())) as site:
        site.settings["data_dir"] = "elsewhere"
        await reload(site)
        assert not (site.folder / "elsewhere").exists()
    assert "a new `data_dir` takes effect only after a restart" in caplog.text


@pytest.mark.parametrize("broker_up", [True, False])
@virtual
async def test_a_stop_at_any_moment_is_prompt_and_leaves_nothing_behind(broker_up):
    site, now = Site(**demo_plant(wall_clock())), asyncio.get_running_loop().time
    site.broker.up = broker_up
    async with site:
        await site.stop()
        for delay in (None, 0, 0.0005, 0.0015, 0.003, 0.01, 0.2, 1, 3):
            await site.start(wait=False)
            if delay is not None:
                await asyncio.sleep(delay)
            asked = now()
            await site.stop()
            assert now() - asked < 3
            await asyncio.sleep(0)
            assert asyncio.all_tasks() == {asyncio.current_task()}
            assert (site.line.ports, site.broker.sessions, site.online("bridge")) == ([], [], False)


@virtual
async def test_the_daemon_is_alive_with_dead_devices_and_not_with_a_stuck_line():
    async with Site(tap=Up8514(5, wall_clock())) as site:
        site.line.unplug()
        await asyncio.sleep(300)
        assert site.daemon.alive
        site.line.plug_in()
        await site.until(lambda: site.online("tap"))
        site.line.ports[0].send = lambda *_: asyncio.Event().wait()
        await site.until(lambda: not site.daemon.alive, within=120)
