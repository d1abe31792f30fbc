import re

import pytest
from playwright.async_api import expect

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_change_moves_the_pointer_joins_the_list_and_grows_the_histogram(plant, screen):
    await screen.view("taps")
    card = screen.card("tap")
    changes, taps = card.locator(".changes li"), card.locator(".scale li")
    await expect(changes).to_have_count(10)  # yesterday's, from the journal
    await expect(taps).to_have_count(30)
    await expect(card.locator(".scale .beyond")).to_have_count(2)
    await expect(card.get_by_label("Position 30, visits: 0")).to_be_attached()

    plant["tap"].position = 30

    await expect(card.locator(".position b")).to_have_text("30")
    await expect(taps.last).to_have_class(re.compile("now.*beyond|beyond.*now"))
    await expect(changes.first).to_contain_text("7 → 30")
    await expect(card.get_by_label("Position 30, visits: 1")).to_be_attached()
    await expect(card.get_by_role("alert")).to_have_text("Above the high limit")

    plant["tap"].position = None
    await expect(card.locator(".position b")).to_have_text("—")
    await expect(card.locator(".scale .now")).to_have_count(0)
    plant["tap"].position = 7
    await expect(changes.first).to_contain_text("30 → 7")
