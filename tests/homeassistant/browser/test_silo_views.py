"""A unit that serves several silos: its tiles, their views and their alarms."""

import re
from copy import deepcopy

import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.homeassistant.browser.screen import OVERHANG, PHONE

pytestmark = pytest.mark.asyncio(loop_scope="session")

SILOS = {
    "wheat": {"name": "Wheat", "cables": [1, 2]},
    "seed": {"name": "<i>Seed", "cables": [3, 4, 5]},
}
REST = "Silo: other cables"


@pytest_asyncio.fixture(scope="module", loop_scope="session", autouse=True)
async def silos(site, session_screen, reload):
    lines = deepcopy(site.daemon.config["lines"])
    lines["silo"]["devices"]["silo"]["silos"] = SILOS
    await session_screen.view("overview")
    reload(lines)
    await expect(session_screen.card("silo-list").locator(".tile")).to_have_count(3)
    await site.hass.until_state("sensor.silo_silo_seed_maximum", 15)
    yield
    await session_screen.view("overview")
    reload(site.daemon.config["lines"])
    await expect(session_screen.card("silo").get_by_role("heading")).to_have_text("Silo")
    await expect(session_screen.card("alarm")).to_contain_text("No active alarms")


def tile(screen, name):
    return screen.card("silo-list").get_by_role("button", name=name)


def selected(screen):
    return screen.card("silo").locator("[aria-selected=true]")


async def test_the_worst_silo_comes_first_and_its_tile_opens_on_the_hot_sensor(plant, screen):
    await screen.view("silos")
    names = screen.card("silo-list").locator("b.name")
    await expect(names).to_have_text(["Wheat", REST, "<i>Seed"])

    plant["silo"].set_temperature(4, 3, 42.0)

    await expect(names).to_have_text(["<i>Seed", "Wheat", REST])
    await expect(tile(screen, "Seed")).to_contain_text("Temperature over the limit")
    await screen.page.set_viewport_size(PHONE)
    assert await screen.card("silo-list").evaluate(OVERHANG) == []
    await tile(screen, "Seed").click()
    card = screen.card("silo")
    await expect(card.get_by_role("columnheader")).to_have_text([re.compile("m"), "3", "4", "5"])
    await expect(selected(screen)).to_have_accessible_name(re.compile(r"Cable\s4, sensor\s3,"))
    await expect(card.locator(".trend circle")).to_have_count(2)
    await expect(card).to_contain_text("The hottest of cable 4")
    assert await card.evaluate(OVERHANG) == []
    plant["silo"].set_temperature(4, 3, 14.0)


async def test_an_alarm_is_listed_once_and_opens_its_silo_on_what_raised_it(plant, screen):
    await screen.view("overview")
    alarms = screen.card("alarm")
    await expect(alarms).to_contain_text("No active alarms")

    plant["silo"].set_temperature(1, 1, 19.0)
    await expect(alarms.locator(".place")).to_have_text(["Silo · Wheat"])
    await alarms.get_by_role("button", name="rising fast").click()

    await expect(selected(screen)).to_have_accessible_name(re.compile(r"Cable\s1, sensor\s1,"))
    await expect(selected(screen)).to_contain_text("+8.0")
    plant["silo"].set_temperature(1, 1, 11.0)


async def test_a_cable_in_no_silo_has_its_view_and_its_alarm_falls_on_no_other_silo(plant, screen):
    await screen.view("overview")

    plant["silo"].set_temperature(9, 1, 40.0)
    alarm = screen.card("alarm").get_by_role("button", name="over the limit")
    await expect(alarm).to_contain_text(REST)
    await alarm.click()

    await expect(screen.card("silo").get_by_role("columnheader")).to_have_count(1 + 7)
    await expect(selected(screen)).to_have_accessible_name(re.compile(r"Cable\s9, sensor\s1,"))
    await screen.view("silos")
    await expect(tile(screen, REST)).to_contain_text("over the limit")
    await screen.card("silo-list").evaluate(
        """({shadowRoot: root}) => {
            window.blamed = [];
            new MutationObserver(() => {
                const names = [...root.querySelectorAll(".alarm b.name")];
                blamed.push(...names.map(name => name.textContent));
            }).observe(root, {attributes: true, subtree: true});
        }"""
    )

    plant["silo"].set_temperature(9, 1, 19.0)  # the cable's state comes before the unit's

    await expect(screen.card("silo-list").locator(".concern")).to_have_count(0)
    assert set(await screen.page.evaluate("blamed")) <= {REST}


async def test_a_tile_says_that_its_alarm_is_held_and_which_cable_is_lost(plant, screen):
    await screen.view("silos")
    plant["silo"].set_temperature(3, 1, 42.0)
    await expect(tile(screen, "Seed")).to_contain_text(re.compile("42.0.*over the limit", re.S))

    plant["silo"].remove_cable(3)

    await expect(tile(screen, "Seed")).to_contain_text("over the limit (held). Cable 3 is lost")
    await expect(screen.card("silo-list").locator(".tile.alarm")).to_have_count(1)
    plant["silo"].set_temperature(4, 1, 16.0)
    await expect(tile(screen, "Seed")).to_contain_text("16.0")
    plant["silo"].add_cable(3, [13.0] * 4)
    plant["silo"].set_temperature(4, 1, 13.0)  # after a jump, the bridge looks for cables at once
    await expect(screen.card("silo-list").locator(".concern")).to_have_count(0)
    plant["silo"].set_temperature(4, 1, 14.0)


async def test_a_silos_view_has_its_own_limits_and_those_of_its_unit(screen):
    await screen.view("silos")
    await tile(screen, "Wheat").click()

    await expect(screen.page.get_by_text("All cables of Silo")).to_be_visible()
    await expect(screen.page.locator("hui-number-entity-row")).to_have_count(4)


async def test_on_another_dashboard_a_tile_opens_in_place(screen):
    await screen.show({"type": "custom:rs485-silo-list-card", "most": 1})
    await expect(screen.card("silo-list").locator(".tile")).to_have_count(1)

    await screen.page.get_by_role("button", name="Show all 3").click()
    await tile(screen, "Seed").click()

    await expect(screen.card("silo").get_by_role("columnheader")).to_have_count(1 + 3)
