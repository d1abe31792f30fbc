import asyncio
import json

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.plant import demo_plant
from bridge.simulation.ukt12 import Ukt12, full_cables
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual

CONTROLS = {"number", "select", "switch", "button", "text", "lock"}


def configs(site):
    retained = site.broker.retained
    return [json.loads(retained[t].payload) for t in retained if t.startswith("homeassistant/")]


def entities(site):
    components = (c for config in configs(site) for c in config["components"].values())
    return {component["default_entity_id"]: component for component in components}


@virtual
async def test_entities_are_unique_and_each_tank_is_a_device_under_its_controller():
    async with Site(**demo_plant(wall_clock())) as site:
        components = [c for config in configs(site) for c in config["components"].values()]
        assert len({c["unique_id"] for c in components}) == len(entities(site)) == len(components)
        devices = {config["device"]["name"]: config["device"] for config in configs(site)}
        assert devices["Дизель"]["via_device"] == devices["tanks"]["identifiers"][0]
        assert devices["tanks"]["via_device"] == devices["RS-485 Bridge"]["identifiers"][0]


@virtual
async def test_the_totaliser_is_a_water_source_that_expires_with_the_bridge_or_the_device():
    async with Site(intake=demo_plant(wall_clock())["intake"]) as site:
        expected = {
            "device_class": "water",
            "state_class": "total_increasing",
            "unit_of_measurement": "m³",
            "state_topic": "rs485/intake/state",
            "expire_after": 180,
        }
        assert expected.items() <= entities(site)["sensor.intake_volume"].items()
        config = next(c for c in configs(site) if c["device"]["name"] == "intake")
        topics = [entry["topic"] for entry in config["availability"]]
        assert topics == ["rs485/bridge/availability", "rs485/intake/availability"]
        assert config["availability_mode"] == "all"


@pytest.mark.parametrize(
    ("option", "registered", "enabled"),
    [("disabled", 360, 0), ("enabled", 360, 360), ("none", 0, 0)],
)
@virtual
async def test_single_sensors_are_disabled_enabled_or_left_out(option, registered, enabled):
    unit = Ukt12(4, wall_clock(), cables=full_cables())
    async with Site(silo=(unit, {"sensors": option})) as site:
        single = [
            c for name, c in entities(site).items() if "cable" in name and "temperature" in name
        ]
        assert len(single) == registered
        assert sum(c.get("enabled_by_default", True) for c in single) == enabled
        assert "enabled_by_default" not in entities(site)["sensor.silo_cable_12_maximum"]
        assert "temperature_30" in site.state("silo/cable_12")


@pytest.mark.parametrize(
    ("access", "present", "absent"),
    [
        ("read", "sensor.tap_low_limit", "button.loader_stop"),
        ("control", "number.tap_low_limit", "number.tap_address"),
        ("service", "select.loader_baudrate", "button.silo_1_auto_configure"),
    ],
)
@virtual
async def test_controls_go_only_as_far_as_access(access, present, absent):
    plant = {name: (unit, {"access": access}) for name, unit in demo_plant(wall_clock()).items()}
    async with Site(**plant) as site:
        assert present in entities(site)
        assert absent not in entities(site)
        platforms = {component["platform"] for component in entities(site).values()}
        assert bool(platforms & CONTROLS) == (access != "read")


@virtual
async def test_motion_is_never_resent_by_a_client_and_stop_outlives_the_loader():
    async with Site(loader=demo_plant(wall_clock())["loader"]) as site:
        load, stop = (entities(site)[f"button.loader_{name}"] for name in ("load", "stop"))
        assert (load["qos"], "availability" in load, "retain" in load) == (0, False, False)
        assert stop["availability"] == [{"topic": "rs485/bridge/availability"}]


@pytest.mark.parametrize("name", ["Котёл №1", "{{ 1 }}", "<b>", "a/+/#"])
@virtual
async def test_a_name_shapes_nothing_but_the_name(name):
    async with Site(tap=Up8514(5, wall_clock())) as site:
        plain, topics = entities(site), set(site.broker.retained)
        site.devices["tap"]["name"] = name
        await site.restart()
        assert name in [config["device"]["name"] for config in configs(site)]
        assert (entities(site), set(site.broker.retained)) == (plain, topics)


@virtual
async def test_the_entities_of_a_lost_cable_stay_until_its_loss_is_accepted():
    unit = Ukt12(4, wall_clock(), cables={1: [5.0], 2: [6.0]})
    async with Site(silo=unit) as site:
        await site.stop()
        unit.remove_cable(2)
        await site.start()
        await site.shows("silo", within=300, fault_alarm=True)
        assert "sensor.silo_cable_2_maximum" in entities(site)

        site.messages.clear()
        assert (await site.order("silo/command/accept_faults"))["ok"]
        await site.until(lambda: "sensor.silo_cable_2_maximum" not in entities(site))
        sent = [json.loads(m.payload) for m in site.messages if "/device/rs485_silo" in m.topic]
        assert sent[0]["components"]["sensor-cable_2-maximum"] == {"platform": "sensor"}
        assert not any("cable_2" in name for name in entities(site))


@virtual
async def test_no_control_but_stop_is_within_reach_of_an_area_and_no_protection_of_all():
    plant = demo_plant(wall_clock()) | {"loader": Buz(3, wall_clock(), firmware=3)}
    async with Site(
        **{name: (unit, {"access": "service"}) for name, unit in plant.items()}
    ) as site:
        controls = {name: c for name, c in entities(site).items() if c["platform"] in CONTROLS}
        assert [n for n, c in controls.items() if "entity_category" not in c] == [
            "button.loader_stop"
        ]
        enabled = [name for name, c in controls.items() if c.get("enabled_by_default", True)]
        assert [name for name in enabled if name.startswith(("switch.", "lock."))] == [
            "lock.loader_interlock",
            *(f"switch.loader_output_{k}" for k in range(1, 5)),
        ]
        assert not any(name.endswith("accept_faults") for name in enabled)
        assert [n for n in enabled if n.startswith("button.loader")][-1] == "button.loader_stop"


@virtual
async def test_a_risky_point_that_cannot_be_written_is_an_enabled_sensor_and_no_lock():
    async with Site(loader=(Buz(3, wall_clock()), {"access": "read"})) as site:
        assert "enabled_by_default" not in entities(site)["binary_sensor.loader_interlock"]
        assert "lock.loader_interlock" not in entities(site)


@virtual
async def test_the_lock_outlives_the_loader_and_then_shows_no_old_value():
    loader = Buz(3, wall_clock())
    async with Site(loader=(loader, {"interlock": False})) as site:
        lock, switch = (entities(site)[f"{kind}.loader_interlock"] for kind in ("lock", "switch"))
        for key in ("availability", "state_topic", "command_topic"):
            assert lock[key] == switch[key]
        assert lock["availability"] == [{"topic": "rs485/bridge/availability"}]

        def shown():
            return json.loads(site.broker.retained[lock["state_topic"]].payload)["interlock"]

        await site.until(lambda: shown() is False)
        site.send("loader/set/interlock", lock["payload_lock"].encode())
        await site.until(lambda: shown() is True)
        site.messages.clear()
        await asyncio.sleep(120)
        assert lock["state_topic"] not in {message.topic for message in site.messages}
        loader.alive = False
        await site.until(lambda: shown() is None)
