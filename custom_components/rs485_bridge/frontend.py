"""Serves the cards' bundle and has every dashboard load it."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant

BUNDLE = Path(__file__).parent / "frontend" / "rs485-cards.js"
URL = f"/rs485_bridge/{BUNDLE.name}"


async def async_setup_frontend(hass: HomeAssistant) -> None:
    """Browsers may cache the bundle for good, as its address changes with its content."""
    if "frontend" not in hass.config.components:
        return
    digest = sha256(await hass.async_add_executor_job(BUNDLE.read_bytes)).hexdigest()
    await hass.http.async_register_static_paths([StaticPathConfig(URL, str(BUNDLE))])
    add_extra_js_url(hass, f"{URL}?v={digest[:12]}")
