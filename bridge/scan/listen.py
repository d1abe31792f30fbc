"""`scan --listen`: tries each baud rate and parity until the line's traffic makes sense."""

import asyncio
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from bridge.line.port import Opener
from bridge.listening.exchange import Asked, Outcome, Overheard
from bridge.listening.sniffer import Sniffer
from bridge.model import Framing, Parity
from bridge.protocols.catalog import CRC_FRAMED

BAUDRATES = (9600, 19200, 4800, 38400, 57600, 115200, 2400, 1200, 600)  # the likeliest first
SILENCE = 70.0  # seconds without a byte; more than a master that polls once a minute leaves
# Unchecked, even parity takes any ninth bit, so these two hear every length of a character.
LENGTHS = (Parity.NONE, Parity.EVEN)
SAMPLE = 3.0  # seconds of nothing but noise, after which the settings are wrong
SURE_SIZE = 8  # bytes in frames; noise can pass for a shorter one
CLEAN = 0.98  # of the bytes; with fewer in frames, something may be talking at other settings
UNDERSTOOD = 0.85  # the same for the sum of several trials, which is less exact
MOST_READS = 256  # kept for each unit
TICK = 0.25
OPEN_LIMIT = 5.0

OpenAt = Callable[[Framing, bool], Opener]
"""Gives the opener of a port that only listens, and that checks parity or not."""


@dataclass(eq=False)
class Unit:
    """What has been heard at one address."""

    protocol: str
    address: int
    baudrate: int
    requests: int = 0
    replies: int = 0
    reads: dict[Asked, bytes] = field(default_factory=dict)  # the latest reply to each
    parity_bit: bool = False  # it is heard only by a port that expects a ninth bit
    share: float = 0.0  # of the line's bytes
    parities: set[Parity] = field(default_factory=set)  # the checks that its replies have passed

    @property
    def answers(self) -> bool:
        """Noise can pass for one weakly checked exchange, but hardly for two."""
        return self.replies >= (1 if self.protocol in CRC_FRAMED else 2)

    @property
    def parity(self) -> Parity | None:
        """None where the port does not check it, and so lets more than one pass."""
        return next(iter(self.parities)) if len(self.parities) == 1 else None


