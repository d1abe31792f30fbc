import re
import resource

import pytest
import pytest_asyncio
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest_asyncio.fixture(loop_scope="session")
async def alarms(screen):
    await screen.view("overview")
    await expect(screen.card("alarm")).to_contain_text("No active alarms")
    return screen.card("alarm")


def button(card, name):
    return card.get_by_role("button", name=name, exact=True)


async def test_a_cable_that_is_lost_while_hot_keeps_its_alarm_until_that_is_accepted(
    plant, screen, alarms
):
    silo, card = plant["silo"], screen.card("silo")
    silo.set_temperature(7, 1, 48.0)
    await expect(alarms).to_contain_text("48.0 °C")
    await expect(button(alarms, "Accept…")).to_have_count(0)

    silo.remove_cable(7)

    await expect(alarms.locator("li", has_text="over the limit")).to_contain_text("Held")
    await expect(alarms.locator(".fault")).to_contain_text("Cable 7: missing")
    await expect(card).to_contain_text("Cable 7 is lost")
    await alarms.get_by_role("button", name="over the limit").click()
    await expect(card.locator(".selected")).to_contain_text("The hottest of cable 7")
    await screen.view("overview")
    await button(alarms, "Accept…").dblclick()
    await expect(button(alarms, "Confirm")).to_be_enabled()
    await expect(alarms.get_by_role("alertdialog")).to_contain_text("Temperature over the limit")

    silo.set_temperature(8, 1, None)  # the question was about less than this
    await expect(alarms.locator(".fault")).to_contain_text("Cable 8")
    await expect(alarms.get_by_role("alertdialog")).to_have_count(0)
    silo.set_temperature(8, 1, 18.0)
    await expect(alarms.locator(".fault")).not_to_contain_text("Cable 8")
    await expect(alarms.get_by_role("alertdialog")).to_have_count(0)

    await button(alarms, "Accept…").click()
    await button(alarms, "Confirm").click()
    await expect(alarms).to_contain_text("No active alarms")
    await expect(card.get_by_role("columnheader")).to_have_count(1 + 11)
    silo.set_temperature(8, 1, 18.5)
    await expect(card).to_contain_text("18.5")
    silo.add_cable(7, [17.0] * 4)
    silo.set_temperature(8, 1, 15.0)  # after a jump, the bridge looks for cables at once
    await expect(card.get_by_role("columnheader")).to_have_count(1 + 12)
    silo.set_temperature(8, 1, 18.0)


async def test_a_lost_tank_says_so_and_holds_its_alarm(plant, screen, alarms):
    tank = plant["tanks"].tanks[1]
    tank.level = 5000
    await expect(alarms).to_contain_text("High level")

    plant["tanks"].remove_tank(1)

    await expect(screen.card("tank").get_by_role("button", name="Diesel")).to_contain_text("Lost")
    await expect(alarms.locator(".alarm", has_text="Diesel")).to_contain_text("Held")
    tank.status, tank.probe_status, tank.level = "ok", "ok", 1500
    await expect(alarms).to_contain_text("No active alarms")


async def test_there_is_no_all_clear_while_an_alarm_cannot_be_checked(plant, alarms):
    plant["tanks"].tanks[1].status = "no_data"
    await button(alarms, "Accept…").click()
    await button(alarms, "Confirm").click()

    await alarms.get_by_text("some cannot be checked").click()
    await expect(alarms.get_by_text("Diesel: Level")).to_be_visible()
    await expect(alarms.locator(".clear")).to_have_count(0)
    plant["tanks"].tanks[1].status = "ok"
    await expect(alarms).not_to_contain_text("Diesel")


async def test_a_described_devices_alarm_has_its_own_name_whatever_its_key(plant, alarms):
    plant["pumps"].coils[2] = 1

    await expect(alarms.locator("li")).to_have_text([re.compile(r"^\s*Dry run\s*Pump station\s*$")])
    plant["pumps"].coils[2] = 0


async def test_a_full_disk_is_an_alarm(site, plant, screen, alarms):
    storage = screen.page.locator("hui-tile-card", has_text="Storage")
    before = resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        plant["pumps"].coils[2] = 1  # an event to store
        await expect(alarms.locator("li b")).to_have_text(
            ["Dry run", "The bridge cannot keep its history"]
        )
        await screen.view("lines")
        await expect(storage).to_contain_text("Problem")
    finally:
        resource.prlimit(site.daemon.pid, resource.RLIMIT_FSIZE, before)
        plant["pumps"].coils[2] = 0
    await expect(storage).to_contain_text("OK")
