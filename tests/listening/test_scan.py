"""`scan --listen`, on a port that garbles what its settings do not fit."""

import asyncio
import random
import termios
import time
from contextlib import closing

import pytest
import yaml
from click.testing import CliRunner

from bridge.cli import main, scan_listen
from bridge.config.load import loads
from bridge.listening.framing import hears
from bridge.model import Framing, Parity
from bridge.scan.listen_port import listening_opener
from bridge.simulation.clock import wall_clock
from bridge.simulation.described import Modbus
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.master import Master
from bridge.simulation.plant import demo_plant, simulated
from bridge.simulation.serve import serve_pty
from tests.rig.real import command
from tests.rig.site import virtual


class Receiver:
    """The opener and the port. It has no way to send."""

    def __init__(self, line, framing, checks):
        self.line, self.framing, self.checks = line, framing, checks
        self.dice = random.Random(1)

    async def __call__(self, listener):
        self.listener = listener
        self.line.adapter.attach(self.take)
        return self

    def take(self, data):
        sent = self.line.transcript[-1].framing
        if not hears(self.framing, sent):
            data = self.dice.randbytes(len(data))
        elif self.checks and sent.parity is not self.framing.parity:
            data = bytes(len(data))
        self.listener.received(data)

    def close(self):
        self.line.adapter.detach(self.take)


@pytest.fixture
def scan(monkeypatch, capsys, tmp_path):
    async def scanned(devices, *, can_check=True, faults=None, polled=True, baudrates=None):
        line = VirtualLine(devices, faults)
        monkeypatch.setattr(scan_listen, "stop_signal", asyncio.Event)
        monkeypatch.setattr(
            scan_listen,
            "listening_opener",
            lambda _, framing, checks: Receiver(line, framing, checks and can_check),
        )
        polling = asyncio.create_task(Master(line, None if polled else []).run())
        try:
            await scan_listen.listen("/dev/yard", baudrates, None)
        finally:
            polling.cancel()
        text = capsys.readouterr().out
        config = loads(text, tmp_path / "config.yaml")
        assert config.lines[0].listening
        return " ".join(text.replace("#", "").split()), config.devices

    return scanned


@pytest.mark.parametrize("faults", ["", "noise=0.2,fragments=0.2,flip=0.02,lost_reply=0.02"])
@virtual
async def test_the_demo_plant_is_named_and_only_its_modbus_models_are_guesses(scan, faults):
    plant = demo_plant(wall_clock())
    text, devices = await scan(plant.values(), faults=Faults.parse(faults))
    assert list(devices) == ["buk01_1", "bar_2", "buz_3", "ukt12_4", "up8514_5"]
    assert [d.link.framing for d in devices.values()] == [d.framing for d in plant.values()]
    assert text.count("model is only a guess") == 3
    assert "connect a second adapter" in text
    assert not any(word in text for word in ("interlock", "version", "firmware", "could not tell"))


@pytest.mark.parametrize("baudrate", [1200, 19200])
@pytest.mark.parametrize("parity", [Parity.EVEN, Parity.ODD, Parity.NONE])
@virtual
async def test_the_baud_rate_and_the_parity_are_found(scan, baudrate, parity):
    framing = Framing(baudrate, parity)
    _, devices = await scan([simulated("up8514", 5, wall_clock(), framing=framing)])
    assert devices["up8514_5"].link.framing == framing


@virtual
async def test_a_port_that_cannot_check_parity_says_so(scan):
    text, devices = await scan([simulated("ukt12", 4, wall_clock())], can_check=False)
    assert devices["ukt12_4"].link.framing.parity is Parity.EVEN
    assert "could not tell the parity at 4" in text


@virtual
async def test_an_unchecked_parity_bit_is_still_listened_for(scan):
    unit = simulated("up8514", 5, wall_clock(), framing=Framing(parity=Parity.ODD))
    _, devices = await scan([unit], can_check=False)
    assert hears(devices["up8514_5"].link.framing, unit.framing)


@virtual
async def test_a_makers_own_protocol_names_the_model(scan):
    clock = wall_clock()
    silo = simulated("ukt12", 4, clock, protocol="kontakt1")
    tap = simulated("up8514", 300, clock, protocol="elektropribor", crc_order="high_first")
    text, devices = await scan([silo, tap])
    assert devices["ukt12_4"].link.protocol == "kontakt1"
    assert devices["up8514_300"].options["crc_order"] == "high_first"
    assert "guess" not in text


@virtual
async def test_another_makers_unit_and_a_dead_one_are_described(scan):
    meter = Modbus(7, wall_clock(), holding={0x5000: 1, 0x5001: 2})
    dead = simulated("up8514", 5, wall_clock())
    dead.alive = False
    text, devices = await scan([meter, dead])
    assert list(devices) == ["modbus_7"]
    assert "reads holding 20480…20481" in text
    assert "asks address 5 (modbus), and gets no reply" in text


@pytest.mark.parametrize(
    ("alive", "keys", "cause"),
    [
        (True, {"polled": False}, "not one byte came"),
        (True, {"baudrates": [4800]}, "no exchange can be made out"),
        (False, {}, "no unit answers the master"),
    ],
)
@virtual
async def test_hearing_no_unit_is_explained(scan, alive, keys, cause):
    unit = simulated("up8514", 5, wall_clock())
    unit.alive = alive
    with pytest.raises(scan_listen.click.ClickException, match=cause):
        await scan([unit], **keys)


async def test_the_command_sends_nothing_on_a_real_port():
    unit = simulated("up8514", 5, time.time)
    line = VirtualLine([unit])
    master = Master(line)
    master.reads[0].every = 0.1
    async with serve_pty(line) as port:
        polling = asyncio.create_task(master.run())
        done = await command("scan", "--listen", port, "--seconds", 1)
        polling.cancel()
    assert done.returncode == 0, done.stderr
    printed = yaml.safe_load(done.stdout)["lines"]["main"]
    assert (printed["mode"], list(printed["devices"])) == ("listen", ["up8514_5"])
    requests = {record.data for record in line.transcript if record.direction == "request"}
    assert requests <= {read.frame for read in master.reads}


@pytest.mark.parametrize("checks", [False, True])
async def test_a_local_port_checks_parity_only_when_asked(checks):
    async with serve_pty(VirtualLine([])) as path:
        with closing(await listening_opener(path, Framing(), checks)(None)) as port:
            assert bool(termios.tcgetattr(port._device.fileno())[0] & termios.INPCK) is checks


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--listen PORT --addresses 1", 2, "hears every unit"),
        ("--listen modbus-tcp://127.0.0.1:1", 2, "nothing can be overheard"),
        ("PORT --seconds 5", 2, "goes with `--listen`"),
        ("--listen PORT", 1, "there is no such port"),
    ],
)
def test_a_bad_call_is_explained(tmp_path, arguments, status, message):
    words = [str(tmp_path / "tty") if word == "PORT" else word for word in arguments.split()]
    result = CliRunner().invoke(main, ["scan", *words])
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
