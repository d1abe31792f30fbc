"""Home Assistant's real frontend in the Chromium on PATH, logged in as the owner."""

import json
import shutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import count
from typing import Any

from playwright.async_api import ConsoleMessage, Locator, Page, async_playwright

from tests.homeassistant.harness import HomeAssistant

from .dashboard import DASHBOARD, add_dashboard

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 640}
FRONTEND = "document.querySelector('home-assistant')"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Home Assistant's own card picker asks the internet for its sample pictures.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

# Whatever sticks out of its card.
OVERHANG = """card => {
    const {left, right} = card.getBoundingClientRect();
    const all = root => [...root.querySelectorAll("*")].flatMap(
        each => each.shadowRoot ? all(each.shadowRoot) : [each]);
    return all(card.shadowRoot).filter(each => {
        const box = each.getBoundingClientRect();
        return box.width && (box.left < left - 1 || box.right > right + 1);
    }).map(each => each.outerHTML.slice(0, 80));
}"""


class Screen:
    def __init__(self, hass: HomeAssistant, page: Page) -> None:
        self.hass = hass
        self.page = page
        self.errors: list[str] = []  # uncaught, or logged in the console
        self.requests: list[str] = []
        self._numbers = count(1)
        page.on("pageerror", lambda error: self.errors.append(f"{error.message}\n{error.stack}"))
        page.on("console", self._log)
        page.on("request", lambda request: self.requests.append(request.url))

    def _log(self, message: ConsoleMessage) -> None:
        source = message.location["url"]
        if message.type == "error" and "/stub_config/" not in source:
            self.errors.append(f"{message.text} ({source})")

    def card(self, kind: str) -> Locator:
        return self.page.locator(f"rs485-{kind}-card")

    async def go(self, path: str) -> None:
        """Follows a link, which is far quicker than loading the frontend again."""
        await self.page.evaluate(
            """path => {
                history.pushState(null, "", path);
                dispatchEvent(new CustomEvent("location-changed", {detail: {}}));
                scrollTo(0, 0);
            }""",
            path,
        )

    async def view(self, path: str) -> None:
        await self.go(f"/{DASHBOARD}/{path}")

    async def show(self, *cards: dict[str, Any], edit: bool = False) -> None:
        """Opens a dashboard of these cards alone."""
        name = f"some-cards-{next(self._numbers)}"
        sections = [{"type": "grid", "cards": list(cards)}]
        await add_dashboard(
            self.hass, name, name, {"views": [{"type": "sections", "sections": sections}]}
        )
        await self.page.wait_for_function(f"name => name in {FRONTEND}.hass.panels", arg=name)
        await self.go(f"/{name}/0")
        await self.page.locator("hui-root").get_by_text(name).wait_for()
        if edit:
            await self.page.get_by_role("button", name="Edit dashboard").click()

    async def speak(self, language: str) -> None:
        """Changes the language, as the user's profile does."""
        select = "new CustomEvent('hass-language-select', {detail})"
        await self.page.evaluate(f"detail => {FRONTEND}.dispatchEvent({select})", language)


@asynccontextmanager
async def open_screen(hass: HomeAssistant, scale: float = 1) -> AsyncIterator[Screen]:
    """A desktop's page, at the overview of the strategy's dashboard."""
    if not (chromium := shutil.which("chromium")):
        raise RuntimeError("Chromium is missing: run scripts/need chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = await browser.new_page(
            viewport=DESKTOP, device_scale_factor=scale, service_workers="block"
        )
        await page.add_init_script(
            f"localStorage.hassTokens = {json.dumps(hass.browser_tokens)};"
            "localStorage.dockedSidebar = '\"always_hidden\"';"
        )
        screen = Screen(hass, page)
        await page.goto(f"{hass.url}/{DASHBOARD}/overview")
        await screen.card("alarm").wait_for(timeout=60_000)
        yield screen
