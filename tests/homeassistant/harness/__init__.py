"""A whole site on loopback: Mosquitto, simulated devices, the daemon and a real Home Assistant.

async with open_site(folder) as site:
    await site.add_integration()
    site.plant["tap"].position = 9
    await site.hass.until_state("sensor.tap_position", "9")

It runs in .tools/homeassistant, with the repository's root on the import path.
"""

from tests.rig.processes import ROOT, until

from .homeassistant import CallError, HomeAssistant
from .site import Site, open_site

__all__ = ["ROOT", "CallError", "HomeAssistant", "Site", "open_site", "until"]
