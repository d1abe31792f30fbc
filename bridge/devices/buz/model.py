"""The БУЗ's parts, put together with its factory settings."""

from bridge.devices.buz import points
from bridge.devices.buz.recognition import SCAN_METHODS
from bridge.devices.buz.workload import workload
from bridge.devices.model import Model, imported_on_use

MODEL = Model(
    "buz",
    imported_on_use("bridge.devices.buz.driver", "Buz"),
    points.EVERYTHING,
    addresses={"dcon": points.ADDRESSES},
    baudrates=points.BAUDRATES,
    interval=1,
    workload=workload,
    ways=SCAN_METHODS,
    options=points.OPTIONS,
)
