"""A БУЗ is known by its name and firmware. Its status is never asked, as that sets the interlock.

Nor is `$AA2` sent: with no checksum, one damaged character would make it a status request.
"""

import re
from contextlib import suppress

from bridge.devices.buz.nameplate import FIRST_WITH_INTERLOCK
from bridge.devices.recognition import Ask, ScanMethod, Traits
from bridge.model import ExchangeError
from bridge.protocols import dcon

INTERLOCK = (
    "On v5 every poll sets the interlock, so merely running the bridge with `true` locks this"
    " loader, and with `false` unlocks it. Choose before the first run."
)
UNTOLD = "It does not tell its firmware: correct `firmware` if it is v3. "


async def recognise(ask: Ask, address: int) -> Traits:
    told = []
    with suppress(ExchangeError):
        for _ in range(2):
            told.append(int(re.findall(r"\d+", await ask(dcon.firmware(address)))[0]))
    if not told:
        await ask(dcon.name(address))  # another maker's module has no name of this form
        return Traits({"firmware": FIRST_WITH_INTERLOCK, "interlock": True}, UNTOLD + INTERLOCK)
    return Traits({"interlock": True}, INTERLOCK) if max(told) >= FIRST_WITH_INTERLOCK else Traits()


SCAN_METHODS = (ScanMethod("dcon", dcon.name, recognise, 0.1),)
