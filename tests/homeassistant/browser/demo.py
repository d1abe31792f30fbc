"""The demo plant behind a real Home Assistant, until it is interrupted."""

import argparse
import asyncio
import json
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from base64 import b64encode
from pathlib import Path
from urllib.parse import urlencode

from tests.homeassistant.harness import HomeAssistant, open_site
from tests.homeassistant.harness.homeassistant import PASSWORD, USERNAME
from tests.homeassistant.harness.site import DEMO_OPTIONS
from tests.rig.processes import LOOPBACK

from . import plants
from .dashboard import DASHBOARD, set_up_dashboard


async def logged_in(hass: HomeAssistant) -> str:
    """The query with which the login page would send the owner on. It works once."""
    client = {"client_id": f"{hass.url}/"}
    start = client | {"handler": ["homeassistant", None], "redirect_uri": f"{hass.url}/"}
    flow = await hass.rest("POST", "/auth/login_flow", start)
    owner = client | {"username": USERNAME, "password": PASSWORD}
    done = await hass.rest("POST", f"/auth/login_flow/{flow['flow_id']}", owner)
    state = b64encode(json.dumps({"hassUrl": hass.url, "clientId": f"{hass.url}/"}).encode())
    return urlencode(
        {"auth_callback": 1, "code": done["result"], "state": state, "storeToken": "true"}
    )


async def serve(folder: Path, port: int, language: str, browse: bool) -> None:
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(stop, asyncio.current_task().cancel)
    print("Starting the simulated plant, Mosquitto, the bridge and Home Assistant…", flush=True)
    plant = await plants.demo(folder)
    async with open_site(folder, plant, DEMO_OPTIONS, port=port, language=language) as site:
        await set_up_dashboard(site)
        url = f"{site.hass.url}/{DASHBOARD}/overview"
        print(f"\n  {url}\n  User name: {USERNAME}\n  Password:  {PASSWORD}\n")
        print("The tanks' trends and the meter's history take about two minutes to appear.")
        print("Ctrl+C stops it all, and nothing is kept.", flush=True)
        if browse:
            link = f"{url}?{await logged_in(site.hass)}"
            # A text-mode browser would hold this thread until it is closed.
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        await asyncio.Event().wait()


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo-homeassistant", description=__doc__)
    parser.add_argument("--port", type=int, default=8123, help="default: 8123, or any if taken")
    parser.add_argument("--language", choices=("en", "ru"), default="en")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    options = parser.parse_args()
    try:
        socket.create_server((LOOPBACK, options.port)).close()
    except (OSError, OverflowError) as error:
        print(f"Port {options.port} cannot be used ({error}): taking another.", file=sys.stderr)
        options.port = 0
    with tempfile.TemporaryDirectory(prefix="rs485-demo-") as folder:
        try:
            asyncio.run(serve(Path(folder), options.port, options.language, not options.no_browser))
        except asyncio.CancelledError:
            print("Stopped.")


if __name__ == "__main__":
    main()
