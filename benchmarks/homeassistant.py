"""What ten full УКТ-12 cost Home Assistant, through MQTT discovery and through the integration.

    scripts/setup-homeassistant
    .tools/homeassistant/bin/python -m benchmarks.homeassistant [discovery] [integration]

The daemon reads ten simulated units once, with every sensor enabled, and its messages are recorded.
Each way then gets a new broker and a new Home Assistant, and hears those same messages. The
recorder is off: it does the same work either way, and that is several times what is compared here.
"""

import asyncio
import json
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import paho.mqtt.client as paho
import psutil

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_tcp
from bridge.simulation.ukt12 import Ukt12, full_cables
from tests.homeassistant.harness import HomeAssistant, until
from tests.homeassistant.harness.site import connect_mqtt
from tests.rig.processes import Broker, Daemon

WAYS = ["discovery", "integration"]
SILOS = [f"silo_{n}" for n in range(1, 11)]
CABLES = [f"rs485/{silo}/cable_{n}/state" for silo in SILOS for n in range(1, 13)]
SWEEPS = 20

Messages = dict[str, bytes]


class Cost(NamedTuple):
    wall: float  # until the last sensor shows its value
    cpu: float  # of the `hass` process

    def __str__(self) -> str:
        return f"{self.wall:5.2f} s, CPU {self.cpu:5.2f} s"


@asynccontextmanager
async def open_broker(folder: Path) -> AsyncIterator[tuple[Broker, paho.Client]]:
    await asyncio.to_thread(folder.mkdir)
    broker, client = Broker(folder), paho.Client(paho.CallbackAPIVersion.VERSION2)
    try:
        await broker.start()
        client.connect("127.0.0.1", broker.port)
        client.loop_start()
        yield broker, client
    finally:
        client.disconnect()
        client.loop_stop()
        await broker.stop()


async def record(folder: Path) -> Messages:
    messages: Messages = {}

    def complete() -> bool:
        daemon.require_running()
        heard = (json.loads(messages.get(topic, "{}")) for topic in CABLES)
        configs = [topic for topic in messages.copy() if topic.endswith("/config")]
        return all(state.get("temperature_30") for state in heard) and len(configs) > len(SILOS)

    async with open_broker(folder) as (broker, client), AsyncExitStack() as stack:
        client.on_message = lambda _, __, m: messages.update({m.topic: m.payload})
        client.subscribe("#")
        lines = {}
        for silo in SILOS:
            served = serve_tcp(VirtualLine([Ukt12(1, time.time, cables=full_cables())]))
            unit = {"model": "ukt12", "address": 1, "sensors": "enabled", "interval": 600}
            lines[silo] = {"port": await stack.enter_async_context(served), "devices": {silo: unit}}
        config = {"mqtt": {"server": f"mqtt://127.0.0.1:{broker.port}"}, "data_dir": "data"}
        daemon = Daemon(folder, config | {"lines": lines})
        stack.push_async_callback(daemon.stop, kill=True)
        await daemon.start()
        await until(complete, timeout=180)
        return {topic: body for topic, body in messages.copy().items() if "/event" not in topic}


def warmed(messages: Messages, degrees: float) -> Messages:
    """Every cable's state, with each of its temperatures changed."""
    now, states = datetime.now(UTC).isoformat(), {}
    for topic in CABLES:
        state = json.loads(messages[topic]) | {"time": now}
        for key in state:
            if key.startswith("temperature_") or key in ("minimum", "mean", "maximum"):
                state[key] += degrees
        states[topic] = json.dumps(state).encode()
    return states


def sensors(states: Messages) -> dict[str, float]:
    return {
        "sensor.{1}_{2}_{key}".format(*topic.split("/"), key=key): value
        for topic in CABLES
        for key, value in json.loads(states[topic]).items()
        if key.startswith("temperature_")
    }


async def measure(hass: HomeAssistant, work: Awaitable[object], expected: dict[str, float]) -> Cost:
    def cpu() -> float:
        return sum(psutil.Process(hass.pid).cpu_times()[:2]) if hass.running else 0.0

    async def all_shown() -> bool:
        states = await hass.states()
        return all(states.get(e, {}).get("state") == str(value) for e, value in expected.items())

    before, start = cpu(), time.monotonic()
    await work
    # Asking for every state is itself slow, so the clock waits for each unit's last sensor.
    async with asyncio.timeout(600):
        for entity_id in reversed(list(expected)[359::360]):
            while await hass.state(entity_id) != str(expected[entity_id]):  # noqa: ASYNC110
                await asyncio.sleep(0.02)
    cost = Cost(time.monotonic() - start, cpu() - before)
    await until(all_shown)
    return cost


async def run(folder: Path, way: str, messages: Messages) -> None:
    async with open_broker(folder) as (broker, client), AsyncExitStack() as stack:

        async def publish(some: Messages) -> None:
            for topic, body in some.items():
                client.publish(topic, body, retain=True)

        configs = {topic: body for topic, body in messages.items() if topic.endswith("/config")}
        hass = HomeAssistant(folder)
        (hass.folder / "configuration.yaml").write_text("frontend:\nconfig:\n")
        stack.push_async_callback(hass.stop, kill=True)
        await hass.start()
        await connect_mqtt(hass, broker)
        await publish({topic: body for topic, body in messages.items() if topic not in configs})
        await until(lambda: hass.ws("config_entries/flow/progress"), "MQTT to be listening")

        expected = sensors(messages)
        if way == "discovery":
            set_up = await measure(hass, publish(configs), expected)
        else:
            adding = hass.add_entry("rs485_bridge", {"base_topic": "rs485"})
            set_up = await measure(hass, adding, expected)
        sweeps = []
        for degrees in range(1, SWEEPS + 1):
            states = warmed(messages, degrees)
            expected = sensors(states)
            sweeps.append(await measure(hass, publish(states), expected))
        assert "recorder" not in (await hass.ws("get_config"))["components"]
        await hass.stop()
        restart = await measure(hass, hass.start(), expected)
        sweep = Cost(*map(statistics.median, zip(*sweeps, strict=True)))
        print(f"{way:12} set-up {set_up} | restart {restart} | sweep {sweep}", flush=True)


async def main(ways: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        messages = await record(Path(name, "recording"))
        print(f"{len(sensors(messages))} sensors; a sweep is the median of {SWEEPS}", flush=True)
        for way in ways:
            await run(Path(name, way), way, messages)


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(WAYS):
        sys.exit(__doc__)
    asyncio.run(main(sys.argv[1:] or WAYS))
