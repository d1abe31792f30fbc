"""Reaching a real broker: logins, TLS, the ACL, outages and other bridges."""

import asyncio
import errno
import logging
import socket
import ssl
import subprocess
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
import trustme

from bridge.cli.broker import LOOPBACK, free_port
from bridge.model import CommandError
from bridge.mqtt.connect import connect
from bridge.mqtt.remote import reach
from bridge.mqtt.session import UNLIMITED, Message, MqttSettings
from tests.rig.live import LiveSite, orders, quick_loader, typed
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


WILL = Message("will", b"offline")
OPEN = "allow_anonymous true\n"


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_a_packet_limit_costs_only_what_is_too_large(tmp_path, version, caplog):
    with Mosquitto(tmp_path, OPEN + "max_packet_size 5000") as broker:
        async with LiveSite(broker, {"version": version}, loader=quick_loader()) as site:
            await site.until(lambda: site.broker.sessions[-1].largest <= 5000)
            await site.until(lambda: site.online("bridge"))
            session = site.broker.sessions[-1]
            for _ in range(3):
                session.publish(Message("rs485/loader/huge", bytes(5000)))
            assert code(await site.order("loader/command/load")) == "ok"
            await site.shows("loader", activity="loading")
            async with reach(MqttSettings(LOOPBACK, broker.port)) as remote:
                await remote.follow()
                assert remote.document("loader", "description")["model"] == "buz"
    assert session.largest > 4500
    (line,) = [line for line in caplog.messages if "rs485/loader/huge" in line]
    assert f"the broker takes {session.largest} in a packet" in line
    assert len(site.broker.sessions) == (1 if version == "5" else 2)


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_the_largest_message_that_fits_arrives_and_a_raised_limit_is_found(tmp_path, version):
    async def session_after_a_large_message():
        with closing(await connect(settings, WILL, print)) as first:
            first.publish(Message("large", bytes(400_000)))
            if first.largest == UNLIMITED:
                await first.ended()
        return await connect(settings, WILL, print)

    with Mosquitto(tmp_path, OPEN + "max_packet_size 131072") as broker:
        settings = MqttSettings(LOOPBACK, broker.port, version=version)
        with closing(await session_after_a_large_message()) as session:
            room = session.largest - Message("t").size
            assert room > 130_000
            await session.deliver(Message("t", bytes(room)))
            with pytest.raises(PermissionError, match=f"it takes {session.largest}"):
                await session.deliver(Message("t", bytes(room + 1)))
        broker.stop()
        broker._file.write_text(broker._file.read_text().replace("max_packet_size 131072", ""))
        broker.start()
        with closing(await connect(settings, WILL, print)) as session:
            assert session.largest == UNLIMITED


async def test_a_limit_on_payloads_is_named_and_does_not_end_the_session(tmp_path, caplog):
    with Mosquitto(tmp_path, OPEN + "message_size_limit 10000") as broker:
        session = await connect(MqttSettings(LOOPBACK, broker.port), WILL, print)
        session.publish(Message("rs485/tap/description", bytes(2000), retain=True))
        session.publish(Message("rs485/silo/description", bytes(20000), retain=True))
        await session.deliver(Message("rs485/silo/event", b"{}"))
        session.close()
    assert ["refuses rs485/silo/description" in line for line in caplog.messages] == [True]


async def test_an_acl_that_refuses_discovery_is_named_once(tmp_path, caplog):
    (tmp_path / "acl").write_text("topic readwrite rs485/#\n")
    with Mosquitto(tmp_path, OPEN + f"acl_file {tmp_path / 'acl'}") as broker:
        async with LiveSite(broker, loader=quick_loader()) as site:
            assert code(await site.order("loader/command/load")) == "ok"
            await site.until(lambda: "check its ACL" in caplog.text)
    (line,) = [line for line in caplog.messages if "refuses" in line]
    assert line.startswith("the broker refuses homeassistant/device/")


@pytest.mark.parametrize("version", ["auto", "3.1.1"])
async def test_a_broker_that_demands_a_client_id_takes_the_bridge_and_its_commands(
    tmp_path, version
):
    with Mosquitto(tmp_path, OPEN + "clientid_prefixes plant-7") as broker:
        refusal = await cause(port=broker.port, version=version)
        assert "the client id rs485-" in refusal
        assert "set `client_id`" in refusal
        named = {"client_id": "plant-7", "version": version}
        async with (
            LiveSite(broker, named, named, loader=quick_loader()) as site,
            reach(MqttSettings(LOOPBACK, broker.port, **named)) as remote,
        ):
            await remote.ask("loader", "command/stop", {})
            assert len(site.broker.sessions) == 1
    assert " as plant-7 (" in broker._file.with_suffix(".log").read_text()


async def test_a_client_with_the_same_id_is_named(broker):
    settings = MqttSettings(LOOPBACK, broker.port, client_id="plant-7")
    first = await connect(settings, WILL, print)
    with closing(await connect(settings, WILL, print)):
        assert "another client" in await first.ended()


