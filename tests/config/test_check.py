import re
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.config import schema
from bridge.config.load import load, loads

ROOT = Path(__file__).parents[2]

UNUSUAL = """
mqtt: {server: "mqtts://[::1]", username: "no", password: hunter2, version: 5}
homeassistant: {discovery: never}
timezone: "-03:30"
retention: {event_days: 30}
lines:
  "007":
    port: rfc2217://gate:2217
    baudrate: 4800
    parity: odd
    devices:
      silo: {model: ukt12, address: 4, protocol: kontakt1, name: "{{ 1 }}: <b> #1", timeout: 0.5}
      loader: {model: buz, address: 0, firmware: v3, interlock: no, access: read, interval: 0}
      meter: {model: bar, address: 2, checksum: 255, name: "012"}
      tanks: {model: buk01, address: 1, tank_3_height: 9000}
"""


def check(path):
    return CliRunner().invoke(main, ["check", str(path)], catch_exceptions=False)


@pytest.mark.parametrize("source", [(ROOT / "config.example.yaml").read_text(), UNUSUAL], ids=len)
def test_what_check_prints_loads_again_as_the_same_but_for_the_masked_password(tmp_path, source):
    path = tmp_path / "site.yaml"
    path.write_text(source)
    result, config = check(path), load(path)
    assert result.exit_code == 0
    assert "hunter2" not in result.output + repr(config)
    masked = replace(config.mqtt, password=config.mqtt.password and "********")
    assert loads(result.stdout, Path("/elsewhere/copy.yaml")) == replace(config, mqtt=masked)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, ": cannot read it: No such file"),
        (b"lines: [", ":2: this is not valid YAML"),
        (b"PK\x03\x04\x14\x00\x06\x00" + bytes(range(1, 256)), ": it is not"),
        (
            b"lines:\n  yard:\n    prot: x\n",
            ":3: there is no key 'prot' here; did you mean `port`?",
        ),
    ],
    ids=["missing", "broken", "binary", "misspelt"],
)
def test_a_bad_file_exits_with_status_2_and_only_its_problems(tmp_path, content, words):
    path = tmp_path / "site.yaml"
    if content:
        path.write_bytes(content)
    result = check(path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{path}{words}" in result.stderr
    assert all(line.startswith(str(path)) for line in result.stderr.splitlines())


def test_the_manual_lists_every_general_key():
    page = (ROOT / "docs/configuration.md").read_text()
    listed = set(re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\|[^|]*", page))))
    sections = [schema.ROOT, schema.MQTT, schema.HOME_ASSISTANT, schema.RETENTION, schema.LINE]
    assert {key for keys in (*sections, schema.DEVICE) for key in keys} <= listed
