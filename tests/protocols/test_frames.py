import pytest

from bridge.protocols import bar, dcon, modbus
from bridge.protocols.bar import Bar
from bridge.protocols.modbus import Registers
from tests.protocols.frames import CASES, UNANSWERED, answer_of, h


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_request_is_the_manuals_and_finds_its_reply_whole_bytewise_and_with_a_tail(case):
    assert case.request.frame == case.frame
    assert len(case.reply) <= max(case.request.reply_size, 6)
    for size in range(len(case.reply)):
        assert case.request.find(case.reply[:size]) is None
    for tail in (b"", b"\0", b"\xff\0", case.reply):
        found = case.request.find(case.reply + tail)
        assert (found.start, found.end, answer_of(found)) == (0, len(case.reply), case.answer)


@pytest.mark.parametrize(("write", "frame"), UNANSWERED.values(), ids=UNANSWERED)
def test_a_write_without_a_reply_is_the_manuals_and_awaits_nothing(write, frame):
    assert (write.frame, write.reply_size, write.write) == (frame, 0, True)
    assert write.find(frame) is None


def test_a_reply_fits_only_requests_of_its_own_shape():
    """The line relies on this to know which late replies are a danger."""
    for name, case in CASES.items():
        for other_name, other in CASES.items():
            found = other.request.find(case.reply)
            if found and not isinstance(found.answer, Exception):
                assert other.request.shape == case.request.shape, (name, other_name)


@pytest.mark.parametrize(
    "reply",
    [b">C42\r", b">C4211\r", b">c421\r", b">C4G1\r", b"C421\r", b">C421", b">C4\x0021\r", b"?02\r"],
)
def test_a_loaders_status_is_parsed_strictly(reply):
    assert dcon.status(1, interlock=True).find(reply) is None


def test_an_archivers_reply_must_fit_the_one_modulus_and_a_trial_tells_which():
    by_256, by_255 = h("21 02 56 04 229E0000 3D"), h("21 02 56 04 229E0000 3E")
    assert Bar(2, 255).read(bar.VOLUME).find(by_256) is None
    assert Bar(2, 256).read(bar.VOLUME).find(by_255) is None
    trial = Bar(2, 256).trial(bar.VOLUME)
    assert (trial.find(by_256).answer, trial.find(by_255).answer) == ((256,), (255,))


def test_an_archivers_reply_of_the_wrong_length_is_none_even_with_a_good_checksum():
    assert Bar(2, 256).read(bar.VOLUME).find(h("21 02 56 03 229E00 3C")) is None


def test_a_modbus_reply_and_a_stray_zero_are_not_a_longer_reply():
    assert modbus.read(1, Registers(1, 2)).find(h("01 03 02 00F3 F801 00 00")) is None
