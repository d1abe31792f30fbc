"""Writes each order and its result into the device's journal."""

import asyncio
from collections import deque

from bridge.devices.state import State
from bridge.model import Json
from bridge.orders.order import Order

LONGEST_ARGUMENTS = 2000
REFUSALS = 100  # stored in a minute, so that a flood cannot push history out


class RefusalLimit:
    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=REFUSALS)

    def has_room(self) -> bool:
        """Whether one more may be stored now. If so, it is counted."""
        now = asyncio.get_running_loop().time()
        if len(self._times) == REFUSALS and now - self._times[0] < 60:
            return False
        self._times.append(now)
        return True


class OrderJournal:
    def __init__(self, state: State) -> None:
        self._state = state
        self._refusals = RefusalLimit()

    def add(self, order: Order, result: Json) -> None:
        arguments = order.arguments if len(str(order.arguments)) <= LONGEST_ARGUMENTS else None
        self._state.event(
            "command",
            order.part,
            action=order.action,
            name=order.name,
            arguments=arguments,
            id=order.id,
            ok=result["ok"],
            error=result.get("error"),
        )

    def add_refusal(self, order: Order, result: Json) -> bool:
        """Whether there was room for it."""
        if room := self._refusals.has_room():
            self.add(order, result)
        return room
