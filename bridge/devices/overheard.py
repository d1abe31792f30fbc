"""What a driver may need to know of answers that were overheard, and not asked for.

On a line in `mode: listen`, a read is answered at once from the latest reply to the plant's
master. That reply may be old, and it may answer the same read again in the next sweep.
"""

from collections.abc import Iterable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass

from bridge.line.wire import Wire
from bridge.model import RefusalError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers


class UnheardError(RefusalError):
    """On a line that the bridge only listens to, the master does not read this."""


@dataclass
class Answers:
    """The replies that have answered the reads of one survey, sweep or background poll."""

    latest: float | None = None  # the wall time of the reply to the latest read
    newest: float | None = None  # that of the youngest reply so far
    request: bytes | None = None  # the master's frame that brought the latest, if it is sure


ANSWERS: ContextVar[Answers | None] = ContextVar("answers", default=None)
"""None on a line that the bridge polls."""


def heard_at(newest: bool = False) -> float | None:
    """The wall time of the reply that answered the latest read. None if it was asked for."""
    answers = ANSWERS.get()
    if answers is None:
        return None
    return answers.newest if newest else answers.latest


def masters_request() -> bytes | None:
    """The frame with which the master asked for the latest answer."""
    answers = ANSWERS.get()
    return answers.request if answers else None


async def heard_replies(wire: Wire, values: Iterable[Registers]) -> list[dict[int, int]]:
    """The words of those values that the master reads, by register, for each of its replies.

    It reads in blocks of its own, so this is the way on after a block has raised UnheardError.
    Each value comes from one reply, and together they count as old as the oldest.
    """
    replies: dict[float, dict[int, int]] = {}  # by their times
    for value in values:
        with suppress(UnheardError):
            answer = await wire.ask(modbus.read(wire.link.address, value))
            replies.setdefault(heard_at() or 0, {}).update(zip(value.numbers, answer, strict=True))
    if replies and (answers := ANSWERS.get()):
        answers.latest = min(replies)
    return list(replies.values())


async def heard_words(wire: Wire, values: Iterable[Registers]) -> dict[int, int]:
    """The same, whichever reply each came in."""
    replies = await heard_replies(wire, values)
    return {number: word for reply in replies for number, word in reply.items()}
