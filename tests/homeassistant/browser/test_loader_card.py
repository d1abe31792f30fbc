import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.homeassistant.browser.screen import PHONE
from tests.homeassistant.harness import until

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture
def loader(plant):
    return plant["loader"]


@pytest_asyncio.fixture(loop_scope="session")
async def card(site, screen, loader):
    loader.stalled = loader.manual = False
    loader.place(loaded=False)
    await screen.view("loaders")
    await expect(screen.card("loader").locator(".activity")).to_have_text("Unloaded")
    # A test that took the loader out of the configuration has left it engaged.
    await site.hass.call("lock.unlock", entity_id="lock.loader_interlock")
    return screen.card("loader")


def button(card, name):
    return card.get_by_role("button", name=name, exact=True)


async def test_a_load_needs_its_confirmation_and_stop_stops_it(screen, card, loader):
    loader.stalled, motions = True, loader.motions

    await button(card, "Load").press("Enter")
    await expect(button(card, "Cancel")).to_be_focused()
    await screen.page.keyboard.press("Enter")
    await expect(card.get_by_role("alertdialog")).to_have_count(0)
    await button(card, "Load").dblclick()
    await expect(button(card, "Confirm")).to_be_enabled()
    assert loader.motions == motions

    await card.get_by_label("Speed of loader 2").fill("200")
    await button(card, "Confirm").click()
    await expect(card.locator(".activity")).to_have_text("Loading")
    assert (loader.activity, loader.motions, loader.speeds) == ("loading", motions + 1, (64, 200))

    await button(card, "Stop").click()
    await expect(card.locator(".activity")).to_have_text("Idle")
    assert loader.activity == "idle"


async def test_the_mimic_follows_the_limit_switches(card, loader):
    await expect(card.get_by_text("Stop")).to_have_count(1)
    positions = card.locator(".positions dd")
    await expect(positions).to_have_text(["At home", "Up", "At home", "Down", "Closed"])

    loader.place(loaded=True)

    await expect(positions).to_have_text(["At the end", "Down", "At the end", "Down", "Closed"])
    await expect(card.locator(".mimic .loader_1")).to_have_css(
        "transform", "matrix(1, 0, 0, 1, 246, 0)"
    )


async def test_a_refusal_shows_its_reason(card, loader):
    loader.manual = True
    await expect(card.locator(".activity")).to_have_text("Manual mode")

    await button(card, "Load").click()
    await button(card, "Confirm").click()

    await expect(card.get_by_role("alert")).to_contain_text("Loader is in manual mode")


async def test_the_interlock_engages_at_a_tap_and_is_released_on_confirmation(site, card, loader):
    assert (await site.hass.entities())["switch.loader_interlock"]["disabled_by"]
    await button(card, "Engage").click()
    await expect(card).to_contain_text("Interlock engaged")
    await button(card, "Load").click()
    await button(card, "Confirm").click()
    await expect(card.get_by_role("alert")).to_contain_text("its interlock is engaged")

    await button(card, "Release").click()
    await expect(button(card, "Confirm")).to_be_enabled()
    assert loader.interlock
    await button(card, "Confirm").click()

    await expect(card).to_contain_text("Interlock released")
    assert not loader.interlock


async def test_stop_stays_in_view_on_a_phone_too_short_for_the_card(screen, card):
    await screen.page.set_viewport_size(PHONE | {"height": 400})

    await expect(button(card, "Load")).not_to_be_in_viewport(ratio=1)
    await expect(button(card, "Stop")).to_be_in_viewport(ratio=1)
    await button(card, "Load").dispatch_event("click")
    await expect(button(card, "Cancel")).to_be_focused()
    await expect(button(card, "Stop")).to_be_in_viewport(ratio=1)
    await screen.page.keyboard.press("Escape")


async def test_stop_reaches_a_loader_that_counts_as_offline(card, loader, monkeypatch):
    loader.stalled = True
    loader.press("load")
    await expect(card.locator(".activity")).to_have_text("Loading")
    await button(card, "Unload").click()

    with monkeypatch.context() as patch:
        hear = loader.hear
        patch.setattr(loader, "hear", lambda frame: hear(frame) and None)  # obeys, but is mute
        await expect(card).to_contain_text("The device does not answer")
        await expect(card.get_by_role("alertdialog")).to_have_count(0)
        await expect(button(card, "Load")).to_be_disabled()
        await expect(card).to_contain_text("Interlock unknown")
        await expect(button(card, "Engage")).to_be_enabled()

        await button(card, "Stop").click()
        await until(lambda: loader.activity == "idle", "the loader to stop")

    await expect(card.locator(".activity")).to_have_text("Idle")
