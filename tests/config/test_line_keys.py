"""The keys for sharing, listening, ports, silos, and devices that are disabled or renamed."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from bridge.cli import main
from bridge.config.load import ConfigError, loads
from bridge.devices.settings import SiloSettings
from bridge.line.port import Direction
from bridge.model import Framing, Parity

FILE = Path("/site/site.yaml")
FULL = """\
mqtt: {client_id: plant-7}
lines:
  yard:
    port: /dev/ttyAMA0
    direction: RTS inverted
    share: {bind: "0.0.0.0:5020", allow: [192.0.2.0/24], max_age: 2, writes: [7]}
    devices:
      elevator:
        model: ukt12
        address: 4
        former_id: silo_1
        silos:
          wheat: {name: Пшеница, cables: [3, 1, 2]}
          rye: {cables: 4}
      spare: {model: ukt12, address: 4, enabled: no, stopbits: 2}
  substation:
    port: com3
    mode: listen
    devices:
      tap: {model: up8514, address: 5}
      fast: {model: up8514, address: 6, baudrate: 19200}
"""


def check(tmp_path, source):
    (tmp_path / "site.yaml").write_text(source, encoding="utf-8")
    return CliRunner().invoke(main, ["check", str(tmp_path / "site.yaml")])


def test_each_key_is_read():
    config = loads(FULL, FILE)
    (yard, substation), devices = config.lines, config.devices
    assert config.mqtt.client_id == "plant-7"
    assert (yard.options.direction, yard.listening) == (Direction.RTS_INVERTED, False)
    assert (yard.share.bind, yard.share.max_age, yard.share.writes) == ("0.0.0.0:5020", 2, (7,))
    assert devices["elevator"].former_id == "silo_1"
    assert devices["elevator"].silos == (
        SiloSettings("wheat", "Пшеница", (1, 2, 3)),
        SiloSettings("rye", "rye", (4,)),
    )
    assert not devices["spare"].enabled
    assert devices["spare"].link.framing == Framing(9600, Parity.EVEN, 2)
    assert (substation.port, substation.options.listen) == ("COM3", Framing())
    assert devices["tap"].listening


def test_what_check_prints_of_them_loads_again_as_the_same(tmp_path):
    path = tmp_path / "site.yaml"
    assert loads(check(tmp_path, FULL).stdout, path) == loads(FULL, path)


def test_the_predicted_load_leaves_out_disabled_devices_and_listening_lines(tmp_path):
    result = check(tmp_path, FULL)
    without_spare = check(tmp_path, FULL.replace("      spare:", "      #"))
    forecast = result.stdout[result.stdout.index("# Line") :]
    assert without_spare.stdout.endswith(forecast)
    assert forecast.endswith("# Line substation: listens at 9600 8N1, and sends nothing.\n")
    assert result.stderr.startswith("Warning: fast: the port listens at 9600 8N1, and cannot hear")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("RTS inverted", "rtc", 5, "did you mean `rts`?"),
        ("/dev/ttyAMA0", "socket://gate:1", 5, "`direction` is for a port of this machine"),
        ("/dev/ttyAMA0", r"\\.\COM3", 16, "has the same port as `yard`"),
        (" allow: [192.0.2.0/24],", "", 6, "needs `allow`"),
        ("mode: listen", "mode: listen\n    share: {bind: 5021}", 19, "it cannot be shared"),
        ("mode: listen", "mode: lisen", 18, "did you mean `listen`?"),
        ("com3", "modbus-tcp://gate:502", 18, "nothing can be overheard"),
        ("stopbits: 2", "stopbits: 3", 15, "from 1 to 2"),
        ("enabled: no", "enabled: yes", 15, "would answer the same frames"),
        ("silo_1", "tap", 11, "cannot be `tap`, which is the id of `tap`"),
        ("silo_1", "silo 1", 11, "takes a device's earlier id"),
        ("cables: 4", "cables: 3", 14, "cable 3 is already in `wheat`"),
        ("cables: 4", "cables: 13", 14, "from 1 to 12"),
        ("cables: 4", "cables: []", 14, "at least one cable"),
        ("address: 5", "address: 5, silos: {}", 20, "there is no key 'silos'"),
    ],
)
def test_a_wrong_one_gets_its_line_and_cause(old, new, line, words):
    assert old in FULL
    with pytest.raises(ConfigError) as error:
        loads(FULL.replace(old, new), FILE)
    (problem,) = str(error.value).splitlines()
    assert problem.startswith(f"{FILE}:{line}: ")
    assert words in problem
