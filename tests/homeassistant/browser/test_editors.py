import pytest
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")

PREVIEWS = {
    "silo": "28.5",
    "silo-list": "28.5",
    "tank": "Diesel",
    "loader": "Shutter",
    "tap": "Allowed: 2 to 29",
    "alarm": "Active alarms",
}


async def test_the_picker_previews_each_card_and_the_editor_narrows_a_farm_to_one_tank(screen):
    page = screen.page
    await screen.show(edit=True)
    await page.get_by_role("button", name="Add card").click()
    await page.get_by_role("tab", name="By card").click()
    picker = page.locator("hui-card-picker")
    await picker.locator("input").fill("RS-485")
    for kind, text in PREVIEWS.items():
        await expect(picker.locator(f"rs485-{kind}-card")).to_contain_text(text)

    await picker.locator(".card", has_text="RS-485 tanks").click()
    editor = page.locator("hui-dialog-edit-card")
    await expect(editor.get_by_role("radio", name="By their number")).to_be_checked()
    await editor.get_by_role("button", name="Device").click()
    choices = editor.locator("ha-picker-combo-box ha-combo-box-item")
    await expect(choices).to_have_count(3)  # the farm and its two tanks, and no other device
    await choices.filter(has_text="Diesel").click()
    await expect(editor.locator("rs485-tank-card h2")).to_have_text("Diesel")
    await editor.get_by_role("button", name="Save").click()

    await expect(editor.get_by_role("dialog")).to_have_count(0)
    await expect(screen.card("tank").get_by_role("heading")).to_have_text(["Diesel"])
    await page.get_by_role("button", name="Done").click()


@pytest.mark.parametrize("kind", ["silo", "silo-list", "loader", "tap", "alarm"])
async def test_each_card_has_a_visual_editor(screen, kind):
    page = screen.page
    await screen.show({"type": f"custom:rs485-{kind}-card"}, edit=True)
    await page.locator("hui-card-edit-mode").click()
    editor = page.locator("hui-dialog-edit-card")

    await editor.get_by_role("textbox", name="Title").fill("North side")

    await expect(editor.locator(f"rs485-{kind}-card h2")).to_have_text("North side")
    await editor.get_by_role("button", name="Save").click()
    await expect(editor.get_by_role("dialog")).to_have_count(0)
    await page.get_by_role("button", name="Done").click()


async def test_the_strategy_is_offered_as_a_new_dashboard(screen):
    await screen.go("/config/lovelace/dashboards")

    await screen.page.get_by_role("button", name="Add dashboard").click()

    await expect(screen.page.get_by_role("button", name="RS-485 Bridge")).to_be_visible()
    await screen.page.get_by_role("button", name="Close").click()
    # Until it has closed, the dialog takes the keys that the next test presses.
    await expect(screen.page.get_by_role("dialog")).to_have_count(0)
