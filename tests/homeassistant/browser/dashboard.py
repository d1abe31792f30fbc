"""Adds dashboards to a Home Assistant, as its settings page does."""

from typing import Any

from tests.homeassistant.harness import HomeAssistant, Site

DASHBOARD = "rs485-plant"


async def add_dashboard(hass: HomeAssistant, path: str, title: str, config: dict[str, Any]) -> None:
    await hass.ws("lovelace/dashboards/create", url_path=path, title=title, icon="mdi:factory")
    await hass.ws("lovelace/config/save", url_path=path, config=config)


async def set_up_dashboard(site: Site) -> None:
    """Adds the integration and the strategy's dashboard, and makes that the first page."""
    await site.add_integration()
    await add_dashboard(
        site.hass, DASHBOARD, "Plant", {"strategy": {"type": "custom:rs485-bridge"}}
    )
    await site.hass.ws("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})
