"""The БУЗ's parts, put together with its factory settings."""

from bridge.devices.buz import points
from bridge.devices.buz.driver import Buz
from bridge.devices.buz.recognition import SCAN_METHODS
from bridge.devices.buz.workload import workload
from bridge.devices.model import Model

MODEL = Model(
    "buz",
    Buz,
    points.EVERYTHING,
    addresses={"dcon": points.ADDRESSES},
    baudrates=points.BAUDRATES,
    interval=1,
    workload=workload,
    ways=SCAN_METHODS,
    options=points.OPTIONS,
)
