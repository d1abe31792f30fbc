"""The parts of `model: modbus`. Most of them are imported only where there is such a device."""

from bridge.devices.modbus.bare import BARE, OPTIONS
from bridge.devices.model import Model, imported_on_use
from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Workload


def _workload(settings: DeviceSettings) -> Workload:
    from bridge.devices.modbus.workload import workload

    return workload(settings)


MODEL = Model(
    "modbus",
    imported_on_use("bridge.devices.modbus.driver", "Modbus"),
    BARE,
    addresses={"modbus": range(256)},
    baudrates=(),
    interval=15,
    workload=_workload,
    ways=(),
    options=OPTIONS,
)
