"""Home Assistant's Modbus files, as people keep them."""

from pathlib import Path
from textwrap import dedent, indent

import pytest
import yaml
from click.testing import CliRunner

from bridge.cli.import_ import import_
from bridge.config.load import loads

SENSORS = """\
- name: Напряжение L1
  slave: 7
  address: 0x000C
  input_type: input
  data_type: float32
  unit_of_measurement: V
  device_class: voltage
- name: Energy
  device_address: 7
  address: 0009
  scale: 0.1
  scan_interval: 60
"""
HEAD = "- name: Meter\n  type: rtuovertcp\n  host: gate.example\n  port: 8899\n"
HUBS = f"{HEAD}  sensors:\n{indent(SENSORS, '  ')}"
CLEAN = f"modbus:\n{HUBS}"
PRINTED = """\
lines:
  meter:
    port: socket://gate.example:8899
    devices:
      meter:
        model: modbus
        address: 7
        name: Meter
        interval: 15
        sensors:
        - {key: napryazhenie_l1, name: Напряжение L1, address: 0x000C, input_type: input, \
data_type: float32, precision: 2, unit_of_measurement: V, device_class: voltage}
        - {key: energy, name: Energy, address: 9, input_type: holding, data_type: int16, \
scale: 0.1, precision: 0, scan_interval: 60}
"""
OTHER_KEYS = """\
automation: !include missing.yaml
notify: {platform: smtp, password: !secret mail_password, token: plain-hunter2}
sensor:
  - platform: template
    value_template: {{ states('x') }}
    value_template: again
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, **files):
        for name, text in {"main": source, **files}.items():
            path = Path(f"{name.replace('__', '/')}.yaml")
            path.parent.mkdir(exist_ok=True)
            path.write_text(dedent(text), encoding="utf-8")
        result = CliRunner().invoke(import_, ["main.yaml"], catch_exceptions=False)
        result.notes = result.stderr.splitlines()
        if result.exit_code == 0:
            assert result.stdout.startswith("".join(f"# {note}\n" for note in result.notes))
            result.lines = yaml.safe_load(result.stdout)["lines"]
            if "fill in" not in result.stderr:
                result.devices = loads(result.stdout, Path("config.yaml")).devices
        return result

    return run


def with_entry(kind, entry):
    return f"{CLEAN}  {kind}:\n  - {entry}\n" if kind != "sensors" else f"{CLEAN}  - {entry}\n"


def last(result, kind="sensors"):
    return [*result.lines["meter"]["devices"].values()][-1][kind][-1]


@pytest.mark.parametrize(
    ("source", "files"),
    [
        (CLEAN, {}),
        (HUBS, {}),
        (dedent(" " + HUBS[1:]), {}),
        (OTHER_KEYS + CLEAN, {}),
        (CLEAN.replace("modbus:", "modbus meters:"), {}),
        ("\ufeff" + CLEAN.replace("\n", "\r\n"), {}),
        (f"my_package:\n{indent(CLEAN, '  ')}", {}),
        (
            "modbus: !include sub/hubs.yaml",
            {"sub__hubs": f"{HEAD}  sensors: !include s.yaml", "sub__s": SENSORS},
        ),
        (f"{HEAD}  sensors: !include_dir_merge_list sub", {"sub__a": SENSORS, "sub__b": ""}),
        ("modbus: !include_dir_list sub", {"sub__a": dedent(" " + HUBS[1:])}),
        (
            "homeassistant: {packages: !include_dir_named sub}",
            {"sub__a": CLEAN, "sub__b": OTHER_KEYS},
        ),
        ("homeassistant: {packages: {a: !include a.yaml}}", {"a": CLEAN}),
        (
            CLEAN.replace("gate.example", "!secret host").replace(": 7", ": !secret unit"),
            {"secrets": "host: gate.example\nunit: 7\nmail_password: hunter2"},
        ),
        (CLEAN.replace("  slave: 7", "  <<: &a {slave: 7}\n    <<: {input_type: input}"), {}),
    ],
    ids=range(14),
)
def test_every_way_to_keep_the_file_gives_the_same_configuration(run, source, files):
    result = run(source, **files)
    assert (result.exit_code, result.stdout, result.stderr) == (0, PRINTED, "")


def test_each_hub_becomes_a_line_and_each_unit_a_device(run):
    result = run("""
        - {name: Щит, type: serial, method: rtu, port: /dev/ttyUSB0, baudrate: 19200, bytesize: 8,
           parity: E, stopbits: 2, message_wait_milliseconds: 50,
           switches: [{name: Pump, address: 1, slave: 2}, {name: Pump, address: 1}]}
        - {name: bridge, type: tcp, host: "fd00::1", port: 502,
           sensors: {name: A, address: 0, slave: 0}}
    """)
    assert {
        name: (device.port, device.link.address, str(device.link.framing))
        for name, device in result.devices.items()
    } == {
        "shchit_2": ("/dev/ttyUSB0", 2, "19200 8E2"),
        "shchit_1": ("/dev/ttyUSB0", 1, "19200 8E2"),
        "bridge_2": ("modbus-tcp://[fd00::1]:502", 0, "9600 8N1"),
    }
    assert result.devices["shchit_1"].options["message_wait_milliseconds"] == 50
    assert result.notes == []


def test_a_bare_list_of_entries_leaves_the_port_to_be_filled_in(run):
    result = run(SENSORS + "- {name: Relay, address: 1, slave: 7, write_type: coil}")
    assert result.notes == ["main.yaml:1: these entries have no hub; fill in <port>"]
    device = result.lines["modbus"]["devices"]["modbus"]
    assert (len(device["sensors"]), len(device["switches"])) == (2, 1)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("data_type: float, count: 2", {"data_type": "float32"}),
        ("data_type: uint, count: 4", {"data_type": "uint64"}),
        ("count: 2, reverse_order: true", {"data_type": "int32", "swap": "word"}),
        ("data_type: uint32, count: 2, swap: none", {"data_type": "uint32", "swap": None}),
        ("data_type: uint16, swap: word_byte", {"swap": "byte"}),
        ("device_class: Energy, unit_of_measurement: kwh", {"unit_of_measurement": "kWh"}),
        ("nan_value: 0x8000, offset: 1_000", {"nan_value": 32768, "offset": 1000}),
        ("slave_count: 2", {"name": "X 2", "address": 3}),
    ],
)
def test_what_older_versions_took_is_carried_over(run, keys, expected):
    result = run(with_entry("sensors", f"{{name: X, address: 1, slave: 7, {keys}}}"))
    assert {key: last(result).get(key) for key in expected} == expected
    assert result.notes == []


def test_the_platforms_of_old_versions_join_their_hub(run):
    result = run(
        f"modbus:\n{HEAD}"
        + dedent("""
        sensor:
          - platform: modbus
            scan_interval: 5
            registers: [{name: T, hub: Meter, slave: 3, register: 4, register_type: input}]
        binary_sensor: {platform: modbus, coils: [{name: Door, slave: 3, coil: 2}]}
        switch:
          platform: modbus
          coils: [{name: Fan, slave: 3, coil: 5}]
          registers:
            - {name: Run, slave: 3, register: 6, command_on: 2, verify_register: 9, state_on: 4}
        """)
    )
    entries = result.devices["meter"].register_map.entries
    assert [(each.key, str(each.source), each.interval) for each in entries] == [
        ("t", "input register 4", 5),
        ("door", "coil 2", 15),
        ("run", "holding register 9", 15),
        ("fan", "coil 5", 15),
    ]
    assert (entries[2].target.start, entries[2].state_on, result.notes) == (6, (4,), [])


@pytest.mark.parametrize(
    ("kind", "entry", "words"),
    [
        ("climates", "address: 1", "the bridge has no climates"),
        ("covers", "address: 1", "the bridge has no covers"),
        ("lights", "address: 1", "the bridge has no lights"),
        ("sensors", "address: 1, data_type: custom, structure: '>2f'", "no custom structures"),
        ("sensors", "address: 1, count: 3", "no custom structures"),
        ("sensors", "slave: 7", "`address` is missing"),
        ("sensors", "address: 70000", "`address` takes a whole number from 0 to 65535"),
        ("sensors", "address: 1, slave: 300", "`slave` takes a whole number from 0 to 255"),
        ("switches", "address: 012", "Home Assistant reads 012 as 10"),
        ("switches", "address: 1, command_on: 010", "Home Assistant reads 010 as 8"),
    ],
)
def test_an_entry_that_cannot_be_carried_over_is_listed_by_line(run, kind, entry, words):
    result = run(with_entry(kind, f"{{name: X, {entry}}}"))
    (note,) = result.notes
    assert note.startswith(f"main.yaml:{19 if kind == 'sensors' else 20}: 'X' is left out: ")
    assert words in note
    assert result.stdout.endswith(PRINTED)


@pytest.mark.parametrize(
    ("keys", "words", "expected"),
    [
        ("address: 012", "reads 012 as 10", {"address": 12}),
        ("address: 1, address: 2", "`address` replaces the one on line 19", {"address": 2}),
        ("address: 1, lazy_error_count: 3", "`lazy_error_count` is left out", {}),
        ("address: 1, unique_id: x", "`unique_id` is left out", {}),
        ("address: 1, data_type: string, count: 2, scale: 1", "`scale` is left out", {}),
        ("address: 1, scan_interval: 999999", "lowered to its limit", {"scan_interval": 86400}),
        (
            "address: 1, device_class: power, unit_of_measurement: VA",
            "`device_class` is left out: the class power takes W",
            {"unit_of_measurement": "VA", "device_class": None},
        ),
    ],
)
def test_a_key_that_is_dropped_or_changed_is_listed_by_line(run, keys, words, expected):
    result = run(with_entry("sensors", f"{{name: X, slave: 7, {keys}}}"))
    (note,) = result.notes
    assert note.startswith("main.yaml:19: ")
    assert words in note
    assert {key: last(result).get(key) for key in ("name", *expected)} == {"name": "X", **expected}


@pytest.mark.parametrize(
    ("hub", "words"),
    [
        ("type: udp, host: a, port: 1", "takes the types serial, tcp and rtuovertcp"),
        ("type: serial, port: /dev/a, method: ascii", "not ASCII"),
        ("type: serial, port: /dev/a, bytesize: 7", "8 data bits"),
        ("type: tcp, host: 'user:hunter2@a', port: 1", "`host` takes a name"),
    ],
)
def test_a_hub_that_cannot_be_served_is_listed_by_line(run, hub, words):
    result = run(f"{CLEAN}- {{{hub}, sensors: [{{name: X, address: 1}}]}}")
    (note,) = result.notes
    assert note.startswith("main.yaml:19: this hub is left out")
    assert words in note
    assert "hunter2" not in result.output


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("gate.example", "!secret mqtt_password"),
        ("gate.example", "!secret url"),
        ("8899", "!secret api_token"),
        ("8899", "!secret thing"),
        ("name: Meter", "name: !secret thing"),
        ("name: Energy", "name: !secret thing"),
        ("voltage", "!secret thing"),
        ("0009", "!secret thing"),
        ("slave: 7", "slave: !secret pin"),
        ("type: rtuovertcp", "type: rtuovertcp\n  password: !secret thing\n  token: hunter2"),
        ("gate.example", "!env_var HOME hunter2"),
        ("  sensors:", "  switches: !include secrets.yaml\n  sensors:"),
    ],
)
def test_a_secret_password_or_token_is_never_printed(run, old, new):
    secrets = "mqtt_password: hunter2\napi_token: hunter2\nthing: hunter2\npin: 123\n"
    result = run(CLEAN.replace(old, new), secrets=secrets + "url: me:hunter2@host")
    assert result.notes
    assert "hunter2" not in result.output
    assert "123" not in result.output


def test_secrets_that_are_not_at_hand_are_left_to_be_filled_in(run):
    result = run(CLEAN.replace("gate.example", "!secret host").replace(": 7", ": !secret unit"))
    assert result.notes == [
        "main.yaml:4: no secrets.yaml has the secret `host`; fill in <host>",
        "main.yaml:8: no secrets.yaml has the secret `unit`; fill in <unit> (also on line 15)",
    ]
    line = result.lines["meter"]
    assert (line["port"], line["devices"]["meter"]["address"]) == ("socket://<host>:8899", "<unit>")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("", "it has no Modbus sensors"),
        (OTHER_KEYS, "it has no Modbus sensors"),
        ("modbus: [", "main.yaml:2: this is not valid YAML"),
        ("modbus: !include gone.yaml", "main.yaml:1: left out: gone.yaml: cannot read it"),
        ("!include main.yaml", "the files include each other"),
        ("[!include main.yaml, !include main.yaml]", "more than 2000 includes"),
        ("#" * (1 << 21), "larger than the limit of 1 MiB"),
    ],
    ids=range(7),
)
def test_a_file_with_nothing_to_carry_over_gets_a_cause_and_no_output(run, source, words):
    result = run(source)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
