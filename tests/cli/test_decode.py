import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.capture.format import Received, Sent
from bridge.capture.transcript import Transcript
from bridge.cli import main
from bridge.model import Framing, Parity
from bridge.simulation.envelopes import Modbus
from tests.capture.replayed import SAMPLES

READ, SEVEN = "05 03 00 00 00 02 c5 8f", "05 03 04 40 e0 00 00 ab c5"
WRITE = "05 06 03 ee 00 02 69 fe"
START = '{"capture":1,"time":0,"version":"0.1.0","settings":{"lines":{}}}\n'


def told(*exchanges, parity=Parity.NONE):
    """Each exchange is a request and the pieces after it, in hex or as bytes, 10 ms apart."""
    records = []
    for second, frames in enumerate(exchanges):
        request, *pieces = (bytes.fromhex(f) if isinstance(f, str) else f for f in frames)
        records.append(Sent(second, "yard", request, Framing(parity=parity)))
        records += [Received(second + n / 100, "yard", data) for n, data in enumerate(pieces, 1)]
    return [row.text for row in Transcript().rows(records)]


@pytest.mark.parametrize(
    ("request_", "reply", "asked", "answered"),
    [
        (READ, SEVEN, "modbus 5, 9600 8N1: read 2 from register 0", "registers 16608 0"),
        (READ, "05 83 02 81 30", "read 2", "exception 2 to function 3"),
        (WRITE, WRITE, "write 2 to register 1006", "written at register 1006"),
        ("07 00 40 01 f1 50", "07 00 40 40 e0 00 00 00 39 22", "position", "40 e0 00 00, code 0"),
        ("07 00 03 01 60 c0", "07 00 03 00 a0 01", "set the brightness to 01", "brightness set"),
        ("25 02 56 00 7d", "21 02 56 04 22 9e 00 00 3d", "bar 2", "volume 40482 m³"),
        ("25 02 55 00 7c", "21 02 55 04 00 00 48 41 06", "read the flow", "flow 12.5 m³/h"),
        ("25 02 4b 02 07 00 7b", "3f 02 4b 00 8c", "read the hourly record 7", "is damaged"),
        (b"#0321\r", b">8801\r", "engage the interlock", "dcon 3: status 10001000 00000001"),
        (b"#010225D3\r", b">\r", "load, at speeds 37 and 211", "heard"),
        (b"$01F\r", b"!01v02\r", "read the firmware", "says 'v02'"),
        (b"@01\r", b"?01\r", "read the inputs and outputs", "refused"),
    ],
)
def test_a_request_and_its_reply_are_put_into_words(request_, reply, asked, answered):
    first, second = told([request_, reply])
    assert asked in first
    assert second.endswith(f"{answered} (after 10 ms)")


def test_kontakt1_is_known_by_its_ninth_bit():
    request = "06 b5 02 00 10 2a"
    assert told(
        [request, "06 b5 03 0f fe fe 7c"], [request, "06 fa 02 01 e0 3d"], parity=Parity.NINTH_BIT
    ) == [
        "kontakt1 6, 9600 with a ninth bit: inputs 0",
        "kontakt1 6: inputs 15 254 (after 10 ms)",
        "kontakt1 6, 9600 with a ninth bit: inputs 0",
        "kontakt1 6: error 1 (unknown command) (after 10 ms)",
    ]


def test_echo_noise_pieces_strangers_and_silence_are_told_apart():
    asked = "modbus 5, 9600 8N1: read 2 from register 0"
    assert told(
        [READ, READ, "00", SEVEN[:11], SEVEN[12:]],
        [READ, READ, "05 03 04 40 e1 00 00 ab c5"],
        [WRITE, WRITE],
        [READ, READ, "09 03 02 00 07 18 47", "f6 03 00 00 00 02 d1 4c", SEVEN, SEVEN],
    ) == [
        *(asked, "the adapter's echo", "stray bytes", "modbus 5: registers 16608 0 (after 40 ms)"),
        *(asked, "the adapter's echo", "noise, or a damaged frame", "no reply"),
        *("modbus 5, 9600 8N1: write 2 to register 1006", "the adapter's echo", "no reply"),
        *(asked, "the adapter's echo", "out of turn, modbus 9: registers 7"),
        "another master asks modbus 246: read 2 from register 0",
        "modbus 5: registers 16608 0 (after 40 ms)",
        "out of turn, modbus 5: registers 16608 0",
    ]


@settings(max_examples=60)
@given(st.lists(st.binary(max_size=9) | st.binary(max_size=9).map(Modbus().seal), min_size=1))
def test_every_byte_of_any_traffic_is_shown_once(frames):
    records = [Sent(0, "yard", frames[0], Framing())]
    records += [Received(1, "yard", data) for data in frames[1:]]
    assert b"".join(row.data for row in Transcript().rows(records)) == b"".join(frames)


def test_every_frame_of_the_sample_is_explained_under_its_devices_id():
    result = CliRunner().invoke(main, ["decode", str(SAMPLES / "simulated_plant.jsonl")])
    assert result.exit_code == 0
    for expected in (
        "< yard: tanks (modbus 1): registers ",
        "< yard: intake (bar 2): flow 12.5 m³/h",
        "< yard: loader (dcon 3): says 'v05'",
        "< yard: silo (kontakt1 4): temperatures 18.5 -10.125 - ",
        "< yard: tap (elektropribor 5): position 41 00 00 00, code 0",
    ):
        assert expected in result.stdout
    for unexpected in ("not a request", "damaged frame", "out of turn", "no reply"):
        assert unexpected not in result.stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read"),
        ("", "is not a capture; `run --capture FILE` makes one"),
        ("mqtt:\n", "is not a capture"),
        (START.replace(":1,", ":2,"), "wire:1: a newer release wrote this capture"),
        (START + '{"time":1,"line":"a","received":"xyz"}\n', "wire:2: this is not a record"),
        (START + '{"time":1e99,"note":""}\n', "wire:2: this is not a record"),
        pytest.param(START + '{"a":' * 50_000 + "}\n", "wire:2: this is not a", id="nested"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(tmp_path, content, message):
    if content is not None:
        (tmp_path / "wire").write_text(content)
    result = CliRunner().invoke(main, ["decode", str(tmp_path / "wire")])
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_capture_that_passed_through_windows_is_read_and_cannot_drive_the_terminal(tmp_path):
    content = "\ufeff" + START + '{"time":1,"note":"\\u001b[2J"}\n\n'
    (tmp_path / "wire").write_text(content, newline="\r\n")
    result = CliRunner().invoke(main, ["decode", str(tmp_path / "wire")])
    assert result.stdout.endswith("00:00:01.000   ?[2J\n")
