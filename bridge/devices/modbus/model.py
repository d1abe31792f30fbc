"""The parts of `model: modbus`. Most of them are imported only where there is such a device."""

from bridge.devices.driver import Driver
from bridge.devices.modbus.bare import BARE, OPTIONS
from bridge.devices.model import Model
from bridge.devices.settings import DeviceSettings
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.devices.workload import Workload
from bridge.line.line import Line


def _driver(state: State, line: Line, history: History) -> Driver:
    from bridge.devices.modbus.driver import Modbus

    return Modbus(state, line, history)


def _workload(settings: DeviceSettings) -> Workload:
    from bridge.devices.modbus.workload import workload

    return workload(settings)


MODEL = Model(
    "modbus",
    _driver,
    BARE,
    addresses={"modbus": range(256)},
    baudrates=(),
    interval=15,
    workload=_workload,
    ways=(),
    options=OPTIONS,
)
