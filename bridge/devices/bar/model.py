"""The БАР's parts, put together with its factory settings."""

from bridge.devices.bar import points
from bridge.devices.bar.recognition import SCAN_METHODS
from bridge.devices.bar.workload import workload
from bridge.devices.model import Model, imported_on_use

MODEL = Model(
    "bar",
    imported_on_use("bridge.devices.bar.driver", "BarDriver"),
    points.EVERYTHING,
    addresses={"bar": points.ADDRESSES},
    baudrates=points.BAUDRATES,
    interval=10,
    workload=workload,
    ways=SCAN_METHODS,
    options=points.OPTIONS,
)
