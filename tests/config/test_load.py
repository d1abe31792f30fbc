"""Configurations as people write them."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest
import trustme

from bridge.config.load import ConfigError, load, loads
from bridge.model import Access, Framing, Link, Parity

EXAMPLE = Path(__file__).parents[2] / "config.example.yaml"
FILE = Path("site.yaml")

CLEAN = """\
mqtt:
  username: bridge
  password: hunter2
lines:
  yard:
    port: /dev/ttyUSB0
    devices:
      tanks:
        model: buk01
        address: 12
        name: Котёл №1
        parity: even
        interval: 2.5
"""


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def problems(source):
    with pytest.raises(ConfigError) as error:
        loads(source, FILE)
    return str(error.value).split("\n")


def test_the_example_loads_with_all_five_models_and_with_its_comments_taken_in(monkeypatch):
    config = load(EXAMPLE)
    assert [d.model for d in config.devices.values()] == ["buk01", "bar", "buz", "ukt12", "up8514"]
    assert config.devices["loader"].options["interlock"] is True

    monkeypatch.setenv("MQTT_PASSWORD", "012345")
    source = EXAMPLE.read_text()
    for key in ("username", "password", "base_topic", "data_dir", "baudrate", "parity"):
        assert f"# {key}:" in source
        source = source.replace(f"# {key}:", f"{key}:")
    whole = loads(source, EXAMPLE)
    assert (whole.lines, whole.data_dir) == (config.lines, config.data_dir)
    assert whole.mqtt.password == "012345"


def test_a_model_and_an_address_are_enough():
    config = loads("lines: {a: {port: /dev/x, devices: {b: {model: ukt12, address: 4}}}}", FILE)
    silo = config.devices["b"]
    assert silo.link == Link("modbus", 4, Framing(9600, Parity.EVEN))
    assert (silo.name, silo.interval, silo.access) == ("b", 60, Access.CONTROL)
    assert (config.mqtt.server, config.data_dir) == ("mqtt://localhost:1883", Path.cwd() / "data")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("address: 12", "address: 012"),
        ("address: 12", "address: 0x0C"),
        ("address: 12", "address: '12'"),
        ("model: buk01", "Model: BUK-01"),
        ("model: buk01", "model: БУК-01"),
        ("model: buk01", "model: БУK 01"),
        ("parity: even", "parity: E"),
        ("interval: 2.5", "interval: 2,5"),
        ("        ", "\xa0" * 8),
        ("mqtt:", "---\nMQTT:"),
    ],
)
def test_another_spelling_means_the_same(old, new):
    assert loads(edited(old, new), FILE) == loads(CLEAN, FILE)
    assert loads(CLEAN, FILE).devices["tanks"].link.address == 12


@pytest.mark.parametrize(
    "text", ["012345", "no", "1e3", "null", "~", "12:30", "0x1F", "2026-01-01"]
)
def test_text_stays_as_typed(text):
    config = loads(edited("hunter2", text).replace("Котёл №1", text), FILE)
    assert (config.mqtt.password, config.devices["tanks"].name) == (text, text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251"])
def test_any_encoding_and_line_end_gives_the_same(tmp_path, encoding, newline):
    path = tmp_path / "site.yaml"
    path.write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    assert load(path) == loads(CLEAN, path)


@pytest.mark.parametrize(
    "name",
    [
        "Köln".encode("cp1252"),
        "Котёл".encode("cp866"),
        "一号锅炉房".encode("gbk"),
        "Котёл".encode() + b"\xe9",
    ],
)
def test_another_code_page_is_refused_and_not_read_as_cp1251(tmp_path, name):
    (tmp_path / FILE).write_bytes(CLEAN.encode().replace("Котёл №1".encode(), name))
    with pytest.raises(ConfigError, match="save it as UTF-8"):
        load(tmp_path / FILE)


def test_anchors_and_merges_are_legal_and_a_devices_own_key_wins():
    source = """
x-silo: &silo {model: ukt12, interval: 120, address: 1}
lines:
  yard:
    port: /dev/x
    baudrate: 4800
    devices:
      one: *silo
      two: {<<: *silo, Address: 2, baudrate: 9600}
