import asyncio
import os
import re
import signal
import time

from bridge.cli.broker import LOOPBACK, free_port
from bridge.mqtt.remote import reach
from bridge.mqtt.session import Message, MqttSettings
from bridge.simulation.buk01 import Buk01
from tests.rig.live import amqtt
from tests.rig.real import COMMAND, command, real_site, subscriber

LIVE = (
    "Дизель +\\d+ mm",
    "Flow [\\d.]+ m³/h",
    "Activity \\w+",
    "Cable 6 +[\\d.]+ °C",
    "Position \\d",
)


async def test_the_demo_shows_all_five_and_leaves_nothing_behind(tmp_path):
    port = free_port()
    demo = await asyncio.create_subprocess_exec(
        *(COMMAND, "demo", "--port", str(port)),
        stdout=asyncio.subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path), "COLUMNS": "120"},
    )
    try:
        screen = ""
        while not all(re.search(pattern, screen) for pattern in LIVE):
            line = await asyncio.wait_for(demo.stdout.readline(), 60)
            assert line, screen
            screen += line.decode().replace("\xa0", " ")
    finally:
        demo.send_signal(signal.SIGINT)
        await demo.communicate()
    assert demo.returncode == 0
    assert f"mosquitto_sub -h 127.0.0.1 -p {port}" in screen
    assert not list(tmp_path.iterdir())
    assert free_port(port) == port


async def test_watch_shows_names_as_typed_and_no_value_from_a_stopped_bridge(tmp_path, broker):
    unit = Buk01(1, time.time)
    unit.add_tank(1, "[red]x", level=1234)
    async with real_site(tmp_path, broker, tanks=(unit, {"name": "[b]Котёл"})) as site:
        running = await command("watch", site.bridge.path, "--once")
        assert all(text in running.stdout for text in ("[b]Котёл", "[red]x", "1234"))
        await site.bridge.stop()
        stopped = await command("watch", site.bridge.path, "--once")
        assert "the bridge is not running" in stopped.stdout
        assert "1234" not in stopped.stdout
    broker.stop()
    failed = await command("watch", site.bridge.path)
    assert (failed.returncode, "nothing listens there" in failed.stderr) == (1, True)


async def test_the_small_broker_takes_a_client_while_another_subscribes(tmp_path):
    topics = [f"rs485/tank_{n}/state" for n in range(100)]
    async with amqtt(tmp_path) as server, subscriber(server) as other:
        for topic in topics:
            await other.session.deliver(Message(topic, b'{"level":5}', retain=True))
        await other.session.subscribe(topics)
        async with reach(MqttSettings(LOOPBACK, server.port, version="3.1.1")) as remote:
            await other.session.subscribe(["rs485/bridge/info"])
            await remote.follow()
            assert remote.document("tank_0", "state") == {"level": 5}
