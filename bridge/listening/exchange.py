"""What the listener makes of the wire: the master's requests, and what became of each."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

from bridge.protocols.catalog import PROTOCOLS
from bridge.protocols.protocol import Question


@dataclass(frozen=True)
class Asked:
    """One request of the master's."""

    protocol: str
    address: int
    frame: bytes
    meaning: str = field(compare=False)
    question: Question = field(compare=False)

    @property
    def broadcast(self) -> bool:
        return self.address == PROTOCOLS[self.protocol].everyone

    def takes(self, protocol: str, reply: bytes) -> bool:
        """Whether an intact reply could be the one to this request."""
        if protocol != self.protocol or self.broadcast:
            return False
        return self.question.fits(reply) or self.question.refusal(reply)

    def same(self, other: "Asked") -> bool:
        return (self.address, self.question.subject) == (other.address, other.question.subject)


class Outcome(Enum):
    ANSWERED = auto()
    REFUSED = auto()
    DOUBTFUL = auto()  # a reply came, but it may be the one to another request
    UNANSWERED = auto()


@dataclass
class Overheard:
    asked: Asked
    time: float  # of the reply, or of the request that got none
    outcome: Outcome = Outcome.UNANSWERED
    reply: bytes = b""
    disturbed: bool = False  # noise followed the reply at once


@lru_cache(maxsize=8192)
def as_request(protocol: str, frame: bytes) -> Asked | None:
    """None unless the frame is one whole request of that protocol."""
    rules = PROTOCOLS[protocol]
    read = rules.read_request(frame) if rules.longest(frame) else None
    if read is None or read.address is None or read.size != len(frame):
        return None
    question = rules.question(frame)
    return Asked(protocol, read.address, frame, read.meaning, question) if question else None
