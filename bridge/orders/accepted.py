"""An accepted order on its way to the device, and what to say if it does not get there."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from bridge.line.wire import Wire
from bridge.model import Code, CommandError, ExchangeError, Json, RefusalError, StoreError
from bridge.orders.order import INTERRUPTED, Order, Respond
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

EXPIRY = 30.0  # for all but motion


@dataclass(frozen=True)
class WatchedWire(Wire):
    """Tells a refused write from a refused read-back, after which the write may well stand."""

    refused: list[bool] = field(default_factory=list)  # for each write

    @property
    def last_write_taken(self) -> bool:
        return bool(self.refused) and not self.refused[-1]

    async def tell(self, request: Request[T] | Callable[[], Request[T]]) -> bool:
        self.refused.append(True)
        heard = await super().tell(request)
        self.refused[-1] = False
        return heard


@dataclass(eq=False)
class AcceptedOrder:
    order: Order
    respond: Respond
    work: Callable[[Wire], Awaitable[Json]]
    wire: WatchedWire
    expiry: float = EXPIRY
    reads: bool = False  # changes nothing, so it is neither journalled nor remembered
    local: bool = False  # needs no device
    motion: bool = False
    copies: list[Respond] = field(default_factory=list)  # that came while it was under way

    def explain(self, error: BaseException) -> CommandError:
        sent = self.wire.job.writes > 0
        match error:
            case CommandError():
                return error
            case asyncio.CancelledError():
                return INTERRUPTED
            case RefusalError() if not self.wire.last_write_taken:
                return CommandError(Code.REFUSED, str(error))
            case ExchangeError() if sent:
                return CommandError(Code.UNKNOWN_OUTCOME, f"it was sent, and then: {error}")
            case ExchangeError():
                return CommandError(Code.OFFLINE, f"nothing was written: {error}")
            case StoreError():
                return CommandError(Code.UNKNOWN_OUTCOME if sent else Code.REFUSED, str(error))
        log.error("%s failed; please report this", self.order.name, exc_info=error)
        return CommandError(Code.UNKNOWN_OUTCOME, f"the bridge failed: {error!r}")


Finish = Callable[[AcceptedOrder, Json | CommandError], None]
"""Is given the data of an order's result, or the error."""
