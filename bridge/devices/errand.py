"""An accepted order on its way to the device, and what to say if it does not get there."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from bridge.devices.orders import Order
from bridge.devices.receipts import INTERRUPTED
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, ExchangeError, Json, RefusalError, StoreError
from bridge.protocols.request import Request, T

log = logging.getLogger(__name__)

EXPIRY = 30.0  # for all but motion

Respond = Callable[[Json], None]


@dataclass(frozen=True)
class WatchedWire(Wire):
    """Tells a refused write from a refused read-back, after which the write may well stand."""

    unrefused: list[bool] = field(default_factory=list)  # for each write

    async def tell(self, request: Request[T] | Callable[[], Request[T]]) -> bool:
        self.unrefused.append(False)
        heard = await super().tell(request)
        self.unrefused[-1] = True
        return heard


@dataclass(eq=False)
class Errand:
    order: Order
    work: Callable[[Wire], Awaitable[Json]]
    wire: WatchedWire
    expiry: float = EXPIRY
    reads: bool = False  # changes nothing, so it is neither journalled nor remembered
    local: bool = False
    motion: bool = False
    stop: bool = False
    protective: bool = False
    listeners: list[Respond] = field(default_factory=list)
    task: asyncio.Task[Json] = field(init=False)
    abandoned: CommandError | None = None

    def abandon(self, code: Code, message: str, reason: str | None = None) -> None:
        """Call it off, unless a write has gone out."""
        if not self.wire.job.writes and self.abandoned is None:
            self.abandoned = CommandError(code, message, reason)
            self.task.cancel()

    def explain(self, error: BaseException) -> CommandError:
        sent = self.wire.job.writes > 0
        match error:
            case CommandError():
                return error
            case asyncio.CancelledError():
                return self.abandoned or INTERRUPTED
            case RefusalError() if not any(self.wire.unrefused[-1:]):
                return CommandError(Code.REFUSED, str(error))
            case ExchangeError() if sent:
                return CommandError(Code.UNKNOWN_OUTCOME, f"it was sent, and then: {error}")
            case ExchangeError():
                return CommandError(Code.OFFLINE, f"nothing was written: {error}")
            case StoreError():
                return CommandError(Code.UNKNOWN_OUTCOME if sent else Code.REFUSED, str(error))
        log.error("%s failed; please report this", self.order.name, exc_info=error)
        return CommandError(Code.UNKNOWN_OUTCOME, f"the bridge failed: {error!r}")
