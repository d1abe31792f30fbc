"""The БУК-01's parts, put together with its factory settings."""

from bridge.devices.buk01 import points
from bridge.devices.buk01.recognition import SCAN_METHODS
from bridge.devices.buk01.workload import workload
from bridge.devices.model import Model, imported_on_use
from bridge.model import Parity

MODEL = Model(
    "buk01",
    imported_on_use("bridge.devices.buk01.driver", "Buk01"),
    points.EVERYTHING,
    addresses={"modbus": range(1, 248)},
    baudrates=(1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200),
    interval=2,
    workload=workload,
    ways=SCAN_METHODS,
    parities={"modbus": Parity.EVEN},
    options=points.OPTIONS,
)
