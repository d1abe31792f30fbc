"""One site and one page serve all the tests, so each test leaves its devices as it found them."""

import json
import os
import signal
import time

import pytest
import pytest_asyncio
from playwright.async_api import expect

from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.plant import simulated
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.homeassistant.browser.dashboard import set_up_dashboard
from tests.homeassistant.browser.plants import PUMP_STATION, pump_station, remember_yesterday
from tests.homeassistant.browser.screen import DESKTOP, open_screen
from tests.homeassistant.harness import open_site, until

expect.set_options(timeout=20_000)

OPTIONS = {
    "tanks": {"interval": 0, "temperature_interval": 1, "name": "<b>Котёл</b>"},
    "intake": {"name": "Intake"},
    "loader": {"interval": 0.2, "name": "Loader", "interlock": False},
    "silo": {"interval": 0, "name": "Silo", "pacing": False, "first_sensor": "bottom"},
    "tap": {"interval": 0.2, "name": "Tap"},
    "pumps": PUMP_STATION,
}


def still_plant():
    tanks = Buk01(1, time.time, turnaround=0.01, save_time=0)
    for number, name, height in ((1, "Diesel", 6000), (2, "<i>Б", 3000)):
        table = [(0, 0), (height, height / 100)]
        tank = tanks.add_tank(number, name, level=1500, temperatures=[20], table=table)
        tank.set_setpoint(1, height * 8 // 10, "rising")
        tank.set_setpoint(2, height // 10, "falling")
    cables = {n: [10.0 + n] * (30 if n == 12 else 4) for n in range(1, 13)}
    cables[2] = [12.0, 28.5, None, 12.0]
    return {
        "tanks": tanks,
        "intake": simulated("bar", 2, time.time, history={"hourly": 4}),
        "loader": Buz(3, time.time, stage_time=0.2, travel_time=0.2),
        "silo": Ukt12(4, time.time, cables=cables),
        "tap": Up8514(5, time.time, position=7),
        "pumps": pump_station(),
    }


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    plant = still_plant()
    await remember_yesterday(folder, "silo", plant["silo"].cables | {5: [15.0, 15.0, 15.0, 13.0]})
    async with open_site(folder, plant, OPTIONS, line_each=True) as site:
        await set_up_dashboard(site)

        async def has_fault():
            return (await site.hass.states())["binary_sensor.silo_fault_alarm"]["state"] == "on"

        await until(has_fault, "the silo's dead sensor")
        silo = (await site.hass.entities())["sensor.silo_maximum"]["device_id"]
        await site.hass.call("rs485_bridge.accept_faults", device_id=silo)
        yield site


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def session_screen(site):
    async with open_screen(site.hass) as screen:
        yield screen


@pytest_asyncio.fixture(loop_scope="session")
async def screen(session_screen):
    await session_screen.page.set_viewport_size(DESKTOP)
    yield session_screen
    errors, session_screen.errors = session_screen.errors, []
    assert errors == []


@pytest.fixture(scope="session")
def reload(site):
    """Has the running daemon take these lines for its configuration."""

    def reload(lines):
        site.daemon.config_path.write_text(json.dumps(site.daemon.config | {"lines": lines}))
        os.kill(site.daemon.pid, signal.SIGHUP)

    return reload


@pytest.fixture
def plant(site):
    return site.plant
