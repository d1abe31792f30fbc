"""The УП8514's parts, put together with its factory settings."""

from bridge.devices.model import Model
from bridge.devices.up8514 import points
from bridge.devices.up8514.driver import Up8514
from bridge.devices.up8514.recognition import SCAN_METHODS
from bridge.devices.up8514.workload import workload

MODEL = Model(
    "up8514",
    Up8514,
    points.EVERYTHING,
    addresses=points.ADDRESSES,
    baudrates=points.BAUDRATES,
    interval=1,
    workload=workload,
    ways=SCAN_METHODS,
    options=points.OPTIONS,
)
