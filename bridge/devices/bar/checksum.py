"""Finds out whether the archiver's checksum is modulo 255 or modulo 256."""

from collections import Counter

from bridge.line.wire import Wire
from bridge.model import NoReplyError, PortError, RefusalError
from bridge.protocols import bar
from bridge.protocols.bar import MODULI, Bar, Item

# Sums below 255 fit both. The last request's own sum is never that small, so it always decides.
TRIALS: tuple[tuple[Item, int | None], ...] = (
    (bar.FLOW, None),
    (bar.VOLUME, None),
    (bar.CLOCK, None),
    (bar.DESCRIPTION, None),
    *[(bar.PAGE, 255)] * 3,
)
AGREEING = 2  # one damaged reply can fit the wrong modulus


async def find_modulus(wire: Wire, guess: int) -> int:
    verdicts: Counter[int] = Counter()
    for item, number in TRIALS * AGREEING:
        try:
            verdict = await _verdict(wire, guess, item, number)
        except PortError:
            raise
        except NoReplyError:
            # Only a device that answers this neither is dead.
            verdict = await _verdict(wire, guess, bar.ADDRESS, None)
        if verdict:
            guess = verdict
            verdicts[verdict] += 1
            if verdicts[verdict] == AGREEING:
                return verdict
    raise NoReplyError("its checksum cannot be told; set `checksum: 255` or `checksum: 256`")


async def _verdict(wire: Wire, guess: int, item: Item, number: int | None) -> int | None:
    first, second = (
        Bar(wire.link.address, modulus).trial(item, number) for modulus in (guess, other(guess))
    )
    telling = first.frame != second.frame
    try:
        try:
            fitting = await wire.ask(first, attempts=1 if telling else 5)
        except NoReplyError:
            if not telling:
                raise
            fitting, guess = await wire.ask(second, attempts=1), other(guess)
    except RefusalError:
        return None
    if len(fitting) == 1:
        return fitting[0]
    return guess if telling else None


def other(modulus: int) -> int:
    return sum(MODULI) - modulus
