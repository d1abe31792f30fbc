"""Remembers what each `id` was used for and what came of it, so that no order runs twice."""

import hashlib
import json
from collections import OrderedDict

from bridge.devices.storage import Memory
from bridge.model import Code, CommandError, Json
from bridge.orders.order import INTERRUPTED, Order, failure

KEPT = 1000


def digest(order: Order) -> str:
    """Equal for two copies of one order."""
    asked = json.dumps([order.action, order.part, order.name, order.arguments], sort_keys=True)
    return hashlib.sha256(asked.encode()).hexdigest()[:16]


def id_in_use(name: str) -> CommandError:
    message = f"this id was used for another order ({name}); give each order a new id, or none"
    return CommandError(Code.INVALID, message, "id_in_use")


class _Records:
    """The latest records of one kind."""

    def __init__(self, memory: Memory, prefix: str) -> None:
        self._memory, self._prefix = memory, prefix
        stored = ((key, memory.get(key)) for key in memory.keys(prefix))
        self._records = OrderedDict(sorted(stored, key=lambda pair: pair[1]["number"]))
        self._number: int = max((each["number"] for each in self._records.values()), default=0)

    def key(self, order: Order) -> str:
        return self._prefix + json.dumps(order.id)

    def get(self, order: Order) -> Json | None:
        return self._records.get(self.key(order))

    def add(self, order: Order, result: Json, lasting: bool = True) -> None:
        self._number += 1
        record = {"number": self._number, "name": order.name, "digest": digest(order)}
        self._records[self.key(order)] = record = record | {"result": result}
        if lasting:
            self._memory.put(self.key(order), record)
        if len(self._records) > KEPT:
            self._memory.put(self._records.popitem(last=False)[0], None)


class UsedIds:
    """Orders that ran are kept apart from the rest, so that a flood evicts none of them."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._ran, self._others = _Records(memory, "receipt/"), _Records(memory, "refusal/")

    def result_of(self, order: Order) -> Json | None:
        """The result of an earlier copy. Raises CommandError if the id served another order."""
        if (record := self._find(order)) is None:
            return None
        if not _is_copy(order, record):
            raise id_in_use(record["name"])
        return dict(record["result"])

    async def begin(self, order: Order) -> None:
        """Store that the order may have run, before it can. Raises StoreError."""
        if order.id is not None:
            self._ran.add(order, failure(order, INTERRUPTED))
            await self._memory.keep(self._ran.key(order), self._ran.get(order))

    def ran(self, order: Order, result: Json) -> None:
        record = self._find(order)
        if order.id is not None and (record is None or _is_copy(order, record)):
            self._ran.add(order, result)

    def refused(self, order: Order, result: Json, lasting: bool) -> None:
        if order.id is not None and self._find(order) is None:
            self._others.add(order, result, lasting)

    def taken_by(self, order: Order) -> None:
        """A protective order bears this id. It runs every time, so it needs no stored result."""
        if order.id is None:
            return
        record, unknown = self._ran.get(order), failure(order, INTERRUPTED)
        if record is None:
            self._others.add(order, unknown)
        elif record["name"] == order.name:
            self._ran.add(order, unknown)  # the `ok` of a release is about to become untrue

    def _find(self, order: Order) -> Json | None:
        return self._ran.get(order) or self._others.get(order)


def _is_copy(order: Order, record: Json) -> bool:
    if "digest" in record:
        return bool(record["digest"] == digest(order))
    # Release 0.1.0 stored only the name, and the value in the result of a set.
    asked = order.arguments.get("value")
    written = record["result"].get("data", {}).get("value", asked)
    return bool(record["name"] == order.name and written == asked)
