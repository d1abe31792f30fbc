"""What polling a УП8514 costs."""

from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload
from bridge.protocols.elektropribor import GAP

LIMITS_INTERVAL = 60.0


def workload(settings: DeviceSettings) -> Workload:
    if settings.link.protocol == "modbus":
        reads = [Reads([17], settings.interval), Reads([15] * 3, LIMITS_INTERVAL)]
        return Workload("replies after 5 ms", reads)
    reading = Reads([16], settings.interval, GAP)
    return Workload("replies after 25 ms", [reading])
