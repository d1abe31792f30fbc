import json
import re
from copy import deepcopy
from datetime import UTC, datetime

import pytest
from playwright.async_api import expect

from tests.homeassistant.browser.screen import FRONTEND, OVERHANG, PHONE
from tests.homeassistant.harness import until

pytestmark = pytest.mark.asyncio(loop_scope="session")

VIEWS = ["Overview", "Tanks", "Water", "Silos", "Loaders", "Tap changers", "Other devices", "Lines"]
KINDS = ("tank", "silo", "loader", "tap")


async def test_there_is_a_view_for_each_kind_of_device_that_exists(site, screen, reload):
    await screen.view("overview")
    tabs = screen.page.get_by_role("tab")
    await expect(tabs).to_have_text(VIEWS)
    lines = site.daemon.config["lines"]

    reload({name: line for name, line in lines.items() if name != "intake"})
    await expect(tabs).to_have_text([view for view in VIEWS if view != "Water"])

    reload(lines)
    await expect(tabs).to_have_text(VIEWS)


async def test_a_loader_that_may_only_be_read_offers_no_controls(site, screen, reload):
    await screen.view("overview")
    await expect(screen.card("loader").get_by_role("button")).to_have_count(5)
    lines = deepcopy(site.daemon.config["lines"])
    lines["loader"]["devices"]["loader"]["access"] = "read"

    reload(lines)
    await expect(screen.card("loader").get_by_role("button")).to_have_count(0)
    await expect(screen.card("loader").locator(".activity")).to_be_visible()

    reload(site.daemon.config["lines"])
    await expect(screen.card("loader").get_by_role("button")).to_have_count(5)


async def test_a_disabled_device_says_so_and_is_neither_an_outage_nor_all_clear(
    site, screen, reload
):
    await screen.view("overview")
    loader, alarms = screen.card("loader"), screen.card("alarm")
    lines = deepcopy(site.daemon.config["lines"])
    lines["loader"]["devices"]["loader"]["enabled"] = False

    reload(lines)
    await expect(loader).to_contain_text("Switched off in the bridge's configuration")
    await expect(loader).to_contain_text("not even Stop")
    await expect(loader.get_by_role("button")).to_have_count(0)
    await expect(alarms.locator(".disabled")).to_contain_text(re.compile("Switched off.*Loader"))
    await expect(alarms.locator("details")).to_contain_text("Loader")
    await expect(alarms.locator("li, .clear")).to_have_count(0)

    reload(site.daemon.config["lines"])
    await expect(loader.get_by_role("button", disabled=False)).to_have_count(5)
    await expect(alarms).not_to_contain_text("Loader")


async def test_a_loader_that_has_not_been_heard_on_a_listening_line_offers_no_stop(
    site, screen, reload
):
    await screen.view("overview")
    loader = screen.card("loader")
    lines = deepcopy(site.daemon.config["lines"])
    lines["loader"] |= {"mode": "listen", "devices": {"loader": {"model": "buz", "address": 3}}}

    reload(lines)  # nothing else polls that line
    await expect(loader).to_contain_text("The bridge only listens on this line")
    await expect(loader.get_by_role("button")).to_have_count(0)

    reload(site.daemon.config["lines"])
    await expect(loader.get_by_role("button", disabled=False)).to_have_count(5)


async def test_a_line_shows_no_counts_until_its_load_has_been_measured(site, screen):
    await screen.view("lines")
    tiles = screen.page.locator("hui-section", has_text="Line tap").locator("hui-tile-card:visible")

    async def shows(load, exchanges, text):
        """The daemon's own report may replace this one, so each try sends it again."""
        state = {"time": datetime.now(UTC).isoformat(), "connected": True, "diagnosis": "ok"}
        state |= {"load": load, "exchanges": exchanges, "errors": 0, "late_polls": 0}
        topic = "rs485/bridge/line_tap/state"
        await site.hass.call("mqtt.publish", topic=topic, payload=json.dumps(state))
        shown = {
            name: await tiles.filter(has_text=name).count() == 1 for name in (text, "Exchanges")
        }
        return shown == {text: True, "Exchanges": load is not None}

    await until(lambda: shows(None, 0, "Unknown"), "a line with no counts")
    await until(lambda: shows(12, 345, "345"), "the counts")


