import re

import pytest
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_change_moves_the_pointer_joins_the_list_and_grows_the_histogram(
    site, plant, screen
):
    await screen.view("taps")
    card = screen.card("tap")
    changes, taps = card.locator(".changes li"), card.locator(".scale li")
    await expect(changes).to_have_count(10)  # yesterday's, from the journal
    await expect(taps).to_have_count(30)
    await expect(card.locator(".scale .beyond")).to_have_count(2)
    bar = card.get_by_label("Position 8, visits")
    visits = int((await bar.get_attribute("aria-label")).split()[-1])
    await site.hass.call("number.set_value", entity_id="number.tap_high_limit", value=7)

    plant["tap"].position = 8

    await expect(card.locator(".position b")).to_have_text("8")
    await expect(taps.nth(7)).to_have_class(re.compile("now.*beyond|beyond.*now"))
    await expect(changes.first).to_contain_text("7 → 8")
    await expect(bar).to_have_accessible_name(f"Position 8, visits: {visits + 1}")
    await expect(card.get_by_role("alert")).to_have_text("Above the high limit")

    plant["tap"].position = None
    await expect(card.locator(".position b")).to_have_text("—")
    await expect(card.locator(".scale .now")).to_have_count(0)
    await expect(card.get_by_role("alert")).to_have_text("Above the high limit (held)")
    plant["tap"].position = 7
    await expect(changes.first).to_contain_text("8 → 7")
    await site.hass.call("number.set_value", entity_id="number.tap_high_limit", value=29)
