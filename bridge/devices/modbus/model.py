"""The parts of `model: modbus`, put together."""

from bridge.devices.modbus import points
from bridge.devices.modbus.driver import Modbus
from bridge.devices.modbus.workload import workload
from bridge.devices.model import Model

MODEL = Model(
    "modbus",
    Modbus,
    points.EVERYTHING,
    addresses={"modbus": range(256)},
    baudrates=(),
    interval=15,
    workload=workload,
    ways=(),
    options=points.OPTIONS,
)
