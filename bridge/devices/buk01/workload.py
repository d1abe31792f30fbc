"""What polling a БУК-01 costs."""

from bridge.devices.settings import DeviceSettings
from bridge.devices.workload import Reads, Workload, modbus_reads

TURNAROUND = 0.15  # at best, however small the reply
SETTINGS_INTERVAL = 60.0
SECONDS_PER_READ = 20.0  # between two passes over the settings: about 2% of the wire
TABLES_INTERVAL = 900.0


def workload(settings: DeviceSettings) -> Workload:
    temperatures = modbus_reads(1060) + modbus_reads(32)
    set_up = modbus_reads(1344) + modbus_reads(10) + modbus_reads(160)
    return Workload(
        "32 tanks with long probes, and replies after 150 ms",
        [
            Reads(modbus_reads(108), settings.interval, TURNAROUND),
            Reads(temperatures, float(settings.options["temperature_interval"] or 0), TURNAROUND),
            Reads(set_up, SECONDS_PER_READ * len(set_up), TURNAROUND),
            Reads(modbus_reads(64) * 32, TABLES_INTERVAL, TURNAROUND),
        ],
    )
