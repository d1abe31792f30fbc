"""Pictures of the dashboard, for the docs or for a look at its extremes."""

import argparse
import asyncio
import re
import subprocess
import tempfile
from collections.abc import AsyncIterator
from itertools import product
from pathlib import Path

from playwright.async_api import Locator, Page, expect

from tests.homeassistant.harness import ROOT, open_site
from tests.homeassistant.harness.site import DEMO_OPTIONS

from . import plants
from .dashboard import set_up_dashboard
from .screen import DESKTOP, PHONE, Screen, open_screen

IMAGES = ROOT / "docs/images"
TALL = 6000  # so that nothing scrolls, and nothing sticks to an edge of the window
UPDATING = re.compile("Updating…|Обновление…")
ELEVATOR_VIEWS = {  # with something that shows once each is drawn
    "overview": "rs485-silo-list-card .tile.alarm:not(.dead)",
    "silos": "rs485-silo-list-card .tile.alarm:not(.dead)",
    "silo-silo_7": "rs485-sensor-trend circle",
    "silo-silo_2_silo_sunflower": "rs485-silo-card .lost",
    "devices": "hui-entities-card",
}


async def length(page: Page) -> float:
    """From the top of the page to just below its last section."""
    return 24 + await page.locator("hui-section").evaluate_all(
        "sections => Math.max(...sections.map(each => each.getBoundingClientRect().bottom))"
    )


async def measure_on_a_phone(screen: Screen) -> None:
    await screen.page.set_viewport_size(PHONE)
    await screen.view("silos")
    await screen.page.locator(ELEVATOR_VIEWS["silos"]).first.wait_for()
    await expect(screen.card("alarm")).to_have_count(0)
    screens = await length(screen.page) / PHONE["height"]
    print(f"The Silos view of 12 full units is {screens:.1f} phone screens long.")


async def shoot(page: Page, path: Path, only: Locator | None = None) -> None:
    """Saves one element, or the page as far down as its sections reach."""
    await page.wait_for_load_state("networkidle")
    await page.evaluate("document.fonts.ready")
    await page.mouse.move(0, 0)
    await expect(page.get_by_text(UPDATING)).to_have_count(0, timeout=60_000)
    if only:
        await only.screenshot(path=path, animations="disabled")
    else:
        clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": await length(page)}
        await page.screenshot(path=path, clip=clip, animations="disabled")
    print(path)


async def each_look(screen: Screen) -> AsyncIterator[str]:
    """A desktop and a phone, each in light English and in dark Russian."""
    sizes = {"desktop": DESKTOP, "phone": PHONE}
    for size, theme in product(sizes, ("light", "dark")):
        await screen.page.set_viewport_size(sizes[size] | {"height": TALL})
        await screen.page.emulate_media(color_scheme=theme)
        await screen.speak("ru" if theme == "dark" else "en")
        await screen.view("overview")
        await screen.page.get_by_role(
            "tab", name="Обзор" if theme == "dark" else "Overview"
        ).wait_for()
        yield f"{size}-{theme}"


async def for_the_docs(folder: Path) -> None:
    plant = await plants.demo(folder)
    async with open_site(folder, plant, DEMO_OPTIONS) as site:
        await set_up_dashboard(site)
        async with open_screen(site.hass) as screen:
            page = screen.page
            await page.set_viewport_size(DESKTOP | {"height": TALL})
            print("Waiting for the tanks' trends, the meter's archive and an alarm…", flush=True)
            await expect(screen.card("tank")).to_contain_text("Filling", timeout=300_000)
            await expect(page.get_by_text("Unknown")).to_have_count(0, timeout=300_000)
            await expect(screen.card("alarm")).to_contain_text("High level", timeout=300_000)
            plant["loader"].press("load")
            await expect(screen.card("loader").locator(".loader_2.between")).to_be_visible(
                timeout=60_000
            )
            await shoot(page, IMAGES / "dashboard.png")

            await page.emulate_media(color_scheme="dark")
            await screen.view("tanks")
            await screen.card("tank").get_by_role("button", name="Setpoint 1").first.click()
            await shoot(page, IMAGES / "tanks.png", screen.card("tank"))


async def for_review(folder: Path, into: Path) -> None:
    plant = await plants.extremes(folder)
    async with open_site(folder, plant, DEMO_OPTIONS, line_each=True) as site:
        await set_up_dashboard(site)
        async with open_screen(site.hass) as screen:
            async for look in each_look(screen):
                for view, kind in (("tanks", "tank"), ("silos", "silo"), ("overview", "alarm")):
                    await screen.view(view)
                    await screen.card(kind).locator(".tile, .sensor, li").first.wait_for()
                    if kind == "tank":
                        await screen.card(kind).locator(".tile[aria-expanded=false]").nth(2).click()
                    await shoot(screen.page, into / f"{view}-{look}.png")


async def of_an_elevator(folder: Path, into: Path, every_look: bool) -> None:
    """12 full units, with a hot spot, a cable that is lost while hot, and a silent unit."""
    plant, options = await plants.elevator(folder)
    plant["silo_2"].set_temperature(6, 3, 48.0)
    if every_look:
        plant["pumps"], options["pumps"] = plants.pump_station(), plants.PUMP_STATION
    async with open_site(folder, plant, options, line_each=True) as site:
        await set_up_dashboard(site)
        async with open_screen(site.hass) as screen:
            page, alarms = screen.page, screen.card("alarm")
            await expect(alarms).to_contain_text("48.0", timeout=300_000)
            plant["silo_2"].remove_cable(6, configured=False)
            plant["silo_11"].alive = False
            for text in ("Held", "Fault", "does not answer"):
                await expect(alarms).to_contain_text(text, timeout=300_000)
            if not every_look:
                await page.set_viewport_size(DESKTOP | {"height": TALL})
                await shoot(page, into / "silos.png")
                await screen.card("silo-list").get_by_role("button", name="Silo 7").click()
                await expect(screen.card("silo").locator(".trend circle")).to_have_count(2)
                await shoot(page, into / "silo.png", screen.card("silo"))
                await measure_on_a_phone(screen)
                return
            async for look in each_look(screen):
                for view, kind in ELEVATOR_VIEWS.items():
                    await screen.view(view)
                    await page.locator(kind).first.wait_for()
                    await shoot(page, into / f"elevator-{view}-{look}.png")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/screenshots", description=__doc__)
    parser.add_argument("--review", type=Path, metavar="DIR")
    review = parser.parse_args().review
    with tempfile.TemporaryDirectory() as plant, tempfile.TemporaryDirectory() as elevator:
        asyncio.run(of_an_elevator(Path(elevator), review or IMAGES, every_look=bool(review)))
        asyncio.run(for_review(Path(plant), review) if review else for_the_docs(Path(plant)))
    if not review:
        pictures = sorted(IMAGES.glob("*.png"))
        squeeze = ["pngquant", "--force", "--strip", "--nofs", "--ext", ".png", *pictures]
        subprocess.run(squeeze, check=True, timeout=120)


if __name__ == "__main__":
    main()