async def test_the_overview_opens_with_the_active_alarms(plant, screen):
    await screen.view("overview")
    alarms = screen.page.locator("hui-section").first.locator("rs485-alarm-card")
    await expect(alarms).to_contain_text("No active alarms")

    plant["tanks"].tanks[1].level = 5000
    plant["silo"].set_temperature(2, 2, 41.0)

    await expect(alarms.locator("li b")).to_have_text(
        ["High level", "Temperature over the limit", "Temperature rising fast"]
    )
    await expect(alarms).to_contain_text("5,000 mm · Setpoint 1: 4,800 mm")
    await expect(alarms).to_contain_text("41.0 °C · Cable 2, sensor 2")
    plant["tanks"].tanks[1].level = 1500
    plant["silo"].set_temperature(2, 2, 28.5)
    await expect(alarms).to_contain_text("No active alarms")


async def test_water_and_lines_are_on_home_assistants_own_cards(site, screen):
    async def archived():
        return await site.hass.ws(
            "recorder/get_statistics_metadata", statistic_ids=["rs485_bridge:intake_volume"]
        )

    await until(archived)
    await screen.view("water")
    await expect(screen.page.locator("hui-tile-card").first).to_contain_text(re.compile("m³/h"))
    await expect(screen.page.locator("hui-statistics-graph-card canvas")).to_be_visible()

    await screen.view("lines")
    await expect(screen.page.locator("hui-tile-card", has_text="Connected")).to_have_count(6)


async def test_a_described_device_has_its_readings_and_no_tap_switches_anything(plant, screen):
    page = screen.page
    await screen.view("overview")
    await expect(page.locator("hui-tile-card", has_text="<b>Ток {{ 1 }}")).to_contain_text("17 A")

    await screen.view("devices")

    await expect(page.locator("hui-entities-card").first).to_contain_text("4.2 bar")
    await expect(page.locator("hui-entities-toggle, ha-entity-toggle")).to_have_count(0)
    await page.locator("hui-simple-entity-row", has_text="Pump 2").click()
    await page.locator("ha-more-info-dialog").get_by_role("switch").click()
    await until(lambda: plant["pumps"].coils[1], "the pump to start")
    await page.keyboard.press("Escape")
    await expect(page.get_by_role("dialog")).to_have_count(0)


async def test_a_dead_device_looks_dead(plant, screen):
    await screen.view("overview")
    tap = screen.card("tap")
    await expect(tap.locator(".readings")).to_have_css("filter", "none")

    plant["tap"].alive = False

    await expect(tap.get_by_role("status")).to_contain_text("The device does not answer")
    await expect(tap.get_by_role("status")).to_contain_text("Last reading")
    await expect(tap.locator(".readings")).to_have_css("filter", "grayscale(1)")
    await expect(screen.card("alarm").locator(".outage .place")).to_have_text("Tap")
    await expect(screen.card("silo").locator(".readings")).to_have_css("filter", "none")
    plant["tap"].alive = True
    await expect(tap.locator(".readings")).to_have_css("filter", "none")


async def test_every_card_looks_dead_without_home_assistant_and_then_follows_again(plant, screen):
    await screen.view("overview")
    await expect(screen.card("tap").locator(".position b")).to_have_text("7")

    await screen.page.evaluate(
        f"""() => {{
            const {{connection}} = {FRONTEND}.hass;
            connection.suspendReconnectUntil(new Promise(resolve => window.resume = resolve));
            connection.suspend();
        }}"""
    )
    for kind in (*KINDS, "alarm"):
        await expect(screen.card(kind)).to_contain_text("No connection to Home Assistant")
    await screen.page.evaluate("resume()")

    plant["tap"].position = 8
    await expect(screen.card("tap").locator(".position b")).to_have_text("8")
    await expect(screen.page.locator("ha-card.dead")).to_have_count(0)
    plant["tap"].position = 7


async def test_a_view_that_is_opened_again_is_grey_until_it_has_news_and_blames_nothing(screen):
    await screen.view("taps")
    await expect(screen.card("tap").locator(".position b")).to_have_text("7")
    await screen.card("tap").evaluate(
        """card => {
            window.shown = [];
            const note = () => shown.push(card.shadowRoot.querySelector(".outage b")?.textContent);
            new MutationObserver(note).observe(card.shadowRoot, {childList: true, subtree: true});
        }"""
    )
    await screen.view("loaders")
    await expect(screen.card("tap")).to_have_count(0)

    await screen.view("taps")

    await expect(screen.card("tap").locator(".readings")).to_have_css("filter", "none")
    assert set(await screen.page.evaluate("shown")) == {"Updating…", None}


