"""What polling a БУЗ costs."""

from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload

TURNAROUND = 0.02


def workload(settings: DeviceSettings) -> Workload:
    v3 = int(settings.options["firmware"] or 5) < 5
    reads = Reads([11, 8] if v3 else [12], settings.interval, TURNAROUND)
    return Workload(f"firmware v{3 if v3 else 5}, at rest", [reads])
