"""What polling a УКТ-12 costs, and the pauses that its manual asks for."""

from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload, modbus_reads


def time_limit(request: int, reply: int) -> float:
    """Formula Е.1."""
    return (2.5 * request + 100 + 2.5 * reply) / 1000


def spacing(request: int, reply: int) -> float:
    """Formula Е.2."""
    return time_limit(request, reply) + 0.1


def workload(settings: DeviceSettings) -> Workload:
    sizes = modbus_reads(376) if settings.link.protocol == "modbus" else [13, 25, *[72] * 12]
    paced = sum(spacing(size, 0) for size in sizes) if settings.options["pacing"] else 0.0
    return Workload("12 cables of 30 sensors", [Reads(sizes, settings.interval, spacing=paced)])
