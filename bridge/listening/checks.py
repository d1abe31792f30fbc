"""Holds back the replies of protocols with a weak check, or none, until they are confirmed."""

from collections import deque
from collections.abc import Hashable

from bridge.listening.exchange import Outcome, Overheard
from bridge.protocols import bar

SUSPECT_FOR = 10  # exchanges after one that went wrong
SURE = 2  # more replies for one modulus than for the other
SUREST = 5


class Check:
    """For a protocol with a CRC, which needs no more."""

    def passes(self, heard: Overheard, noisy: bool) -> bool:
        """Take in each exchange of a read, and say whether its reply can be believed."""
        return heard.outcome is Outcome.ANSWERED

    def request(self, heard: Overheard) -> bytes | None:
        """The frame with which the master asks for this, as far as that is sure."""
        return heard.asked.frame

    def forms(self, reply: bytes) -> list[bytes]:
        """The forms in which a driver may expect a reply that has passed."""
        return [reply]


class BarCheck(Check):
    """Eight bits, by one of two rules. A reply that noise may have touched must come twice."""

    def __init__(self) -> None:
        self._scores = dict.fromkeys(bar.MODULI, 0)
        self._suspect = 0
        self._previous: dict[bytes, bytes] = {}  # by the letter of the item

    def passes(self, heard: Overheard, noisy: bool) -> bool:
        reply, suspect = heard.reply, self._suspect > 0 or heard.disturbed
        answered = heard.outcome is Outcome.ANSWERED
        self._suspect = max(self._suspect - 1, 0) if reply else SUSPECT_FOR
        if not answered:
            return False
        fitting = [m for m in bar.MODULI if bar.sealed(reply[:-1], m) == reply]
        if len(fitting) == 1:
            for modulus, score in self._scores.items():
                step = 1 if modulus in fitting else -1
                self._scores[modulus] = max(-SUREST, min(score + step, SUREST))
            if self._scores[fitting[0]] < SURE:
                return False
        repeated = self._previous.get(reply[2:3]) == reply
        self._previous[reply[2:3]] = reply
        return repeated or not suspect

    def forms(self, reply: bytes) -> list[bytes]:
        return [bar.sealed(reply[:-1], modulus) for modulus in bar.MODULI]


class DconCheck(Check):
    """No checksum. A change counts once it has come twice in a row, or three times in noise."""

    def __init__(self) -> None:
        self._replies: dict[Hashable, _Agreement] = {}
        self._requests: dict[Hashable, _Agreement] = {}

    def passes(self, heard: Overheard, noisy: bool) -> bool:
        if heard.outcome is not Outcome.ANSWERED:
            return False
        subject, times = heard.asked.question.subject, 3 if noisy else 2
        self._requests.setdefault(subject, _Agreement()).take(heard.asked.frame, times)
        return self._replies.setdefault(subject, _Agreement()).take(heard.reply, times)

    def request(self, heard: Overheard) -> bytes | None:
        return self._requests[heard.asked.question.subject].agreed


class _Agreement:
    def __init__(self) -> None:
        self._agreed: bytes | None = None
        self._recent: deque[bytes] = deque(maxlen=6)

    @property
    def agreed(self) -> bytes | None:
        """None while it keeps changing, as when a master's polls carry both interlocks."""
        others = sum(frame != self._agreed for frame in self._recent)
        settled = list(self._recent)[-2:] == [self._agreed] * 2
        return self._agreed if settled or others < 3 else None

    def take(self, frame: bytes, times: int) -> bool:
        self._recent.append(frame)
        if list(self._recent)[-times:] == [frame] * times:
            self._agreed = frame
        return frame == self._agreed


def check_for(protocol: str) -> Check:
    return {"bar": BarCheck, "dcon": DconCheck}.get(protocol, Check)()
