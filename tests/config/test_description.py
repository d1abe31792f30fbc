"""The description of a `model: modbus` device."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.config.load import ConfigError, load, loads

HEAD = """\
lines:
  yard:
    port: /dev/ttyUSB0
    devices:
      meter:
        model: modbus
        address: 7
"""
SHARED = """\
product: Meter 3000
x-float: &float {data_type: float32, input_type: input}
sensors:
  - {name: Voltage, address: 0, <<: *float, scan_interval: 5}
  - {name: Serial, address: 0x100, data_type: string, count: 4, scan_interval: 0}
binary_sensors: {name: Input, address: 0, virtual_count: 2, alarm: yes}
switches: [{name: Relay, address: 0, write_type: coil, verify: {delay: 1}}]
numbers: [{name: Limit, address: 5, scale: 0.1, min_value: 0, max_value: 50}]
"""


def source(kind, *entries):
    return f"{HEAD}        {kind}:\n" + "".join(f"        - {{{entry}}}\n" for entry in entries)


def entries(kind, *written):
    return loads(source(kind, *written), Path("site.yaml")).devices["meter"].register_map.entries


def problems(text, path=Path("site.yaml")):
    with pytest.raises(ConfigError) as error:
        loads(text, path)
    return str(error.value).split("\n")


@pytest.mark.parametrize(
    ("names", "keys"),
    [
        (
            ["Напряжение L1", "Größe №2", "{{ 1 }}", "温度"],
            ["napryazhenie_l1", "grosse_no2", "1", "value_3"],
        ),
        (["Pump", "pump!", "Fan"], ["pump_0", "pump_1", "fan"]),
        (
            ["Time", "Faults", "Events", "Fault alarm"],
            ["time_0", "faults_1", "events_2", "fault_alarm_3"],
        ),
        (["A", "A", "A 1"], ["a_0", "a_1_2", "a_1"]),
        (["x" * 200], ["x" * 36]),
    ],
)
def test_keys_are_made_from_names_and_do_not_depend_on_the_order(names, keys):
    written = [f"name: '{name}', address: {n}" for n, name in enumerate(names)]
    assert [(each.name, each.key) for each in entries("sensors", *written)] == [
        *zip(names, keys, strict=True)
    ]
    assert [each.key for each in entries("sensors", *reversed(written))] == keys[::-1]


def test_a_made_key_gives_way_to_a_written_one_and_to_an_alarm():
    written = (
        "name: A, address: 0",
        "key: a, name: B, address: 1, alarm: on",
        "name: A alarm, address: 2",
    )
    assert [each.key for each in entries("sensors", *written)] == ["a_0", "a", "a_alarm_2"]


@pytest.mark.parametrize(
    ("device_class", "typed", "unit"),
    [
        ("energy", "кВт·ч", "kWh"),
        ("energy", "KWH", "kWh"),
        ("power", "mW", "mW"),
        ("power", "МВт", "MW"),
        ("temperature", "ºC", "°C"),
        ("volume_flow_rate", "м3/ч", "m³/h"),
        ("reactive_power", "kVAr", "kvar"),
    ],
)
def test_a_unit_is_spelt_as_its_class_needs(device_class, typed, unit):
    keys = f"name: A, address: 0, device_class: {device_class}, unit_of_measurement: {typed}"
    assert entries("sensors", keys)[0].unit == unit


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        ("sensors", "adress: 1", "did you mean `address`?"),
        ("sensors", "address: 65535, data_type: int32", "runs past the last address"),
        ("sensors", "address: 0, data_type: float", "did you mean `float"),
        ("sensors", "address: 0, count: 2", "int16 takes 1"),
        ("sensors", "address: 0, data_type: string", "a string needs `count`"),
        ("sensors", "address: 0, data_type: string, count: 126", "from 1 to 125"),
        ("sensors", "address: 0, data_type: string, count: 1, scale: 2", "has no `scale`"),
        ("sensors", "address: 0, swap: word", "no words to swap"),
        ("sensors", "address: 0, scale: 0", "cannot be zero"),
        ("sensors", "address: 0, scale: .nan", "takes a number"),
        ("sensors", "address: 0, min_value: 5, max_value: 1", "must be above"),
        ("sensors", "address: 0, device_class: power, unit_of_measurement: V", "takes W, kW"),
        ("sensors", "address: 0, key: time", "the bridge itself uses the key `time`"),
        ("sensors", "address: 0, key: fault, alarm: true", "uses the key `fault_alarm`"),
        ("sensors", "address: 0, key: a/b", "goes into topics"),
        ("sensors", "address: 0, slave: 8", "`slave` is 8, and `meter` has the address 7"),
        ("binary_sensors", "address: 0, bit: 1", "`bit` is for a register"),
        ("switches", "address: 0, command_off: 1", "they must differ"),
        ("switches", "address: 0, write_type: coil, command_off: 2", "they must differ"),
        ("switches", "address: 0, verify: {state_on: [0, 1]}", "0 is both on and off"),
        ("switches", "address: 0, command_on: 5, verify: {input_type: coil}", "reads as 0 or 1"),
        ("switches", "address: 0, verify: {delay: 11}", "from 0 to 10"),
        ("numbers", "address: 0, min_value: 0", "`max_value` is missing"),
        ("numbers", "address: 0, min_value: 0, max_value: 40000", "does not fit into int16"),
    ],
)
def test_a_wrong_entry_gets_file_line_and_cause(kind, keys, words):
    found = problems(source(kind, f"name: A, {keys}"))
    assert all(problem.startswith("site.yaml:9: ") for problem in found)
    assert words in found[0]


def test_a_key_that_is_written_twice_names_both_lines():
    assert problems(source("sensors", *["key: a, name: A, address: 0"] * 2)) == [
        "site.yaml:10: the entry on line 9 has the key `a` too"
    ]


@pytest.mark.parametrize(
    ("written", "line"),
    [(["name: A, address: 0"] * 1001, 8), (["name: A, address: 0, virtual_count: 999"] * 900, 10)],
    ids=["listed", "counted"],
)
def test_an_oversized_description_is_refused(written, line):
    (problem,) = problems(source("sensors", *written))
    assert problem.startswith(f"site.yaml:{line}: a device takes up to 1000 entries")


def test_address_0_is_only_for_modbus_tcp():
    text = HEAD.replace("address: 7", "address: 0")
    assert "site.yaml:7: address 0 reaches every device" in problems(text)[0]
    assert loads(text.replace("/dev/ttyUSB0", "modbus-tcp://plc:502"), Path("site.yaml")).devices


@pytest.fixture
def site(tmp_path):
    (tmp_path / "meter.yaml").write_text(SHARED)
    (tmp_path / "site.yaml").write_text(
        f"{HEAD}        description: meter.yaml\n"
        "      second: {model: modbus, address: 8, description: meter.yaml, interval: 60,\n"
        "               sensors: [{name: Extra, address: 9}]}\n"
    )
    return tmp_path / "site.yaml"


def test_devices_share_a_description_and_may_add_to_it(site):
    first, second = (device.register_map for device in load(site).devices.values())
    keys = ["voltage", "serial", "input", "input_1", "input_2", "relay", "limit"]
    assert [each.key for each in first.entries] == keys
    assert [each.key for each in second.entries] == [*keys, "extra"]
    assert (second.product, first.entries[2].interval, second.entries[2].interval) == (
        "Meter 3000",
        15,
        60,
    )


def test_what_check_prints_of_a_description_loads_again_as_the_same(site):
    printed = CliRunner().invoke(main, ["check", str(site)]).stdout
    again, config = loads(printed, site).devices, load(site).devices
    for name, device in config.items():
        assert again[name].interval == device.interval == 5
        assert set(again[name].register_map.entries) == set(device.register_map.entries)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SHARED.replace("float32", "flaot32"), "meter.yaml:2: `data_type` cannot be 'flaot32'"),
        ("sensors: [", "meter.yaml:2: this is not valid YAML"),
        ("sensors: [1]", "meter.yaml:1: `sensors` takes a list of entries"),
        ("modbus: []", "meter.yaml:1: a description holds sensors"),
        ("#" * (1 << 21), "meter.yaml: it is larger than the limit of 1 MiB"),
    ],
    ids=range(5),
)
def test_a_problem_in_a_shared_file_names_that_file(site, content, words):
    site.with_name("meter.yaml").write_text(content)
    found = problems(site.read_text(), site)
    assert all(words in problem for problem in found)
    assert len(found) == len(set(found))
