"""A line's counters, its load and its present diagnosis."""

import asyncio
import logging
import math
from collections.abc import Callable, Sequence

from bridge.line import diagnosis
from bridge.line.clues import Clues, of_port
from bridge.line.diagnosis import Symptom
from bridge.line.station import Station
from bridge.model import Values

log = logging.getLogger(__name__)

FULL = 85.0  # per cent of the wire
LATE_SHARE = 0.25  # of the polls, in two periods running, makes an overload
RELIEVED_SHARE = 0.05  # and this ends it
NOISY_FOR = 600.0  # seconds after bytes that made no sense
UNSETTLED_FOR = 120.0  # after a missed reply, which may yet land on top of another


class LineHealth:
    def __init__(self, name: str, stations: Sequence[Station], clues: Clues) -> None:
        self.clues = clues
        self.changed: Callable[[], None] = lambda: None  # told of each new diagnosis
        self.finding = diagnosis.HEALTHY
        self.connected = False
        self._name = name
        self._stations = stations
        self._now = asyncio.get_running_loop().time
        self._exchanges = self._errors = self._late_polls = 0
        self._load: float | None = None
        self._strained = self._overloaded = False
        self._noisy_until = -math.inf
        self._port_trouble: diagnosis.Finding | None = None
        self._babble, self._other_master, self._stranger = Symptom(), Symptom(), Symptom()
        self._start_period()

    @property
    def values(self) -> Values:
        return {
            "connected": self.connected,
            "load": self._load,
            "exchanges": self._exchanges,
            "errors": self._errors,
            "late_polls": self._late_polls,
            "diagnosis": self.finding[0].value,
            "detail": self.finding[1],
        }

    @property
    def noisy(self) -> bool:
        """Whether damaged replies are to be expected."""
        return self._now() < self._noisy_until

    @property
    def has_other_master(self) -> bool:
        return self._other_master.persists(self._now())

    def port_opened(self) -> None:
        news, self.connected, self._port_trouble = not self.connected, True, None
        self.review()
        if news:
            self.changed()

    def port_failed(self, error: OSError) -> None:
        self.connected, self._port_trouble = False, of_port(error)
        self.review()

    def port_lost(self, cause: str) -> None:
        self.clues.port_lost(cause)

    def exchanged(self, seconds: float) -> None:
        self._exchanges += 1
        self._busy += seconds

    def answered(self) -> None:
        self.clues.answered()
        if self.finding is not diagnosis.HEALTHY:
            self.review()

    def missed(self, station: Station) -> None:
        self._errors += 1
        self._misses += 1
        if not station.dead:
            self._noisy_until = max(self._noisy_until, self._now() + UNSETTLED_FOR)
        self.review()

    def heard_noise(self) -> None:
        self._noisy_until = self._now() + NOISY_FOR

    def babbled(self) -> None:
        self._babble.note(self._now())
        self.review()

    def overheard_master(self) -> None:
        self._other_master.note(self._now())
        self.review()

    def heard_stranger(self) -> None:
        self._stranger.note(self._now(), certain=True)
        self.review()

    def polled(self, late: bool) -> None:
        self._polls += 1
        self._late += late
        self._late_polls += late

    def close_period(self) -> None:
        """Work out the load since the last call."""
        if (elapsed := self._now() - self._since) > 0:
            self._load = round(min(100.0, 100 * self._busy / elapsed), 1)
            # Polls are late on a half-empty wire too: by pacing, or only for a spell of retries.
            crowded = self._load > FULL or self._misses < LATE_SHARE * self._late
            strained = crowded and self._late > LATE_SHARE * self._polls
            relieved = self._late <= RELIEVED_SHARE * self._polls
            self._overloaded = not relieved if self._overloaded else strained and self._strained
            self._strained = strained
        self._start_period()
        self.review()

    def review(self) -> None:
        finding = self._diagnose()
        # The evidence, in brackets, may differ from one attempt to the next.
        if finding[1].partition("(")[0] == self.finding[1].partition("(")[0]:
            return
        self.finding = finding
        if finding is diagnosis.HEALTHY:
            log.info("line %s: working again", self._name)
        else:
            log.warning("line %s: %s", self._name, finding[1])
        self.changed()

    def _diagnose(self) -> diagnosis.Finding:
        if self._port_trouble:
            return self._port_trouble
        if self._babble.persists(self._now()):
            return diagnosis.BABBLE
        if self._other_master.persists(self._now()):
            return diagnosis.OTHER_MASTER
        if self._stranger.persists(self._now()):
            return diagnosis.STRANGER
        # A gateway in the wrong mode may spoil only some devices' frames.
        if self.clues.objection and any(station.dead for station in self._stations):
            garbled = any(station.garbled.on for station in self._stations)
            return self.clues.of_silence((), garbled)
        fallback = diagnosis.OVERLOADED if self._overloaded else diagnosis.HEALTHY
        return diagnosis.of_stations(self._stations, self.clues.of_silence) or fallback

    def _start_period(self) -> None:
        self._since = self._now()
        self._busy = 0.0
        self._polls = self._late = self._misses = 0
