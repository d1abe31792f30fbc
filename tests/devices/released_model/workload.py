from bridge.devices.workload import Reads, Workload, modbus_reads


def workload(settings):
    return Workload("replies after 5 ms", [Reads(modbus_reads(3), settings.interval)])
