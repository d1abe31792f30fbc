from bridge.devices.model import Model
from tests.devices.released_model import points
from tests.devices.released_model.driver import GaugeDriver
from tests.devices.released_model.recognition import WAYS
from tests.devices.released_model.workload import workload

MODEL = Model(
    "gauge",
    GaugeDriver,
    points.EVERYTHING,
    addresses={"modbus": points.ADDRESSES},
    baudrates=(9600,),
    interval=1,
    workload=workload,
    ways=WAYS,
    options=points.OPTIONS,
)
