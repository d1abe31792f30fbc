import re

import pytest
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture
def cell(screen):
    def find(cable, sensor):
        name = re.compile(rf"^Cable\s{cable}, sensor\s{sensor},")
        return screen.card("silo").get_by_role("gridcell", name=name)

    return find


async def test_a_changed_sensor_recolours_its_cell_while_its_entity_is_disabled(
    site, plant, screen, cell
):
    assert (await site.hass.entities())["sensor.silo_cable_1_temperature_2"]["disabled_by"]
    await screen.view("silos")
    await expect(cell(1, 2)).to_contain_text("11.0")
    cool = await cell(1, 2).evaluate("cell => getComputedStyle(cell).backgroundColor")

    plant["silo"].set_temperature(1, 2, 25.0)

    await expect(cell(1, 2)).to_contain_text("25.0")
    await expect(cell(1, 2)).not_to_have_css("background-color", cool)
    await expect(cell(1, 1)).to_have_css("background-color", cool)
    plant["silo"].set_temperature(1, 2, 11.0)
    await expect(cell(1, 2)).to_have_css("background-color", cool)


async def test_a_colour_depends_on_the_limit_and_not_on_the_other_sensors(
    site, plant, screen, cell
):
    def colour(cable):
        return cell(cable, 1).evaluate("cell => getComputedStyle(cell).backgroundColor")

    await screen.view("silos")
    at_21, at_16 = await colour(11), await colour(6)

    plant["silo"].set_temperature(1, 4, -30.0)
    await expect(cell(1, 4)).to_contain_text("−30.0")
    assert await colour(11) == at_21
    plant["silo"].set_temperature(1, 4, 11.0)

    limit = "number.silo_temperature_limit"
    await site.hass.call("number.set_value", entity_id=limit, value=40)
    await expect(cell(11, 1)).to_have_css("background-color", at_16)
    await site.hass.call("number.set_value", entity_id=limit, value=35)


async def test_the_hottest_the_fastest_and_the_failed_are_marked_by_more_than_colour(screen, cell):
    await screen.view("silos")

    await expect(cell(2, 2)).to_have_accessible_name(re.compile(r"28\.5\s°C .* Hottest"))
    await expect(cell(2, 2).locator(".hottest")).to_be_visible()
    await expect(cell(5, 4).locator(".fastest")).to_be_visible()
    await expect(cell(2, 3)).to_have_accessible_name(re.compile("sensor failed"))
    await expect(cell(2, 3).locator("svg")).to_be_visible()
    await expect(screen.card("silo").locator("td .mark")).to_have_count(2)


async def test_the_map_switches_to_the_rise_of_24_hours(screen, cell):
    await screen.view("silos")
    legend = screen.card("silo").locator(".legend")
    await expect(legend).to_contain_text("Limit 35.0 °C")

    await screen.card("silo").get_by_role("button", name="24 h rise").click()

    await expect(cell(5, 4)).to_contain_text("+2.0")
    await expect(legend).to_contain_text("Limit +3.0 °C")
    await screen.card("silo").get_by_role("button", name="Temperature").click()


async def test_arrow_keys_walk_the_cables_whose_first_sensor_is_at_the_bottom(screen, cell):
    await screen.view("silos")
    readout = screen.card("silo").locator(".readout")
    await screen.card("silo").get_by_role("button", name="24 h rise").focus()

    for key, place in (
        ("Tab", "Cable 2, sensor 2, 2 m"),
        ("ArrowDown", "Cable 2, sensor 1, 3 m"),
        ("End", "Cable 12, sensor 27, 3 m"),
        ("PageDown", "Cable 12, sensor 1, 29 m"),
        ("ArrowLeft", "Cable 11, sensor 1, 3 m"),
    ):
        await screen.page.keyboard.press(key)
        await expect(readout).to_contain_text(place)
    await expect(cell(11, 1)).to_be_focused()
