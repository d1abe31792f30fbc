"""What every simulated instrument has in common."""

from abc import ABC, abstractmethod
from collections import deque
from typing import Generic, TypeVar

from bridge.model import Clock, Framing
from bridge.simulation.envelopes import Envelope
from bridge.simulation.physics.choices import one_of

T = TypeVar("T")

HEARD_LIMIT = 10_000
FILLS = {"zeros": 0x00, "ones": 0xFF}
SPOILS = ("refused", "unanswered", *FILLS)


class Device(ABC):
    """An instrument on the line. It runs no task: its state is worked out when it is asked."""

    def __init__(self, address: int, clock: Clock, framing: Framing, turnaround: float) -> None:
        self.address = address
        self.clock = clock
        self.framing = framing
        self.turnaround = turnaround
        self.alive = True
        self.heard: deque[bytes] = deque(maxlen=HEARD_LIMIT)
        self.writes = 0  # requests that asked for a change, whether or not it was made
        self._silence = (0.0, 0.0)
        self._spoiled: dict[bytes, str] = {}

    @property
    @abstractmethod
    def envelope(self) -> Envelope: ...

    @property
    def listening(self) -> bool:
        start, end = self._silence
        return self.alive and not start <= self.clock() < end

    def fall_silent(self, seconds: float, after: float = 0.0) -> None:
        start = self.clock() + after
        self._silence = (start, start + seconds)

    def spoil(self, request: bytes, how: str) -> None:
        """From now on, answer the requests that begin with these bytes in one of the `SPOILS`."""
        self._spoiled[request] = one_of("how", how, SPOILS)

    def mend(self) -> None:
        self._spoiled.clear()

    def delay(self) -> float:
        """From a request's last byte to the reply's first."""
        return max(self.turnaround, self.envelope.gap(self.framing))

    def hear(self, frame: bytes) -> bytes | None:
        """Take one frame off the wire, and give the reply if there is one."""
        envelope = self.envelope
        if not (envelope.addressed(frame, self.address) and envelope.intact(frame)):
            return None
        if not self.listening:
            return None
        self.heard.append(frame)
        for request, how in self._spoiled.items():
            if frame.startswith(request):
                return self._answer_badly(frame, how)
        return self._answer(frame)

    def _answer_badly(self, frame: bytes, how: str) -> bytes | None:
        if how in FILLS:
            reply = self._answer(frame)
            return reply and self.envelope.filled(reply, FILLS[how])
        return self.envelope.refusal(frame) if how == "refused" else None

    @abstractmethod
    def _answer(self, frame: bytes) -> bytes | None: ...


class Forwarded(Generic[T]):
    """Stands for the attribute of the same name on a part, such as a controller's machine.

    The part is fetched anew each time, so that it can first catch up with the clock.
    """

    def __init__(self, part: str) -> None:
        self._part = part

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type) -> T:
        value: T = getattr(getattr(instance, self._part), self._name)
        return value

    def __set__(self, instance: object, value: T) -> None:
        setattr(getattr(instance, self._part), self._name, value)


def parse_spoil(text: str) -> tuple[str, bytes, str]:
    """A device's id, a request's first bytes and one of the `SPOILS`, from `tap:refused:0503`."""
    device, _, rest = text.partition(":")
    how, _, request = rest.partition(":")
    one_of(f"the second field of {text!r}", how, SPOILS)
    try:
        return device, bytes.fromhex(request), how
    except ValueError:
        raise ValueError(f"{request!r} is not a request's first bytes in hexadecimal") from None
