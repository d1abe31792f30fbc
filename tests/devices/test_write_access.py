import pytest

from bridge.devices.buk01.driver import Buk01
from bridge.devices.up8514.driver import Up8514
from bridge.model import Access
from bridge.protocols.modbus import Table


@pytest.mark.parametrize(
    ("driver", "start", "count", "access"),
    [
        (Buk01, 428, 5, Access.CONTROL),  # a setpoint, up to its output's switch
        (Buk01, 428, 6, Access.SERVICE),  # and the output's type
        (Buk01, 425, 3, Access.CONTROL),  # the name of tank 32
        (Buk01, 108, 1, Access.SERVICE),
        (Buk01, 1452, 64, Access.SERVICE),
        (Up8514, 1028, 1, Access.CONTROL),
        (Up8514, 1100, 32, Access.CONTROL),
        (Up8514, 1002, 1, Access.SERVICE),
        (Up8514, 1006, 3, Access.SERVICE),
    ],
)
def test_a_raw_write_needs_the_access_of_the_settings_that_it_covers(driver, start, count, access):
    span = range(start, start + count)
    assert driver.write_access(None, Table.HOLDING, span) is access
    assert driver.write_access(None, Table.COIL, span) is Access.SERVICE
