"""Journals what the master writes to one unit, without letting a PLC's scan flood the journal."""

import math
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field

from bridge.listening.exchange import Outcome, Overheard
from bridge.model import Json
from bridge.protocols.catalog import PROTOCOLS

EVENT = "overheard_write"
REPEAT = 5.0  # the same write again within this many seconds is a retry, or a PLC's scan
MOST_AN_HOUR = 60  # for one Modbus register, which may be a counter that proves the master alive
MOST_SUBJECTS = 256


@dataclass
class _Target:
    last: tuple[bytes, str | None] | None = None  # the write, and its refusal
    time: float = -math.inf
    skipped: int = 0
    journalled: deque[float] = field(default_factory=lambda: deque(maxlen=MOST_AN_HOUR))


class Writes:
    def __init__(self) -> None:
        self._targets: dict[Hashable, _Target] = {}

    def event(self, heard: Overheard) -> Json | None:
        """The data of a write's event, or None if it gets none."""
        asked, now, refusal = heard.asked, heard.time, None
        if heard.outcome is Outcome.REFUSED:
            reply = PROTOCOLS[asked.protocol].read_reply(heard.reply)
            refusal = reply.meaning if reply else None
        target = self._targets.pop(asked.question.subject, None) or _Target()
        self._targets[asked.question.subject] = target
        if len(self._targets) > MOST_SUBJECTS:
            del self._targets[next(iter(self._targets))]
        repeated = target.last == (asked.frame, refusal) and now - target.time < REPEAT
        full = len(target.journalled) == MOST_AN_HOUR and now - target.journalled[0] < 3600
        target.last, target.time = (asked.frame, refusal), now
        if repeated or (full and asked.protocol == "modbus"):
            target.skipped += 1
            return None
        target.journalled.append(now)
        skipped, target.skipped = target.skipped, 0
        return {
            "request": asked.meaning,
            "frame": asked.frame.hex(" "),
            "refusal": refusal,
            "skipped": skipped,
        }
