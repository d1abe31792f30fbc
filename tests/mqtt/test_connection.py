"""Reaching a real broker: logins, TLS, the ACL, outages and other bridges."""

import asyncio
import logging
import subprocess
from pathlib import Path

import pytest
import trustme

from bridge.cli.broker import LOOPBACK, free_port
from bridge.mqtt.connect import connect
from bridge.mqtt.session import Message, MqttSettings
from tests.rig.live import LiveSite, orders, quick_loader
from tests.rig.real import Mosquitto, real_site, subscriber
from tests.rig.view import code

ACL = Path(__file__).parents[2] / "deploy" / "mosquitto" / "acl"
USERS = ("bridge", "watcher", "operator", "homeassistant")


def login(user):
    return {"username": user, "password": f"secret-of-{user}"}


@pytest.fixture
def guarded(tmp_path):
    passwords = tmp_path / "passwords"
    passwords.write_text("".join(f"{user}:secret-of-{user}\n" for user in USERS))
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True, capture_output=True)
    with Mosquitto(tmp_path, f"password_file {passwords}\nacl_file {ACL}") as broker:
        yield broker


@pytest.fixture
def secure(tmp_path):
    """A broker with a private CA that wants a client certificate, and the files for one."""
    ca, names = trustme.CA(), ("ca", "certificate", "key", "server", "other_ca")
    files = {name: tmp_path / f"{name}.pem" for name in names}
    client = ca.issue_cert("bridge")
    ca.cert_pem.write_to_path(files["ca"])
    client.cert_chain_pems[0].write_to_path(files["certificate"])
    client.private_key_pem.write_to_path(files["key"])
    ca.issue_cert(LOOPBACK).private_key_and_cert_chain_pem.write_to_path(files["server"])
    trustme.CA().cert_pem.write_to_path(files["other_ca"])
    settings = (
        f"allow_anonymous true\nrequire_certificate true\ncafile {files['ca']}\n"
        f"certfile {files['server']}\nkeyfile {files['server']}"
    )
    with Mosquitto(tmp_path, settings) as broker:
        broker.files = {name: files[name] for name in names[:3]}
        broker.other_ca = files["other_ca"]
        yield broker


async def cause(host=LOOPBACK, **settings):
    with pytest.raises(ConnectionError) as failure:
        await connect(MqttSettings(host, **settings), Message("will", b"offline"), print)
    return str(failure.value)


async def test_the_acl_lets_the_bridge_work_and_only_operators_command(guarded, caplog):
    caplog.set_level(logging.DEBUG)
    loader, keys = quick_loader()
    site = LiveSite(guarded, login("bridge"), login("homeassistant"), loader=(loader, keys))
    async with site, subscriber(guarded, **login("watcher")) as watcher:
        await watcher.shows("loader", activity="idle")
        for user, topic in [
            ("watcher", "loader/command/load"),
            ("watcher", "loader/set/interlock"),
            ("watcher", "bridge/claim"),
            ("operator", "loader/state"),
            ("operator", "loader/result"),
            ("bridge", "loader/command/load"),
        ]:
            async with subscriber(guarded, **login(user)) as client:
                with pytest.raises(PermissionError):
                    await client.session.deliver(Message(f"rs485/{topic}", b"{}"))
        await site.put("bridge/claim", b'{"state": "released"}', retain=True)
        await site.settle()
        assert loader.writes == 0
        async with subscriber(guarded, **login("operator")) as operator:
            assert (
                code(await operator.ask("loader/command/load", response_topic="replies/1")) == "ok"
            )
            await operator.until(lambda: "replies/1" in operator.latest)
        await watcher.until(lambda: watcher.events("loader", "command"))
        assert any(topic.startswith("homeassistant/device/") for topic in site.latest)
        assert not any(b"secret" in message.payload for message in site.messages)
    assert "secret" not in caplog.text
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize("version", ["auto", "3.1.1"])
async def test_a_wrong_password_is_named_and_not_shown(guarded, version, caplog):
    caplog.set_level(logging.DEBUG)
    mqtt = {"username": "bridge", "password": "hunter2", "version": version}
    async with LiveSite(guarded, mqtt, login("watcher"), wait=False, loader=quick_loader()) as site:
        await site.until(lambda: "check `username` and `password`" in caplog.text)
    assert "hunter2" not in caplog.text


