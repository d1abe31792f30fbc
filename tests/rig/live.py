"""The whole daemon in this process, on a virtual line, in real time and on a real broker."""

import asyncio
import sys
import time
from contextlib import AsyncExitStack, asynccontextmanager
from types import SimpleNamespace

from click.testing import CliRunner

from bridge.cli import main
from bridge.cli.broker import AMQTT, LOOPBACK, child, free_port
from bridge.mqtt.connect import connect
from bridge.mqtt.session import Message, MqttSettings
from bridge.simulation.buz import Buz
from tests.rig.site import Site


class Cable:
    """The daemon's way to the broker, which a test can cut."""

    def __init__(self):
        self.up = True
        self.sessions = []

    async def connect(self, settings, will, receive):
        if not self.up:
            raise ConnectionError("the cable is cut")
        self.sessions.append(session := await connect(settings, will, receive))
        return session

    def drop_clients(self):
        for session in self.sessions:
            session.close(will=True)


class LiveSite(Site):
    """A Site on `server`. `mqtt` is the bridge's section, and `viewer` the test's own settings."""

    def __init__(self, server, mqtt=None, viewer=None, settings=None, wait=True, **devices):
        mqtt = {"server": f"mqtt://{LOOPBACK}:{server.port}", **(mqtt or {})}
        super().__init__(settings={"mqtt": mqtt, **(settings or {})}, **devices)
        self.base = mqtt.get("base_topic", "rs485")
        self.broker = Cable()
        self.publish = lambda message: self.session.publish(message)
        self._viewer = MqttSettings(LOOPBACK, **{"port": server.port, **(viewer or {})})
        self._wait = wait

    async def __aenter__(self):
        await self.watch()
        await self.start(self._wait)
        return self

    async def __aexit__(self, *_):
        await super().__aexit__()
        self.session.close()

    async def watch(self):
        """Connect the test's own client, knowing nothing."""
        self.latest.clear()
        self.session = await connect(self._viewer, None, self.see)
        await self.session.subscribe(["#"])

    async def start(self, wait=True):
        self.latest.pop(f"{self.base}/bridge/availability", None)
        await super().start(wait)

    async def stop(self):
        was_online = self.daemon and self.broker.sessions and self.online("bridge")
        await super().stop()
        if was_online:
            await self.until(lambda: not self.online("bridge"))

    async def put(self, path, body=b"", **options):
        """Publish, and wait until the broker has it."""
        await self.session.deliver(Message(f"{self.base}/{path}", body, **options))

    async def cut(self):
        self.broker.up = False
        self.broker.drop_clients()
        await self.until(lambda: not self.online("bridge"))

    async def mend(self):
        self.broker.up = True
        await self.until(lambda: self.online("bridge"))

    async def settle(self, device="loader"):
        """Wait until all that was sent before has had its result. It writes nothing."""
        result = await self.order(f"{device}/command/read_events", limit=1)
        await self.until(lambda: self.daemon._dispatchers[device].idle)
        assert result["ok"], result

    async def retained(self):
        """What the broker holds, by topic."""
        held = {}
        session = await connect(
            self._viewer, None, lambda m: m.retain and held.update({m.topic: m})
        )
        await session.subscribe(["#"])
        session.close()
        return {topic: message.payload for topic, message in held.items()}


@asynccontextmanager
async def amqtt(folder):
    """The demo's second choice of broker, which speaks MQTT 3.1.1 only."""
    port, log = free_port(), folder / "amqtt.log"
    async with AsyncExitStack() as stack:
        process = await stack.enter_async_context(
            child(sys.executable, "-c", AMQTT, f"{LOOPBACK}:{port}", log=log)
        )
        stack.callback(process.kill)
        while True:
            try:
                session = await connect(MqttSettings(LOOPBACK, port), None, print)
                break
            except ConnectionError:
                assert process.returncode is None, log.read_text()
                await asyncio.sleep(0.05)
        session.close()
        yield SimpleNamespace(port=port)


def quick_loader(**keys):
    """A released loader that is polled often, with its entry. A cycle outlasts any test."""
    loader = Buz(3, time.time, turnaround=0.002, stage_time=600)
    return loader, {"interlock": False, "interval": 0.1, **keys}


def orders(loader):
    """The operations that it has heard, stops too."""
    return [frame for frame in loader.heard if frame[:1] == b"#" and frame[3:4] == b"0"]


async def typed(*words):
    """Run the command line on a thread of this process, which spares the start of Python."""
    words = list(map(str, words))
    return await asyncio.to_thread(CliRunner().invoke, main, words, catch_exceptions=False)