async def test_a_bridge_that_is_down_shows_and_a_page_opened_meanwhile_fills_itself_in(
    site, screen
):
    (entry,) = await site.hass.ws("config_entries/get", domain="rs485_bridge")
    await screen.view("overview")

    await site.daemon.stop()
    for kind in (*KINDS, "alarm"):
        await expect(screen.card(kind)).to_contain_text("The bridge is offline")

    await site.hass.call("mqtt.publish", topic="rs485/bridge/info", payload="", retain=True)
    await site.hass.rest("POST", f"/api/config/config_entries/entry/{entry['entry_id']}/reload")

    await screen.page.reload()
    await expect(screen.page.get_by_role("tab")).to_have_text(["Overview", "Lines"])
    await site.daemon.start()

    await expect(screen.page.get_by_role("tab")).to_have_text(VIEWS)
    await expect(screen.card("alarm")).to_contain_text("No active alarms")
    await expect(screen.card("tap").locator(".position b")).to_have_text("7")


async def test_a_name_with_markup_stays_text(screen):
    await screen.view("overview")

    await expect(screen.card("tank").get_by_role("heading")).to_have_text("<b>Котёл</b>")
    await expect(screen.card("tank").locator(".name")).to_have_text(["Diesel", "<i>Б"])
    await expect(screen.card("tank").locator("h2 *, i")).to_have_count(0)


async def test_in_russian_and_the_dark_theme_every_card_fits_a_phone(plant, screen):
    await screen.view("overview")
    cell = screen.card("silo").get_by_role("gridcell").first
    light = await cell.evaluate("cell => getComputedStyle(cell).backgroundColor")

    await screen.page.set_viewport_size(PHONE)
    await screen.page.emulate_media(color_scheme="dark")
    await screen.speak("ru")
    plant["silo"].set_temperature(8, 1, None)

    await expect(screen.page.get_by_role("tab").first).to_have_text("Обзор")
    await expect(screen.card("loader")).to_contain_text("Заслонка")
    await expect(screen.card("silo")).to_contain_text("28,5 °C")
    await expect(screen.card("alarm")).to_contain_text("Подвеска 8: нет показаний (датчик 1)")
    await expect(cell).not_to_have_css("background-color", light)
    await screen.card("tank").locator(".tile").first.click()
    await screen.card("tank").get_by_role("button", name="Уставка 1").click()
    for kind in (*KINDS, "alarm"):
        assert await screen.card(kind).evaluate(OVERHANG) == []
    plant["silo"].set_temperature(8, 1, 18.0)
    await screen.page.emulate_media(color_scheme="light")
    await screen.speak("en")
    await expect(screen.page.get_by_role("tab").first).to_have_text("Overview")


async def test_values_follow_the_units_of_their_entities(site, plant, screen):
    async def choose(units):
        for entity_id, unit in zip(
            ("sensor.silo_maximum", "sensor.tanks_tank_2_level"), units, strict=True
        ):
            await site.hass.ws(
                "config/entity_registry/update",
                entity_id=entity_id,
                options_domain="sensor",
                options={"unit_of_measurement": unit},
            )

    await choose(("°F", "in"))
    await screen.view("silos")
    await expect(screen.card("silo").locator(".facts")).to_contain_text("83.3 °F")
    await expect(screen.card("silo").locator(".facts")).to_contain_text("+3.6 °F")

    await screen.view("tanks")
    tank = screen.card("tank").get_by_role("region", name="<i>Б")
    await expect(tank.locator(".level")).to_have_text("59.1 in")
    await tank.get_by_role("button", name="Setpoint 4").click()
    await tank.get_by_label("Level, in").fill("100")
    await tank.get_by_role("button", name="Save").click()
    await expect(tank.get_by_role("button", name="Setpoint 4")).to_contain_text("100.0 in")
    assert plant["tanks"].tanks[2].setpoint(4).level == 2540

    await choose(("°C", "mm"))
    await expect(tank.locator(".level")).to_have_text("1,500 mm")


async def test_the_bundle_comes_from_the_integration_and_nothing_from_elsewhere(site, screen):
    for view, kind in (
        ("tanks", "tank"),
        ("silos", "silo"),
        ("loaders", "loader"),
        ("taps", "tap"),
    ):
        await screen.view(view)
        await expect(screen.card(kind).locator(".readings")).to_be_visible()

    assert await site.hass.ws("lovelace/resources") == []
    assert any(re.search(r"/rs485-cards\.js\?v=\w{12}$", url) for url in screen.requests)
    foreign = [url for url in screen.requests if not url.startswith(site.hass.url)]
    assert [url for url in foreign if "/stub_config/" not in url] == []
