"""What can be checked of the deployment files without systemd running, or a Docker engine."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from bridge import __version__
from bridge.cli.broker import LOOPBACK, child, free_port
from bridge.mqtt.connect import connect
from bridge.mqtt.session import MqttSettings
from tests.line.ports import until
from tests.rig.real import COMMAND

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"


def analyse(tmp_path, *arguments):
    assert shutil.which("systemd-analyze"), "systemd is not installed; scripts/test installs it"
    unit = (DEPLOY / "rs485-bridge.service").read_text()
    path = tmp_path / "rs485-bridge.service"
    path.write_text(unit.replace("/opt/rs485-bridge/bin/rs485-bridge", COMMAND))
    return subprocess.run(["systemd-analyze", *arguments, path], capture_output=True, text=True)


def test_systemd_has_nothing_to_say_against_the_unit(tmp_path):
    result = analyse(tmp_path, "verify")
    assert result.returncode == 0, result.stderr
    assert "rs485-bridge" not in result.stdout + result.stderr


def test_systemd_rates_the_units_exposure_below_3_of_10(tmp_path):
    result = analyse(tmp_path, "security", "--offline=true", "--threshold=29")
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_service_starts_after_the_clock_is_synchronised():
    after = re.findall("^After=(.+)", (DEPLOY / "rs485-bridge.service").read_text(), re.MULTILINE)
    assert "time-sync.target" in " ".join(after).split()


def test_the_image_is_built_from_files_that_exist_and_are_not_ignored():
    rows = re.findall(r"^COPY (?!--)(.+) \S+$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    copied = {name for row in rows for name in row.split()}
    kept = re.findall("^!(.+)", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.MULTILINE)
    assert copied == set(kept)
    assert all((ROOT / name).exists() for name in copied)


def test_the_add_on_has_the_bridges_version_and_names_each_option():
    addon = yaml.safe_load((DEPLOY / "addon/config.yaml").read_text())
    names = yaml.safe_load((DEPLOY / "addon/translations/en.yaml").read_text())["configuration"]
    assert (addon["version"], set(addon["schema"])) == (__version__, set(names))
    assert addon["map"] == ["app_config:rw"]


async def test_the_compose_files_broker_takes_its_two_users_and_no_one_else(tmp_path):
    port, log = free_port(), tmp_path / "log"
    moved = {
        "/deploy/": f"{tmp_path}/",
        "/run/mosquitto": f"{tmp_path}/run",
        "/mosquitto/data/": f"{tmp_path}/",
        "listener 1883": f"user root\nlistener {port} {LOOPBACK}",
        "mosquitto:mosquitto": str(os.getuid()),
    }
    (tmp_path / "run").mkdir()
    for source in (DEPLOY / "mosquitto").iterdir():
        text = re.sub("|".join(moved), lambda found: moved[found[0]], source.read_text())
        (tmp_path / source.name).write_text(text)
    passwords = {"bridge": "one $ecret", "homeassistant": "an%other"}
    wanted = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["mosquitto"]
    variables = [f"{k}={passwords[k.split('_')[0].lower()]}" for k in wanted["environment"]]
    path = f"PATH={os.environ['PATH']}:/usr/sbin"
    async with child("env", path, *variables, "sh", str(tmp_path / "start"), log=log) as broker:
        await until(lambda: "running" in log.read_text() or broker.returncode is not None)
        assert broker.returncode is None, log.read_text()
        for user, password in passwords.items():
            settings = MqttSettings(LOOPBACK, port, username=user, password=password)
            (await connect(settings, None, print)).close()
            assert f"user {user}\n" in (tmp_path / "acl").read_text()
        with pytest.raises(ConnectionError, match="refuses the login"):
            await connect(MqttSettings(LOOPBACK, port), None, print)