"""
    devices = loads(source, FILE).devices.values()
    found = [(d.link.address, d.interval, d.link.framing.baudrate) for d in devices]
    assert found == [(1, 120, 4800), (2, 120, 9600)]


@pytest.mark.parametrize(
    ("text", "minutes"), [("+09:30", 570), ("UTC-3", -180), ("asia/tokyo", 540)]
)
def test_a_zone_is_a_name_or_an_offset(text, minutes):
    zone = loads(f"timezone: {text}\n{CLEAN}", FILE).timezone
    assert zone.utcoffset(datetime(2026, 1, 1)) == timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("parity: even", "address: 13", 12, "`address` appears twice, on lines 10 and 12"),
        ("username: bridge", "base-topic: a\n  base_topic: b\n  username: c", 3, "lines 2 and 3"),
        ("interval:", "intreval:", 13, "did you mean `interval`?"),
        ("buk01", "buk1", 9, "did you mean `buk01`?"),
        ("parity: even", "temperature_intervl: 5", 12, "did you mean `temperature_interval`?"),
        ("parity: even", "access: servise", 12, "did you mean `service`?"),
        ("parity: even", "protocol: kontakt1", 12, "it takes modbus"),
        ("lines:", "timezone: Europe/Kyev\nlines:", 4, "did you mean `Europe/K"),
        ("address: 12", "address: 248", 10, "takes 1 to 247"),
        ("address: 12", "address:", 8, "`address` is missing"),
        ("interval: 2.5", "interval: nan", 13, "a number from 0 to 86400"),
        ("        model", "\tmodel", 9, "indented with a tab"),
        ("Котёл №1", "{{ 1 }}", 11, "in quotes"),
        ("Котёл №1", "#1", 11, "`name` is empty"),
        ("Котёл №1", '"Tank', 11, "the quotes do not close"),
        ("Котёл №1", "a\x07", 11, "control character"),
        ("Котёл №1", r'"\x85"', 11, "takes one line"),
        ("tanks:", "Котёл:", 8, "cannot be a device's id"),
        ("tanks:", "Bridge:", 8, "cannot be a device's id"),
        ("/dev/ttyUSB0", "tcp://host:502", 6, "socket://HOST:PORT"),
        ("hunter2", "!env NO_SUCH_VARIABLE", 3, "NO_SUCH_VARIABLE is not set"),
        ("username: bridge", "base_topic: a/#\n  username: c", 2, "without + or #"),
        ("username: bridge", "ca: none.pem\n  username: c", 2, "cannot read"),
        ("  username: bridge\n", "", 2, "needs a `username`"),
        ("lines:", "---\nlines:", 4, "a second document"),
        (CLEAN, "", 1, "it has no `lines:`"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(old, new, line, words):
    problem = problems(edited(old, new))[0]
    assert problem.startswith(f"site.yaml:{line}: ")
    assert words in problem


def test_all_mistakes_are_listed_at_once_in_the_order_of_the_file():
    source = edited("username", "usrname").replace("buk01", "buk").replace("2.5", "soon")
    assert [problem.split(":")[1] for problem in problems(source)] == ["2", "3", "9", "13"]


@pytest.mark.parametrize(
    "line",
    [
        "password:hunter2",
        "password hunter2",
        "password=hunter2: x",
        "password: #hunter2",
        "password: &hunter2",
        "password: *hunter2",
        "password: !hunter2",
        "password: {hunter2}",
        "password: @hunter2",
        'password: "hunter2\\q"',
        "password: hunter2: x",
        "server: mqtt://bridge:hunter2@host",
    ],
)
def test_a_mistyped_password_is_refused_and_not_repeated(line):
    found = problems(edited("password: hunter2", line))
    assert found[0].startswith("site.yaml:3: ")
    assert "hunter2" not in str(found)


def two_devices(first, second):
    return f"lines:\n a:\n  port: /dev/x\n  devices:\n   one: {{{first}}}\n   two: {{{second}}}\n"


@pytest.mark.parametrize(
    "second",
    [
        "model: up8514, address: 4",
        "model: ukt12, protocol: kontakt1, address: 4",
        "model: up8514, protocol: elektropribor, address: 0x0304",
    ],
)
def test_two_devices_that_would_answer_one_frame_are_both_named(second):
    (problem,) = problems(two_devices("model: buk01, address: 4", second))
    assert problem.startswith("site.yaml:6: `two` and `one` on line 5 would answer the same")


def test_devices_of_unlike_protocols_may_share_an_address():
    source = two_devices("model: buz, address: 4", "model: bar, address: 4")
    assert list(loads(source, FILE).devices) == ["one", "two"]


def test_two_lines_may_share_neither_a_port_nor_a_device_id():
    line = "{{port: '{}://Gate:1', devices: {{tap: {{model: bar, address: 1}}}}}}"
    found = problems(f"lines:\n a: {line.format('socket')}\n b: {line.format('rfc2217')}")
    assert found == [
        "site.yaml:3: `b` has the same port as `a` on line 2",
        "site.yaml:3: `tap` has the same device id as `tap` on line 2",
    ]


def test_certificates_are_found_beside_the_file_and_tried(tmp_path):
    source = edited("mqtt:", "mqtt:\n  server: mqtts://broker\n  ca: ca.pem")
    trustme.CA().cert_pem.write_to_path(tmp_path / "ca.pem")
    assert loads(source, tmp_path / FILE).mqtt.ca == tmp_path / "ca.pem"
    (tmp_path / "ca.pem").write_text("not a certificate")
    with pytest.raises(ConfigError, match=r"site.yaml:3: .* not usable PEM"):
        loads(source, tmp_path / FILE)
