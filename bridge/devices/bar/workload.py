"""What polling a БАР costs."""

from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload


def workload(settings: DeviceSettings) -> Workload:
    clock, statistics, minutes, hours, event = 16, 24, 257, 136, 25
    return Workload(
        "its archives are copied already",
        [
            Reads([14, 14], settings.interval),
            Reads([statistics], max(settings.interval, 30)),
            Reads([clock], 60),
            Reads([clock, statistics, *[event] * 4], 300),
            Reads([clock, statistics] * 2 + [minutes] * 4 + [hours] * 3, 3600),
        ],
    )
