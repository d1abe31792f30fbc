"""Remembers the result of each `id`, so that a repeated order does not run again."""

import json
from collections import OrderedDict

from bridge.devices.orders import Order
from bridge.devices.storage import Memory
from bridge.model import Code, CommandError, Json

KEPT = 1000
INTERRUPTED = CommandError(Code.UNKNOWN_OUTCOME, "the bridge stopped while this was under way")


def success(order: Order, data: Json) -> Json:
    return {"id": order.id, "ok": True, "data": data}


def failure(order: Order, error: CommandError) -> Json:
    reason = {"reason": error.reason} if error.reason else {}
    details = {"code": error.code.value, **reason, "message": str(error)}
    return {"id": order.id, "ok": False, "error": details}


class Shelf:
    """The latest receipts of one kind."""

    def __init__(self, memory: Memory, prefix: str) -> None:
        self._memory, self._prefix = memory, prefix
        stored = ((key, memory.get(key)) for key in memory.keys(prefix))
        self._receipts = OrderedDict(sorted(stored, key=lambda pair: pair[1]["number"]))
        self._number: int = max((each["number"] for each in self._receipts.values()), default=0)

    def key(self, order: Order) -> str:
        return self._prefix + json.dumps(order.id)

    def get(self, order: Order) -> Json | None:
        return self._receipts.get(self.key(order))

    def add(self, order: Order, result: Json, lasting: bool = True) -> None:
        self._number += 1
        receipt = {"number": self._number, "name": order.name, "result": result}
        self._receipts[self.key(order)] = receipt
        if lasting:
            self._memory.put(self.key(order), receipt)
        if len(self._receipts) > KEPT:
            self._memory.put(self._receipts.popitem(last=False)[0], None)


class Receipts:
    """Refusals are kept apart, so that a flood evicts no order that ran."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._accepted, self._refused = Shelf(memory, "receipt/"), Shelf(memory, "refusal/")

    def find(self, order: Order) -> Json | None:
        """The `name` and the `result` of the first order with this id."""
        return self._accepted.get(order) or self._refused.get(order)

    def refuse(self, order: Order, result: Json, lasting: bool) -> None:
        if order.id is not None and self.find(order) is None:
            self._refused.add(order, result, lasting)

    async def begin(self, order: Order) -> None:
        """Store that the order may have run, before it can. Raises StoreError."""
        if order.id is not None:
            self._accepted.add(order, failure(order, INTERRUPTED))
            await self._memory.keep(self._accepted.key(order), self._accepted.get(order))

    def finish(self, order: Order, result: Json) -> None:
        """A stop that bears another order's id leaves that order's result alone."""
        first = self.find(order)
        if order.id is not None and (first is None or first["name"] == order.name):
            self._accepted.add(order, result)
