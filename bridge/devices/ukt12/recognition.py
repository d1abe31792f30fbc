"""A УКТ-12 is known by its own address in register 377, or by its type over Kontakt-1."""

from bridge.devices.recognition import Ask, Traits, Way, over_modbus
from bridge.devices.ukt12.dialects import DEVICE_TYPE, INPUTS, OverModbus
from bridge.protocols import kontakt1, modbus
from bridge.protocols.modbus import Registers

TURNAROUND = 0.15  # formula Е.1, for frames as short as the knocks


async def by_address(ask: Ask, address: int) -> Traits | None:
    cables, own = await ask(modbus.read(address, Registers(OverModbus.ADDRESS - 1, count=2)))
    return Traits() if own == address and cables <= len(INPUTS) else None


async def by_type(ask: Ask, address: int) -> Traits | None:
    return Traits() if (await ask(kontakt1.signature(address)))[0] == DEVICE_TYPE else None


WAYS = (
    over_modbus(by_address),
    # Not the echo command: its number, 16, is that of a Modbus write.
    Way("kontakt1", kontakt1.signature, by_type, TURNAROUND),
)
