"""A УП8514 is known by how it explains a refusal, or by its identity over Elektropribor."""

from bridge.devices.recognition import Ask, ScanMethod, Traits, over_modbus
from bridge.devices.up8514.dialects import REASON, REASONS
from bridge.model import RefusalError
from bridge.protocols import modbus
from bridge.protocols.elektropribor import Elektropribor
from bridge.protocols.modbus import Registers

TURNAROUND = 0.15
VARIANT = "For its calibration settings, add `variant` with the digit after УП8514/ on its label."


async def by_reason(ask: Ask, address: int) -> Traits | None:
    # Its identity lies at 03xxh, and 03h is an Elektropribor write.
    try:
        await ask(modbus.read(address, Registers(REASON.start, count=2)))
    except RefusalError as refusal:
        reason = refusal.code  # a unit may send it as the exception's code
        if reason not in REASONS:
            (reason,) = await ask(modbus.read(address, REASON))
        return Traits(remark=VARIANT) if reason in REASONS else None
    return None


def _over_elektropribor(high_first: bool) -> ScanMethod:
    async def recognise(ask: Ask, address: int) -> Traits:
        await ask(Elektropribor(address, high_first).reading())
        return Traits({"crc_order": "high_first"} if high_first else {}, VARIANT)

    return ScanMethod(
        "elektropribor",
        lambda address: Elektropribor(address, high_first).identity(),
        recognise,
        TURNAROUND,
        rare=high_first,
    )


SCAN_METHODS = (
    over_modbus(by_reason),
    *map(_over_elektropribor, (False, True)),
)
