import pytest

from tests.simulation.bench import HandClock


@pytest.fixture
def clock():
    return HandClock()