async def test_a_command_says_so_when_the_broker_takes_the_id_from_the_user_name(tmp_path):
    loader, keys = quick_loader()
    with Mosquitto(tmp_path, OPEN + "use_username_as_clientid true") as broker:
        assert "`username`" in await cause(port=broker.port)
        site = LiveSite(broker, login("bridge"), login("watcher"), loader=(loader, keys))
        async with site, reach(MqttSettings(LOOPBACK, broker.port, **login("bridge"))) as remote:
            with pytest.raises(CommandError, match="takes the client id from the user name"):
                await remote.ask("loader", "command/load", {})
            await site.until(lambda: site.online("bridge"))
    assert orders(loader) == []


async def test_watch_does_not_report_the_bridge_that_it_displaced_as_stopped(tmp_path):
    with Mosquitto(tmp_path, OPEN + "use_username_as_clientid true") as broker:
        config = tmp_path / "config.yaml"
        config.write_text(
            f"mqtt: {{server: '{broker.server}', username: bridge}}\n"
            "lines: {yard: {port: ./none, devices: {loader: {model: buz, address: 3}}}}"
        )
        async with LiveSite(broker, login("bridge"), login("watcher"), loader=quick_loader()):
            done = await typed("watch", config, "--once")
    assert done.exit_code == 1
    assert "takes the client id from the user name" in done.output


@pytest.mark.parametrize(
    ("version", "advice"), [("5", "a `username` that may send"), ("3.1.1", "ACL may have dropped")]
)
async def test_a_command_that_the_acl_refuses_says_so(guarded, version, advice):
    settings = MqttSettings(LOOPBACK, guarded.port, version=version, **login("bridge"))
    site = LiveSite(guarded, login("bridge"), login("watcher"), loader=quick_loader())
    async with site, reach(settings) as remote:
        with pytest.raises((PermissionError, CommandError), match=advice):
            await remote.ask("loader", "command/load", {}, limit=0.1)


async def test_a_ca_made_by_mosquittos_recipe_is_trusted_for_its_own_name_only(
    tmp_path, monkeypatch
):
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    for step in (
        f"req -new -x509 -days 2 -extensions v3_ca {key} -keyout ca.key -out ca.crt -subj /CN=ca",
        f"req -new -x509 -days 2 {key} -keyout other.key -out other.crt -subj /CN=ca",
        f"req -new {key} -keyout server.key -out server.csr -subj /CN=localhost",
        "x509 -req -in server.csr -CA ca.crt -CAkey ca.key -CAcreateserial -out server.crt -days 2",
    ):
        await asyncio.to_thread(
            subprocess.run,
            ["openssl", *step.split()],
            cwd=tmp_path,
            check=True,
            capture_output=True,
        )

    def as_since_python_3_13(create=ssl.create_default_context, **arguments):
        context = create(**arguments)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", as_since_python_3_13)
    files = f"certfile {tmp_path}/server.crt\nkeyfile {tmp_path}/server.key"
    with Mosquitto(tmp_path, OPEN + files) as broker:
        good = {"port": broker.port, "tls": True, "ca": tmp_path / "ca.crt"}
        (await connect(MqttSettings("localhost", **good), None, print)).close()
        assert "must have the host name" in await cause(LOOPBACK, **good)
        assert "check `ca`" in await cause("localhost", **good | {"ca": tmp_path / "other.crt"})
        assert "cannot be read" in await cause("localhost", **good | {"ca": tmp_path / "gone"})


async def test_a_certificate_that_is_out_of_date_points_at_the_clock(tmp_path):
    ca, file = trustme.CA(), tmp_path / "server.pem"
    expired = ca.issue_cert(LOOPBACK, not_after=datetime(2020, 1, 1))
    expired.private_key_and_cert_chain_pem.write_to_path(file)
    ca.cert_pem.write_to_path(tmp_path / "ca.pem")
    with Mosquitto(tmp_path, OPEN + f"certfile {file}\nkeyfile {file}") as broker:
        assert "clock" in await cause(port=broker.port, tls=True, ca=tmp_path / "ca.pem")


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("retain_available false", "keeps no retained messages"),
        ("max_qos 0", "does not allow QoS 1"),
        ("allow_anonymous false", "it may want `username` and `password`"),
    ],
)
async def test_a_broker_that_lacks_what_the_bridge_needs_is_named(tmp_path, setting, named):
    with Mosquitto(tmp_path, OPEN + setting) as broker:
        settings, will = MqttSettings(LOOPBACK, broker.port), Message("will", b"x", retain=True)
        with pytest.raises(ConnectionError, match=named):
            await connect(settings, will, print)


@pytest.mark.parametrize(
    ("error", "named"),
    [
        (socket.gaierror(socket.EAI_NONAME, "Name or service not known"), "name is not known"),
        (socket.gaierror(socket.EAI_AGAIN, "Temporary failure"), "no name server answers"),
        (TimeoutError("timed out"), "nothing answers"),
        (OSError(errno.EHOSTUNREACH, "No route to host"), "the network has no way to it"),
    ],
)
async def test_a_fault_of_the_network_is_not_put_down_to_the_broker(monkeypatch, error, named):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(socket, "getaddrinfo", fail)
    assert named in await cause(port=free_port())


async def test_a_port_that_speaks_something_else_is_named():
    async def web_server(reader, writer):
        await reader.read(4096)
        writer.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")
        writer.close()

    async with await asyncio.start_server(web_server, LOOPBACK) as server:
        assert "not be an MQTT port" in await cause(port=server.sockets[0].getsockname()[1])
