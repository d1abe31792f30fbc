import re

import pytest
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture
def diesel(screen):
    return screen.card("tank").get_by_role("region", name="Diesel")


async def test_a_setpoint_edited_from_the_keyboard_reaches_the_device(plant, screen, diesel):
    await screen.view("tanks")
    row = diesel.get_by_role("button", name="Setpoint 3")
    await expect(row).to_contain_text("Not in use")

    await row.press("Enter")
    await expect(diesel.get_by_label("Level, mm")).to_be_focused()
    await screen.page.keyboard.type("5250")
    await diesel.get_by_label("Direction").select_option("rising")
    await diesel.get_by_label("In use", exact=True).press("Space")
    await diesel.get_by_label("Level, mm").press("Enter")

    await expect(row).to_be_focused()
    await expect(row).to_contain_text("5,250 mm Rising")
    assert plant["tanks"].tanks[1].setpoint(3)[:3] == (True, 5250, "rising")


async def test_new_readings_leave_an_open_form_alone_and_a_bad_level_is_not_sent(
    plant, screen, diesel
):
    await screen.view("tanks")
    writes = plant["tanks"].writes
    await diesel.get_by_role("button", name="Setpoint 1").click()
    await diesel.get_by_label("Level, mm").fill("70000")

    await diesel.get_by_role("button", name="Save").click()
    plant["tanks"].tanks[1].level = 1600
    await expect(diesel).to_contain_text("1,600 mm")

    await expect(diesel.locator("input:invalid")).to_have_value("70000")
    await diesel.get_by_role("button", name="Cancel").click()
    assert plant["tanks"].writes == writes
    plant["tanks"].tanks[1].level = 1500


async def test_a_setpoint_that_the_device_drops_says_so_and_keeps_its_value(
    plant, screen, diesel, monkeypatch
):
    monkeypatch.setattr(plant["tanks"], "writable_to", 0)
    monkeypatch.setattr(plant["tanks"], "unwritable", "dropped")
    await screen.view("tanks")
    row = diesel.get_by_role("button", name="Setpoint 1")

    await row.click()
    await diesel.get_by_label("Level, mm").fill("4000")
    await diesel.get_by_role("button", name="Save").click()

    await expect(diesel.get_by_role("alert")).to_contain_text("<b>Котёл</b>")
    await expect(row).to_contain_text("4,800 mm")
    await diesel.get_by_role("button", name="Cancel").click()


async def test_a_farm_is_drawn_to_one_scale_and_a_tank_opens_to_its_details(screen, diesel):
    await screen.view("overview")
    tiles = screen.card("tank").locator(".tile")
    figures = tiles.first.locator(".figures > *")
    await expect(figures).to_have_text(["1,500 mm", "15.0 m³", "20.0 °C", re.compile(r"25\s%")])
    await expect(tiles.last).to_contain_text("50 %")

    heights = "shapes => shapes.map(shape => shape.getBBox().height)"
    liquids = await tiles.locator(".liquid").evaluate_all(heights)
    lines = await tiles.locator(".rule").evaluate_all("rules => rules.map(r => r.getCTM().f)")
    assert liquids == pytest.approx([82 * 1500 / 6000] * 2)
    assert lines[1] - lines[0] == pytest.approx(2 * (lines[-1] - lines[-2]))

    await tiles.first.click()
    await expect(diesel.get_by_role("button", name="Setpoint 2")).to_contain_text("600 mm Falling")
    await tiles.first.click()


async def test_one_tank_shows_its_alarm_and_a_failed_gauge_shows_no_level(site, plant, screen):
    device_id = await site.hass.device_id("sensor.tanks_tank_2_level")
    await screen.show({"type": "custom:rs485-tank-card", "device_id": device_id})
    card, tank = screen.card("tank"), plant["tanks"].tanks[2]
    await expect(card.get_by_role("heading")).to_have_text("<i>Б")

    tank.level = 2500
    await expect(card.get_by_role("button", name="Setpoint 1")).to_contain_text("Alarm")
    await expect(card.get_by_role("button", name="Setpoint 2")).not_to_contain_text("Alarm")

    tank.level, tank.status = 1500, "error"
    await expect(card).to_contain_text("Gauge error")
    await expect(card.locator(".level")).to_have_text("—")
    await expect(card.locator(".liquid")).to_have_count(0)
    tank.status = "ok"
    await expect(card.locator(".level")).to_have_text("1,500 mm")
