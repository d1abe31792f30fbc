"""Remembers the result of each `id`, so that a repeated order does not run again."""

import json
from collections import OrderedDict

from bridge.devices.orders import Order
from bridge.devices.storage import Memory
from bridge.model import Code, CommandError, Json

KEPT = 1000
PREFIX = "receipt/"
INTERRUPTED = CommandError(Code.UNKNOWN_OUTCOME, "the bridge stopped while this was under way")


def success(order: Order, data: Json) -> Json:
    return {"id": order.id, "ok": True, "data": data}


def failure(order: Order, error: CommandError) -> Json:
    reason = {"reason": error.reason} if error.reason else {}
    details = {"code": error.code.value, **reason, "message": str(error)}
    return {"id": order.id, "ok": False, "error": details}


class Receipts:
    """Those of accepted orders are stored. Refusals are kept apart, so a flood evicts none."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._stored = sorted(memory.keys(PREFIX), key=lambda key: memory.get(key)["number"])
        self._number: int = memory.get(self._stored[-1])["number"] if self._stored else 0
        self._refused: OrderedDict[str, Json] = OrderedDict()

    def find(self, order: Order) -> Json | None:
        """The `name` and the `result` of the first order with this id."""
        if order.id is None:
            return None
        receipt: Json | None = self._memory.get(_key(order)) or self._refused.get(_key(order))
        return receipt

    def refuse(self, order: Order, result: Json) -> None:
        if order.id is not None and self.find(order) is None:
            self._refused[_key(order)] = {"name": order.name, "result": result}
            if len(self._refused) > KEPT:
                self._refused.popitem(last=False)

    async def begin(self, order: Order) -> None:
        """Store that the order may have run, before it can. Raises StoreError."""
        if order.id is not None:
            await self._memory.keep(_key(order), self._receipt(order, failure(order, INTERRUPTED)))

    def finish(self, order: Order, result: Json) -> None:
        if order.id is not None:
            self._memory.put(_key(order), self._receipt(order, result))

    def _receipt(self, order: Order, result: Json) -> Json:
        if self._memory.get(_key(order)) is None:
            self._stored.append(_key(order))
            if len(self._stored) > KEPT:
                self._memory.put(self._stored.pop(0), None)
        self._number += 1
        return {"number": self._number, "name": order.name, "result": result}


def _key(order: Order) -> str:
    return PREFIX + json.dumps(order.id)
