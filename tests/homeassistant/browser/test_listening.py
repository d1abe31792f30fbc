"""A line that the plant's own master polls, added to the site for these tests."""

import asyncio
import time

import pytest
import pytest_asyncio
from playwright.async_api import expect

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.line import VirtualLine
from bridge.simulation.master import Master, Read, registers, sealed
from bridge.simulation.serve import serve_tcp
from bridge.simulation.ukt12 import Ukt12
from tests.homeassistant.browser.plants import PUMP_STATION, pump_station

pytestmark = pytest.mark.asyncio(loop_scope="session")

NOTICE = "The bridge only listens on this line"
DEVICES = {
    "far_tanks": {"model": "buk01", "address": 1, "name": "Far tanks"},
    "far_loader": {"model": "buz", "address": 3, "name": "Far loader"},
    "far_silo": {"model": "ukt12", "address": 4, "name": "Far silo"},
    "far_pumps": PUMP_STATION | {"model": "modbus", "address": 8, "name": "Far pumps"},
}


@pytest_asyncio.fixture(scope="module", loop_scope="session", autouse=True)
async def overheard(site, session_screen, reload):
    tanks = Buk01(1, time.time, turnaround=0.01)
    tanks.add_tank(1, "Oil", level=1234).set_setpoint(1, 2400, "rising")
    silo = Ukt12(4, time.time, cables={1: [12.5, 13.0], 2: [14.0, 14.0]})
    line = VirtualLine([tanks, Buz(3, time.time), silo, pump_station()])
    master = Master(line)
    master.reads.append(Read(tanks, sealed(tanks, registers(428, 32))))  # its setpoints
    # Of the silo it reads which cables there are, and the first of the two.
    master.reads = [read for read in master.reads if read.device is not silo]
    master.reads.append(Read(silo, sealed(silo, registers(0, 45))))
    for read in master.reads:
        read.every = 1
    polling = asyncio.create_task(master.run())
    lines = site.daemon.config["lines"]
    await session_screen.view("overview")
    async with serve_tcp(line) as port:
        reload(lines | {"far": {"port": port, "mode": "listen", "devices": DEVICES}})
        await expect(session_screen.card("loader")).to_have_count(2)
        yield
        await session_screen.view("overview")
        reload(lines)
        await expect(session_screen.card("loader")).to_have_count(1)
    polling.cancel()


async def test_a_loader_shows_its_positions_and_says_that_not_even_stop_can_be_sent(screen):
    await screen.view("loaders")
    card = screen.card("loader").filter(has_text="Far loader")

    await expect(card.locator(".positions dd").first).to_have_text("At home")
    await expect(card).to_contain_text("Interlock released")
    await expect(card).to_contain_text("not even Stop")
    await expect(card.get_by_role("button")).to_have_count(0)


async def test_a_tank_shows_its_setpoints_and_none_can_be_edited(screen):
    await screen.view("tanks")
    card = screen.card("tank").filter(has_text="Far tanks")

    await expect(card.locator(".level")).to_have_text("1,234 mm")
    await expect(card.get_by_role("button", name="Setpoint 1")).to_contain_text("2,400 mm")
    await expect(card.get_by_role("button", disabled=False)).to_have_count(0)
    await expect(card).to_contain_text(NOTICE)


async def test_a_cable_that_the_master_does_not_read_is_named_and_rules_out_an_all_clear(screen):
    await screen.view("overview")
    card, alarms = screen.card("silo").filter(has_text="Far silo"), screen.card("alarm")

    await expect(card.get_by_role("gridcell").first).to_contain_text("12.5")
    await expect(card).to_contain_text("Cable 2 is not overheard")
    await expect(alarms.locator("details")).to_contain_text("Far silo: Cable 2 is not overheard")
    await expect(alarms.locator(".clear")).to_have_count(0)


async def test_a_described_devices_switches_show_their_states_and_open_no_dialog(screen):
    await screen.view("devices")
    section = screen.page.locator("hui-section", has_text="Far pumps")
    pump = section.locator("hui-simple-entity-row", has_text="Pump 1")
    await expect(pump).to_contain_text("On")
    await expect(section).to_contain_text(NOTICE)
    await section.evaluate(
        """section => section.addEventListener("hass-more-info", event => {
            event.stopPropagation();
            (window.opened ??= []).push(event.detail.entityId);
        })"""
    )

    await pump.get_by_text("Pump 1").click()
    await section.get_by_text("Pressure").click()

    await screen.page.wait_for_function("window.opened")
    assert await screen.page.evaluate("opened") == ["sensor.far_pumps_pressure"]
