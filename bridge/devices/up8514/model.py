"""The УП8514's parts, put together with its factory settings."""

from bridge.devices.model import Model, imported_on_use
from bridge.devices.up8514 import points
from bridge.devices.up8514.recognition import SCAN_METHODS
from bridge.devices.up8514.workload import workload

MODEL = Model(
    "up8514",
    imported_on_use("bridge.devices.up8514.driver", "Up8514"),
    points.EVERYTHING,
    addresses=points.ADDRESSES,
    baudrates=points.BAUDRATES,
    interval=1,
    workload=workload,
    ways=SCAN_METHODS,
    options=points.OPTIONS,
)
