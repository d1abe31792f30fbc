"""The УКТ-12's parts, put together with its factory settings."""

from bridge.devices.model import Model, imported_on_use
from bridge.devices.ukt12 import points
from bridge.devices.ukt12.recognition import SCAN_METHODS
from bridge.devices.ukt12.workload import workload

MODEL = Model(
    "ukt12",
    imported_on_use("bridge.devices.ukt12.driver", "Ukt12"),
    points.EVERYTHING,
    addresses=points.ADDRESSES,
    baudrates=(9600,),
    interval=60,
    workload=workload,
    ways=SCAN_METHODS,
    parities=points.PARITIES,
    options=points.OPTIONS,
)
