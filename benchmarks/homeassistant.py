"""What ten full УКТ-12 cost Home Assistant, through MQTT discovery and through the integration.

    scripts/setup-homeassistant
    .tools/homeassistant/bin/python -m benchmarks.homeassistant [discovery] [integration]

The daemon reads ten simulated units once, with every sensor enabled, and its messages are recorded.
Each way then gets a new broker and a new Home Assistant, and hears those same messages. The
recorder is on. A sweep's time ends when the last sensor shows its value, and its CPU is counted
until the recorder has stored every row. The ways take turns, and each figure is a median of three.
"""

import asyncio
import json
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Iterable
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
SWEEPS = 10
RUNS = 3
COMMIT_INTERVAL = 1
IDLE = 0.03  # seconds of CPU from one commit to the next
CONFIGURATION = f"frontend:\nconfig:\nrecorder:\n  commit_interval: {COMMIT_INTERVAL}\n"

Messages = dict[str, bytes]


class Cost(NamedTuple):
    wall: float  # until the last sensor shows its value
    cpu: float  # of the `hass` process, until the recorder has caught up

    @classmethod
    def median(cls, costs: Iterable["Cost"]) -> "Cost":
        return cls(*map(statistics.median, zip(*costs, strict=True)))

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


async def until_stored(hass: HomeAssistant) -> None:
    """Waits without asking Home Assistant anything, since an answer would count as its work."""
    process, last = psutil.Process(hass.pid), -1.0
    while (used := sum(process.cpu_times()[:2])) - last > IDLE:
        last = used
        await asyncio.sleep(COMMIT_INTERVAL + 0.2)
    assert (await hass.ws("recorder/info"))["backlog"] < 10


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
    wall = time.monotonic() - start
    await until_stored(hass)
    cost = Cost(wall, cpu() - before)
    await until(all_shown)
    return cost


async def run(folder: Path, way: str, messages: Messages) -> tuple[Cost, Cost, Cost]:
    async with open_broker(folder) as (broker, client), AsyncExitStack() as stack:

        async def publish(some: Messages) -> None:
            for topic, body in some.items():
                client.publish(topic, body, retain=True)

        configs = {topic: body for topic, body in messages.items() if topic.endswith("/config")}
        hass = HomeAssistant(folder)
        (hass.folder / "configuration.yaml").write_text(CONFIGURATION)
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
        await hass.stop()
        restart = await measure(hass, hass.start(), expected)
        return set_up, restart, Cost.median(sweeps)


def show(label: str, set_up: Cost, restart: Cost, sweep: Cost) -> None:
    print(f"{label:20} set-up {set_up} | restart {restart} | sweep {sweep}", flush=True)


async def main(ways: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        messages = await record(Path(name, "recording"))
        print(f"{len(sensors(messages))} sensors; a sweep is the median of {SWEEPS}", flush=True)
        results: dict[str, list[tuple[Cost, Cost, Cost]]] = {way: [] for way in ways}
        for number in range(1, RUNS + 1):
            for way in ways:
                results[way].append(await run(Path(name, f"{way}-{number}"), way, messages))
                show(f"{way}, run {number}", *results[way][-1])
        for way, runs in results.items():
            show(f"{way}, median", *map(Cost.median, zip(*runs, strict=True)))


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(WAYS):
        sys.exit(__doc__)
    asyncio.run(main(sys.argv[1:] or WAYS))
