"""Measures the largest packet of a broker that does not announce it, and just hangs up.

Under MQTT 3.1.1 no broker announces it. The packets that measure are requests to unsubscribe from
topics that nobody has, so they change nothing and no other client sees them.
"""

from collections.abc import Awaitable, Callable
from contextlib import closing

from bridge.mqtt.session import NOWHERE, UNLIMITED, Session

SMALLEST = 1024  # no broker is suspected of refusing this much
STEP = 256  # bytes that each topic adds to a packet, with the two of its length
FILLER = NOWHERE.ljust(STEP - 2, "-")

Dial = Callable[[], Awaitable[Session]]


async def measure(dial: Dial, suspect: int) -> int:
    """UNLIMITED if a packet of `suspect` bytes passes. Raises ConnectionError."""
    taken, refused = 1, suspect // STEP + 1
    if await _takes(dial, refused) or not await _takes(dial, taken):
        return UNLIMITED
    while refused - taken > 1:
        middle = (taken + refused) // 2
        if await _takes(dial, middle):
            taken = middle
        else:
            refused = middle
    # A connection that broke for another reason must not pass for a limit.
    return UNLIMITED if await _takes(dial, refused) else taken * STEP


async def _takes(dial: Dial, steps: int) -> bool:
    with closing(await dial()) as session:
        try:
            await session.unsubscribe([FILLER] * steps)
        except ConnectionError:
            return False
    return True
