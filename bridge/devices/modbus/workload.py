"""What polling a described device costs."""

from bridge.devices.modbus.entries import ONCE
from bridge.devices.modbus.planner import Planner
from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload

FRAMES = 8 + 5  # bytes of a request, and of a reply without its data


def workload(settings: DeviceSettings) -> Workload:
    entries, planner, reads = settings.register_map.entries, Planner(settings), []
    for interval in sorted({entry.interval for entry in entries} - {ONCE}):
        plan = planner.plan(tuple(each.source for each in entries if each.interval == interval))
        reads.append(Reads([FRAMES + block.span.size for block in plan], interval))
    probe = Reads([FRAMES + 2], settings.interval)
    return Workload("replies after 5 ms, and no refused gaps", reads or [probe])
