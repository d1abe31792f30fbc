"""The remarks in the configuration that `scan --listen` prints."""

from collections.abc import Iterator, Sequence

from bridge.listening.framing import best_framing, deafness
from bridge.scan.listen import Unit
from bridge.scan.search import Find

ASKED_IN_VAIN = 2  # times; noise can pass for one request


def remarks_on(units: Sequence[Unit], finds: Sequence[Find], sets_framing: bool) -> Iterator[str]:
    for unit in units:
        if unit.requests >= ASKED_IN_VAIN and not unit.replies:
            yield f"The master asks address {unit.address} ({unit.protocol}), and gets no reply."
    if not sets_framing:
        return
    untold = [u for u in units if u.answers and u.protocol == "modbus" and u.parity is None]
    if untold:
        addresses = ", ".join(str(unit.address) for unit in untold)
        yield f"The port could not tell the parity at {addresses}, so that is a guess."
    port = best_framing([find.link.framing for find in finds])
    for find in finds:
        if why := deafness(port, find.link.framing):
            yield f"For address {find.link.address}, {why}."
