"""Pairs each request with its reply, by address and shape. On any doubt there is no pair."""

import math
from collections import Counter

from bridge.listening.exchange import Asked, Outcome, Overheard
from bridge.listening.late_replies import LATEST_REPLY, LateReplies
from bridge.protocols.catalog import CRC_FRAMED, PADDING

MOST_PADDING = 3  # a longer run could be the shortest request, at another baud rate
HOLD_TIME = 0.4  # seconds for which a weakly checked reply waits, in case noise follows it
PROMPT = 0.15  # sooner than any master gives up and asks something else
AMBIGUOUS_REPEATS = 3
MOST_DEVICES = 1024
KEPT_NOISE = 64  # bytes


class Pairing:
    """Takes the frames and the noise of a line in their order, and gathers the exchanges."""

    def __init__(self) -> None:
        self.finished: list[Overheard] = []
        self._late: dict[tuple[str, int | None], LateReplies] = {}
        self._ambiguous: Counter[Asked] = Counter()
        self._latest: Overheard | None = None  # the request that waits for its reply
        self._held: Overheard | None = None
        self._noise = b""  # since the latest frame
        self._started = False
        self._unknown_until = -math.inf

    def awaits(self, protocol: str, reply: bytes, now: float) -> bool:
        latest = self._latest
        if latest is None or now - latest.time > LATEST_REPLY:
            return False
        return latest.asked.takes(protocol, reply)

    def is_really_reply(self, asked: Asked, now: float) -> bool:
        """Whether a request is really the awaited reply, give or take a stray zero.

        A frame with a CRC stays intact when a zero follows it, so some bytes are both. They count
        as the reply once they keep coming from a live device, which never answers them.
        """
        late = self._late_of(asked.protocol, asked.address)
        if self._latest is None or late.has_answered(asked):
            return False
        if now - self._latest.time < PROMPT or now - late.replied_at < LATEST_REPLY:
            if len(self._ambiguous) >= MOST_DEVICES:
                self._ambiguous.clear()
            self._ambiguous[asked] += 1
        return self._ambiguous[asked] > AMBIGUOUS_REPEATS

    def noise(self, data: bytes, now: float) -> None:
        self._noise = (self._noise + data)[-KEPT_NOISE:]
        if self._noisy:
            if self._held:
                self._held.disturbed = True
            if not self._started:  # the port has opened in the middle of a frame
                self._unknown_until = now + LATEST_REPLY

    def request(self, asked: Asked, now: float) -> None:
        self._give_up()
        self._frame_begins(now)
        self._latest = Overheard(asked, now)

    def reply(self, protocol: str, address: int | None, reply: bytes, now: float) -> None:
        latest, late = self._latest, self._late_of(protocol, address)
        # Noise may have been another request, so it parts a reply from the one before it.
        if latest is None or self._noisy or not self.awaits(protocol, reply, now):
            self._give_up()
            self._frame_begins(now)
            late.out_of_turn(protocol, reply, now)
            return
        self._frame_begins(now)
        self._latest, asked = None, latest.asked
        if not self._late_of(protocol, asked.address).is_own(asked, latest.time, reply, now):
            self.finished.append(Overheard(asked, now, Outcome.DOUBTFUL))
            return
        outcome = Outcome.REFUSED if asked.question.refusal(reply) else Outcome.ANSWERED
        self._held = Overheard(asked, now, outcome, reply)
        if protocol in CRC_FRAMED:
            self._release()

    def tick(self, now: float) -> None:
        """Time has passed, and every byte so far has been taken in."""
        if self._held and now - self._held.time >= HOLD_TIME:
            self._release()
        if self._latest and now - self._latest.time > LATEST_REPLY:
            self._give_up()

    def interrupt(self) -> None:
        """Bytes have been lost, as the port was closed."""
        self._give_up()
        self._release()
        self._noise, self._started = b"", False

    @property
    def _noisy(self) -> bool:
        return len(self._noise) > MOST_PADDING or bool(self._noise.strip(PADDING))

    def _frame_begins(self, now: float) -> None:
        self._release()
        if self._noisy:  # a request that only the listener got damaged may yet be answered
            for late in self._late.values():
                for asked in late.resembled(self._noise):
                    late.expect(asked, now)
        self._noise, self._started = b"", True

    def _give_up(self) -> None:
        self._release()
        if latest := self._latest:
            self._latest, asked = None, latest.asked
            self._late_of(asked.protocol, asked.address).unanswered(asked, latest.time)
            self.finished.append(latest)

    def _release(self) -> None:
        if self._held:
            self.finished.append(self._held)
            self._held = None

    def _late_of(self, protocol: str, address: int | None) -> LateReplies:
        unnamed = protocol == "dcon"
        key = protocol, None if unnamed else address
        if key not in self._late:
            if len(self._late) >= MOST_DEVICES:
                del self._late[next(iter(self._late))]
            self._late[key] = LateReplies(unnamed, self._unknown_until)
        return self._late[key]
