"""A БАР is known by two replies, as one eight-bit checksum proves little."""

from bridge.devices.recognition import Ask, ScanMethod, Traits
from bridge.protocols import bar
from bridge.protocols.bar import MODULI, Bar


def _way(modulus: int) -> ScanMethod:
    # A loader takes `%` and two hex digits for the start of an order, and U and V are no digits.
    async def recognise(ask: Ask, address: int) -> Traits:
        await ask(Bar(address, modulus).trial(bar.FLOW))
        return Traits()

    return ScanMethod(
        "bar", lambda address: Bar(address, modulus).trial(bar.VOLUME), recognise, 0.3
    )


SCAN_METHODS = tuple(map(_way, MODULI))
