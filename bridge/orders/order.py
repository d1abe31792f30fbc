"""What is asked of a device, and the result that answers it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from bridge.model import Code, CommandError, Json

INTERRUPTED = CommandError(Code.UNKNOWN_OUTCOME, "the bridge stopped while this was under way")

Respond = Callable[[Json], None]


class Bare(str):
    """A value that came as plain text, so that its point decides its type."""

    __slots__ = ()


@dataclass(frozen=True)
class Order:
    action: str  # "set" or "command"
    part: str | None
    name: str
    arguments: Json = field(default_factory=dict)  # a set has one, "value"
    id: str | int | None = None
    defect: str | None = None  # why its message cannot be obeyed
    age: float = 0.0  # seconds that it may have been held up on its way from the broker
    number: int = field(default_factory=count(1).__next__, compare=False)  # in order of arrival


def success(order: Order, data: Json) -> Json:
    return {"id": order.id, "ok": True, "data": data}


def failure(order: Order, error: CommandError) -> Json:
    reason = {"reason": error.reason} if error.reason else {}
    details = {"code": error.code.value, **reason, "message": str(error)}
    return {"id": order.id, "ok": False, "error": details}


def repeated(result: Json) -> Json:
    return result | {"repeated": True}
