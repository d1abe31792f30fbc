"""A УКТ-12 is known by the type in its identity, or else by an exception code of its own."""

from contextlib import suppress

from bridge.devices.recognition import Ask, ScanMethod, Traits, over_modbus
from bridge.devices.ukt12.codes import DEVICE_TYPE, INPUTS
from bridge.devices.ukt12.over_modbus import ERROR, OUT_OF_RANGE
from bridge.model import ExchangeError, RefusalError
from bridge.protocols import kontakt1, modbus
from bridge.protocols.modbus import Registers

TURNAROUND = 0.15  # formula Е.1, for frames as short as its probe
BEYOND = Registers(2000)


async def by_identity(ask: Ask, address: int) -> Traits | None:
    _, cables = await ask(modbus.read(address, Registers(ERROR, count=2)))
    if cables > len(INPUTS):
        return None
    with suppress(ExchangeError):
        product = (await ask(modbus.identify(address))).get(1, b"")
        return Traits() if product.startswith(b"%d-" % DEVICE_TYPE) else None
    try:
        await ask(modbus.read(address, BEYOND))
    except RefusalError as refusal:
        return Traits() if refusal.code == OUT_OF_RANGE else None
    return None


async def by_type(ask: Ask, address: int) -> Traits | None:
    return Traits() if (await ask(kontakt1.signature(address)))[0] == DEVICE_TYPE else None


SCAN_METHODS = (
    over_modbus(by_identity),
    # Not the echo command: its number, 16, is that of a Modbus write.
    ScanMethod("kontakt1", kontakt1.signature, by_type, TURNAROUND),
)
