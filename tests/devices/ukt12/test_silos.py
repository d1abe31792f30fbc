import asyncio

from bridge.simulation.clock import wall_clock
from bridge.simulation.ukt12 import Ukt12
from tests.rig.site import Site, virtual
from tests.rig.view import code


def elevator():
    cables = {1: [10.0, 12.0], 2: [14.0, 30.0, 9.0], 3: [25.0, 26.0], 4: [33.0]}
    silos = {"wheat": {"name": "Пшеница", "cables": [1, 2]}, "rape": {"cables": [3, 9]}}
    return Site(unit=(Ukt12(4, wall_clock(), cables=cables), {"silos": silos}))


@virtual
async def test_a_silo_shows_its_own_cables_and_the_unit_all_of_them():
    async with elevator() as site:
        await site.shows(
            "unit/silo_wheat", minimum=9, mean=15, maximum=30, hottest_cable=2, hottest_sensor=2
        )
        await site.shows("unit/silo_rape", maximum=26, limit_alarm=False, temperature_limit=35)
        await site.shows("unit", maximum=33, maximum_cable=4, fault_alarm=False)
        description = site.document("unit/description")
        silos = [(p["id"], p["name"]) for p in description["parts"] if p["own_device"]]
        assert silos == [("silo_wheat", "Пшеница"), ("silo_rape", "rape")]
        assert description["layout"]["silo_rape_cables"] == "3,9"


@virtual
async def test_the_log_names_once_a_silos_cable_that_the_unit_does_not_have(caplog):
    async with elevator() as site:
        site.simulators["unit"].add_cable(5, [1.0])
        await site.shows("unit", 70, cables=5)
    assert [message for message in caplog.messages if "lists cable" in message] == [
        "unit: silo rape lists cable 9, which the unit does not have; check its `cables`"
    ]


@virtual
async def test_each_silo_has_limits_of_its_own_that_outlast_a_restart():
    async with elevator() as site:
        assert code(await site.set("unit/silo_rape", "temperature_limit", 26)) == "ok"
        assert site.state("unit/silo_rape")["limit_alarm"] is True
        assert code(await site.set("unit/silo_wheat", "rise_limit", 1)) == "ok"
        await site.stop()
        asyncio.get_running_loop().start += 86400
        for cable in (1, 3):
            site.simulators["unit"].cables[cable][0] += 2
        await site.start()
        await site.shows("unit/silo_wheat", rise=2, rise_cable=1, rise_alarm=True)
        await site.shows("unit/silo_rape", rise=2, rise_alarm=False, limit_alarm=True)
        await site.shows("unit", limit_alarm=False, rise_alarm=False)
        await asyncio.sleep(1)
        raised = {(e["part"], e["key"]) for e in site.events("unit", "alarm_on")}
        assert raised == {("silo_rape", "limit_alarm"), ("silo_wheat", "rise_alarm")}


@virtual
async def test_a_lost_cable_holds_the_alarm_of_its_own_silo_only():
    async with elevator() as site:
        await site.set("unit/silo_wheat", "temperature_limit", 28)
        site.simulators["unit"].remove_cable(2)
        await site.shows("unit/silo_wheat", 70, maximum=12, limit_alarm=True)
        await site.shows("unit/silo_rape", 0, maximum=26, limit_alarm=False)
        await site.order("unit/command/accept_faults")
        await site.shows("unit/silo_wheat", limit_alarm=False)


@virtual
async def test_a_hot_cable_that_is_given_to_another_silo_takes_its_alarm_along():
    async with elevator() as site:
        for silo in ("wheat", "rape"):
            await site.set(f"unit/silo_{silo}", "temperature_limit", 28)
        site.devices["unit"]["silos"] = {"wheat": {"cables": [1]}, "rape": {"cables": [2, 3]}}
        await site.restart()
        await site.shows("unit/silo_wheat", limit_alarm=False)
        await site.shows("unit/silo_rape", limit_alarm=True)
