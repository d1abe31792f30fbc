import pytest
from click.testing import CliRunner

from bridge.cli import address as module
from bridge.simulation import clock
from bridge.simulation.buk01 import Buk01
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12

both_protocols = pytest.mark.parametrize("protocol", ["modbus", "kontakt1"])


def thermometer(address=1, protocol="modbus", serial=12345):
    return Ukt12(address, lambda: 0, protocol=protocol, serial_number=serial, cables={1: [5.0]})


@pytest.fixture
def run(monkeypatch):
    """Runs the command on virtual time, beside these devices. Gives its outcome and its writes."""

    def run(devices, *arguments, answer="y\n"):
        lines = []

        async def opened(listener):
            lines.append(line := VirtualLine(devices))
            return await line.open(listener)

        monkeypatch.setattr(module, "opener_of", lambda *_: opened)
        monkeypatch.setattr(module.loop, "run", clock.run)
        usual = ["/dev/yard", "--serial", "12345", "--to", "20"]
        done = CliRunner().invoke(module.address, [*usual, *arguments], input=answer)
        sent = [e.data for line in lines for e in line.transcript if e.direction == "request"]
        return done, [frame[:-2].hex(" ") for frame in sent if frame[0] in (0, 255)]

    return run


@pytest.mark.parametrize(
    ("protocol", "frames"),
    [
        ("kontakt1", ["ff 25 05 10 30 39 14"]),
        ("modbus", ["ff 25 05 10 30 39 14", "00 10 01 79 00 02 04 00 14 30 39"]),
    ],
)
def test_a_unit_gets_its_address_by_its_serial_number_in_either_protocol(run, protocol, frames):
    unit, other = thermometer(200, protocol), thermometer(2, protocol, serial=777)
    done, sent = run([unit, other])
    assert (done.exit_code, unit.address, other.address, sent) == (0, 20, 2, frames)
    assert f"{{model: ukt12, address: 20, protocol: {protocol}}}" in done.stdout
    assert done.stderr.index("БУК-01") < done.stderr.index("Broadcast it?")


@pytest.mark.parametrize("answer", ["n\n", "\n", ""])
def test_nothing_is_broadcast_without_a_yes(run, answer):
    done, sent = run([thermometer()], answer=answer)
    assert (done.exit_code, sent) == (1, [])


def test_the_question_and_the_other_protocol_can_be_left_out(run):
    done, sent = run([unit := thermometer()], "--confirm", "--protocol", "modbus", answer="")
    assert (done.exit_code, unit.address, len(sent)) == (0, 20, 1)


def test_no_modbus_broadcast_goes_out_beside_another_kind_of_device(run):
    tanks = Buk01(7, lambda: 0)
    done, sent = run([unit := thermometer(), tanks], "--confirm")
    assert (done.exit_code, unit.address, tanks.writes) == (1, 1, 0)
    assert not [frame for frame in sent if frame.startswith("00")]
    assert "at address 7; connect the УКТ-12 alone" in done.stderr


@both_protocols
def test_an_address_that_is_taken_is_refused(run, protocol):
    done, sent = run([thermometer(), thermometer(20, protocol, serial=777)])
    assert (done.exit_code, sent) == (1, [])
    assert "УКТ-12 number 777 already answers at address 20" in done.stderr


@both_protocols
def test_a_second_run_changes_nothing(run, protocol):
    done, sent = run([thermometer(20, protocol)], answer="")
    assert (done.exit_code, sent) == (0, [])
    assert "already has address 20" in done.stdout


def test_a_wrong_serial_number_is_not_reported_as_a_success(run):
    done, _ = run([unit := thermometer(serial=777)])
    assert (done.exit_code, unit.address) == (1, 1)
    assert "Check the number on the nameplate" in done.stderr


@pytest.mark.parametrize(
    "arguments", [["--to", "0"], ["--to", "250", "--protocol", "modbus"], ["--serial", "65536"]]
)
def test_what_no_unit_can_have_is_refused(run, arguments):
    done, sent = run([thermometer()], *arguments)
    assert (done.exit_code, sent) == (2, [])


def test_a_missing_port_is_named(tmp_path):
    arguments = [str(tmp_path / "none"), "--serial", "1", "--to", "2"]
    done = CliRunner().invoke(module.address, arguments)
    assert (done.exit_code, str(tmp_path / "none") in done.stderr) == (1, True)
