"""A БУК-01 has no identity to read, so it is known by the shape of its registers."""

from bridge.devices.buk01 import registers
from bridge.devices.recognition import Ask, Traits, over_modbus
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers

GAUGES = Registers(registers.gauge(16).start, count=31)  # every tenth word is a switch
MOST_SENSORS = 32


async def recognise(ask: Ask, address: int) -> Traits | None:
    (sensors,) = await ask(modbus.read(address, registers.sensors(1, 0)))
    switches = (await ask(modbus.read(address, GAUGES)))[::10]
    return Traits() if sensors <= MOST_SENSORS and max(switches) <= 1 else None


SCAN_METHODS = (over_modbus(recognise),)
