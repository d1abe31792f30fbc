"""Starts all the parts together, and stops them whatever happens."""

import json
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from bridge.simulation.line import VirtualLine
from bridge.simulation.plant import demo_plant
from bridge.simulation.serve import serve_tcp
from tests.rig.processes import LOOPBACK, Broker, Daemon, until

from .homeassistant import HomeAssistant
from .subscriber import subscriber

DOMAIN = "rs485_bridge"
END = "test/end"
DEMO_OPTIONS = {
    "tanks": {"name": "Tank farm"},
    "intake": {"name": "Water intake"},
    "loader": {"name": "Loader", "interlock": False},
    "silo_1": {"name": "Silo 1", "interval": 5},
    "tap": {"name": "Tap changer", "variant": 2},
}


@dataclass
class Site:
    plant: dict[str, Any]  # the simulators, by the id of their device
    broker: Broker
    daemon: Daemon
    hass: HomeAssistant

    async def retained(self, path: str) -> dict[str, Any]:
        """The document that the broker holds on a topic of the bridge."""
        async with subscriber(self.broker, f"rs485/{path}") as heard:
            return json.loads((await until(lambda: heard, path))[0].payload)

    @asynccontextmanager
    async def orders(self) -> AsyncIterator[list[str]]:
        """Yields a list that ends up with the path of each set and command sent meanwhile."""
        paths: list[str] = []
        filters = [f"rs485/{who}/{what}/+" for who in ("+", "+/+") for what in ("set", "command")]
        async with subscriber(self.broker, END, *filters) as heard:
            yield paths
            # Home Assistant sends it, so it follows all else that it has sent.
            await self.hass.call("mqtt.publish", topic=END, payload="")
            await until(lambda: any(message.topic == END for message in heard), "the last order")
        paths += (m.topic.removeprefix("rs485/") for m in heard if m.topic != END)

    async def add_integration(self) -> str:
        """Accepts the discovered bridge with one click, and returns the entry's id."""

        async def discovered() -> list[dict[str, Any]]:
            self.daemon.require_running()
            flows = await self.hass.ws("config_entries/flow/progress")
            return [flow for flow in flows if flow["handler"] == DOMAIN]

        (flow,) = await until(discovered, "the bridge to be discovered")
        entry_id = await self.hass.finish_flow(flow["flow_id"], {})
        await self.until_provided_by(DOMAIN)
        return entry_id

    async def until_provided_by(self, platform: str) -> None:
        """Waits until every device has live entities from `mqtt`, or from the integration."""

        async def provided() -> bool:
            self.daemon.require_running()
            entities, states = await self.hass.entities(), await self.hass.states()
            for device in self.plant:
                entity_id = f"event.{device}_events"
                assert entities.get(entity_id, {}).get("platform") == platform, entity_id
                assert entity_id in states, entity_id
                assert states[entity_id]["state"] != "unavailable", entity_id
            return True

        await until(provided, f"entities from {platform}", timeout=120)


@asynccontextmanager
async def open_site(
    folder: Path,
    plant: dict[str, Any] | None = None,
    options: dict[str, dict[str, Any]] | None = None,
    *,
    line_each: bool = False,
    max_packet_size: int | None = None,
    start_daemon: bool = True,
    port: int | None = None,
    timezone: str = "UTC",
    language: str = "en",
) -> AsyncIterator[Site]:
    """A running site with MQTT set up, in an empty folder that gets each part's log.

    `plant` is the demo's by default. `options` go into the configuration of each device, and
    `line_each` gives every device a line to itself. `port` is Home Assistant's.
    """
    if plant is None:
        plant = demo_plant(time.time, ZoneInfo(timezone))
        options = DEMO_OPTIONS | (options or {})
    async with AsyncExitStack() as stack:
        lines = {}
        for name, ids in ({id_: [id_] for id_ in plant} if line_each else {"yard": plant}).items():
            served = serve_tcp(VirtualLine(plant[id_] for id_ in ids))
            lines[name] = {
                "port": await stack.enter_async_context(served),
                "devices": {
                    id_: {"model": type(plant[id_]).__name__.lower(), "address": plant[id_].address}
                    | (options or {}).get(id_, {})
                    for id_ in ids
                },
            }
        limit = f"max_packet_size {max_packet_size}" if max_packet_size else ""
        broker = Broker(folder, f"allow_anonymous true\n{limit}")
        config = {
            "mqtt": {"server": broker.server},
            "data_dir": "data",
            "timezone": timezone,
            "lines": lines,
        }
        daemon = Daemon(folder, config)
        hass = HomeAssistant(folder, port=port, timezone=timezone, language=language)
        for process in (broker, daemon, hass):
            stack.push_async_callback(process.stop, kill=True)
            if start_daemon or process is not daemon:
                await process.start()
        await connect_mqtt(hass, broker)
        yield Site(plant, broker, daemon, hass)


async def connect_mqtt(hass: HomeAssistant, broker: Broker) -> None:
    other = {"set_client_cert": False, "set_ca_cert": "off"}
    await hass.add_entry("mqtt", {"broker": LOOPBACK, "port": broker.port, "other_settings": other})
