import pytest

from bridge.simulation.faults import Faults


def test_faults_are_read_from_a_short_text():
    assert Faults.parse("echo, noise=0.05,Lost-Reply=1,late_by=3,seed=7,") == Faults(
        seed=7, echo=True, noise=0.05, lost_reply=1, late_by=3
    )
    assert Faults.parse("") == Faults()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nois=0.1", "no fault 'nois'. Did you mean 'noise'"),
        ("noise=5", "'noise' takes a probability from 0 to 1, not '5'"),
        ("late=nan", "'late' takes a probability"),
        ("late=", "'late' takes a probability"),
        ("echo=0.5", "'echo' takes no value"),
        ("late_by=-1", "'late_by' takes seconds"),
        ("seed=x", "'seed' takes a whole number"),
    ],
)
def test_a_bad_text_says_what_is_wrong(text, message):
    with pytest.raises(ValueError, match=message):
        Faults.parse(text)


def test_a_misspelt_fault_cannot_be_set():
    with pytest.raises(AttributeError):
        Faults().nois = 1