class Listening:
    """`units` holds what is known so far, so it can be cancelled at any time."""

    def __init__(self, open_at: OpenAt, seconds: float) -> None:
        self.units: dict[tuple[str, int, int], Unit] = {}
        self.received_any = False
        self.trying: Callable[[Framing, bool], None] = lambda framing, checks_parity: None
        self.found: Callable[[Unit], None] = lambda _: None
        self._open_at, self._seconds = open_at, seconds
        self._latest: tuple[Framing, bool] | None = None

    @property
    def understood(self) -> bool:
        """Whether the units account for the traffic."""
        return sum(unit.share for unit in self.units.values()) >= UNDERSTOOD

    async def run(self, baudrates: Sequence[int], sets_framing: bool) -> None:
        """Raises OSError if the port cannot be used."""
        if not sets_framing:
            await self._hear(Framing(baudrates[0]))
            return
        for baudrate in baudrates:
            if parity := await self._sample(baudrate):
                first = await self._hear(Framing(baudrate, parity))
                trials = {parity: first}
                if not first.clean:
                    (other,) = set(LENGTHS) - {parity}
                    trials[other] = await self._hear(Framing(baudrate, other))
                self._note_parity_bits(trials)
                await self._find_parities(baudrate)
                if any(trial.clean for trial in trials.values()):
                    return
            elif not self.received_any:
                return

    async def _sample(self, baudrate: int) -> Parity | None:
        """The first of the `LENGTHS` with which a frame comes at this rate."""
        for parity in LENGTHS:
            trial = await self._try(
                Framing(baudrate, parity), SAMPLE, lambda trial: trial.framed >= SURE_SIZE
            )
            if trial.framed >= SURE_SIZE:
                return parity
            if not self.received_any:
                break
        return None

    async def _hear(self, framing: Framing) -> "_Trial":
        trial = await self._try(framing, self._seconds, lambda _: False)
        for unit, size in trial.sizes.items():
            unit.share = max(unit.share, size / trial.received_bytes)
        return trial

    def _note_parity_bits(self, trials: Mapping[Parity, "_Trial"]) -> None:
        if Parity.EVEN in trials:
            without = trials[Parity.NONE].repliers if Parity.NONE in trials else set()
            for unit in trials[Parity.EVEN].repliers - without:
                unit.parity_bit = True

    async def _find_parities(self, baudrate: int) -> None:
        """Only Modbus leaves a choice."""
        units = {
            unit
            for unit in self.units.values()
            if unit.answers and (unit.protocol, unit.baudrate) == ("modbus", baudrate)
        }
        passed: dict[Parity, set[Unit]] = {}
        for parity in (Parity.EVEN, Parity.ODD, Parity.NONE):
            if parity is Parity.NONE:
                units = units.difference(*passed.values())
            if units:
                passed[parity] = await self._check(Framing(baudrate, parity), units)
        # Only now, as one check alone says nothing of a port that lets everything pass.
        for parity, repliers in passed.items():
            for unit in repliers:
                unit.parities.add(parity)

    async def _check(self, framing: Framing, units: set[Unit]) -> set[Unit]:
        """Those whose replies pass a check of this parity."""
        trial = await self._try(
            framing, self._seconds, lambda trial: units <= trial.repliers, checks_parity=True
        )
        return units & trial.repliers

    async def _try(
        self,
        framing: Framing,
        seconds: float,
        done: Callable[["_Trial"], bool],
        checks_parity: bool = False,
    ) -> "_Trial":
        """Listen for some seconds from the first byte on, or until it is `done`."""
        if self._latest != (framing, checks_parity):
            self._latest = framing, checks_parity
            self.trying(framing, checks_parity)
        trial = _Trial(lambda heard: self._take(heard, framing.baudrate))
        async with asyncio.timeout(OPEN_LIMIT):
            port = await self._open_at(framing, checks_parity)(trial)
        try:
            while not (trial.has_lasted(seconds) or done(trial)):
                await asyncio.sleep(TICK)
                self.received_any |= trial.received_bytes > 0
                trial.tick()
        finally:
            port.close()
        trial.finish()
        return trial

    def _take(self, heard: Overheard, baudrate: int) -> Unit:
        asked = heard.asked
        key = asked.protocol, asked.address, baudrate
        unit = self.units.setdefault(key, Unit(*key))
        if asked.broadcast:
            return unit
        known = unit.answers
        unit.requests += 1
        if heard.outcome is not Outcome.UNANSWERED:
            unit.replies += 1
        is_read = heard.outcome is Outcome.ANSWERED and not asked.question.write
        if is_read and len(unit.reads) < MOST_READS:
            unit.reads[asked] = heard.reply
        if unit.answers and not known:
            self.found(unit)
        return unit


class _Trial:
    """The port's listener for one of the settings."""

    def __init__(self, take: Callable[[Overheard], Unit]) -> None:
        self.received_bytes = 0
        self.sizes: Counter[Unit] = Counter()  # the bytes of each one's exchanges
        self.repliers: set[Unit] = set()
        self._take, self._sniffer = take, Sniffer()
        self._now = asyncio.get_running_loop().time
        self._since = self._now()  # the opening, and then the first byte
        self._loss: str | None = None

    @property
    def framed(self) -> int:
        return self._sniffer.framed

    @property
    def clean(self) -> bool:
        return self.framed > CLEAN * (self.framed + self._sniffer.noise)

    def has_lasted(self, seconds: float) -> bool:
        return self._now() - self._since > (seconds if self.received_bytes else SILENCE)

    def received(self, data: bytes) -> None:
        if not self.received_bytes:
            self._since = self._now()
        self.received_bytes += len(data)
        self._pass_on(self._sniffer.feed(data, self._now()))

    def lost(self, cause: str) -> None:
        self._loss = cause

    def tick(self) -> None:
        if self._loss:
            raise OSError(self._loss)
        self._pass_on(self._sniffer.tick(self._now()))

    def finish(self) -> None:
        self._pass_on(self._sniffer.interrupt())

    def _pass_on(self, exchanges: list[Overheard]) -> None:
        for heard in exchanges:
            unit = self._take(heard)
            self.sizes[unit] += len(heard.asked.frame) + len(heard.reply)
            if heard.outcome is not Outcome.UNANSWERED:
                self.repliers.add(unit)
