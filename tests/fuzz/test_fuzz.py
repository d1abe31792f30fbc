import pytest

from tests.fuzz.targets import TARGETS, fuzz


@pytest.mark.parametrize("name", TARGETS)
def test_a_short_run_of_each_fuzzer_finds_nothing(name):
    run = fuzz(name, 1, lambda inputs: inputs < 40)
    assert (run.findings, run.inputs >= 40) == ({}, True)