async def test_tls_works_with_a_private_ca_and_a_client_certificate(secure):
    mqtt = {key: str(path) for key, path in secure.files.items()}
    mqtt["server"] = f"mqtts://{LOOPBACK}:{secure.port}"
    async with LiveSite(secure, mqtt, {"tls": True, **secure.files}, loader=quick_loader()) as site:
        assert site.broker.sessions[0].modern
        assert code(await site.order("loader/command/load")) == "ok"


async def test_each_way_that_a_connection_fails_is_named(secure, broker):
    good = {"port": secure.port, "tls": True, **secure.files}
    assert "certificate does not verify" in await cause(**good | {"ca": secure.other_ca})
    assert "mismatch" in await cause("localhost", **good)
    assert "certificate" in await cause(**good | {"certificate": None, "key": None})
    assert "it may want mqtts://" in await cause(port=secure.port)
    assert "check the port" in await cause(**good | {"port": broker.port})
    assert "nothing listens there" in await cause(port=free_port())


async def test_one_dropped_attempt_does_not_cost_the_session_mqtt_5(broker):
    dropped = []

    async def pipe(reader, writer):
        while data := await reader.read(4096):
            writer.write(data)
        writer.close()

    async def relay(reader, writer):
        if dropped:
            upstream = await asyncio.open_connection(LOOPBACK, broker.port)
            await asyncio.gather(pipe(reader, upstream[1]), pipe(upstream[0], writer))
        else:
            dropped.append(await reader.read(4096))
            writer.close()

    async with await asyncio.start_server(relay, LOOPBACK) as server:
        settings = MqttSettings(*server.sockets[0].getsockname())
        session = await connect(settings, None, print)
        session.close()
    assert dropped
    assert session.modern


async def test_polls_go_on_without_a_broker_and_an_empty_one_gets_everything(broker, caplog):
    loader, keys = quick_loader()
    async with LiveSite(broker, wait=False, loader=(loader, keys)) as site:
        await site.until(lambda: site.online("bridge") and site.online("loader"))
        await site.until(lambda: sum("/config" in topic for topic in site.latest) == 2)
        topics = set(await site.retained())
        for at_start, button, activity in ((False, "load", "loading"), (True, "stop", "idle")):
            if at_start:
                await site.stop()
            caplog.clear()
            broker.stop()
            if at_start:
                await site.start(wait=False)
            loader.press(button)
            loader.heard.clear()
            await site.until(lambda: len(loader.heard) > 3 and "no connection to" in caplog.text)
            broker.start()
            await site.watch()
            await site.until(lambda: site.online("bridge") and topics <= set(site.latest))
            assert (site.online("loader"), site.state("loader")["activity"]) == (True, activity)
            assert code(await site.order("loader/command/stop")) == "ok"


async def test_two_bridges_share_a_broker_and_one_base_topic_is_named(tmp_path, broker, caplog):
    ours, theirs = quick_loader(), quick_loader()
    async with real_site(tmp_path, broker, loader=theirs) as other:
        async with LiveSite(broker, {"base_topic": "plant/east"}, loader=ours) as east:
            assert code(await east.order("loader/command/load")) == "ok"
            assert (len(orders(ours[0])), orders(theirs[0])) == (1, [])
            assert "another bridge" not in caplog.text + other.bridge.log
        async with LiveSite(broker, second=ours) as twin:
            await twin.until(lambda: "another bridge publishes under rs485/" in caplog.text)
            await twin.until(lambda: "another bridge publishes under rs485/" in other.bridge.log)
            twin.latest.clear()  # the other bridge will say that it is still online
        assert other.bridge.log.count("connected to") == 1

        other.bridge.process.kill()
        await other.bridge.process.wait()
        await other.until(lambda: not other.online("bridge"))
