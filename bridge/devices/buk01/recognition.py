"""A БУК-01 has no identity to read, so it is known by the shape of its registers."""

from bridge.devices.buk01 import registers
from bridge.devices.recognition import Ask, Traits, over_modbus
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers

GAUGES = Registers(registers.gauge(16).start, count=31)  # every tenth word is a switch
# Another switch. Every firmware has it and no other model does, and to an Elektropribor device
# the high byte of its number is no write.
SETPOINT = registers.settings(27)["setpoint_2_enabled"]


async def recognise(ask: Ask, address: int) -> Traits | None:
    switches = await ask(modbus.read(address, SETPOINT))
    switches += (await ask(modbus.read(address, GAUGES)))[::10]
    return Traits() if max(switches) <= 1 else None


SCAN_METHODS = (over_modbus(recognise),)
