"""The counters and the diagnosis of a line that the bridge only listens to."""

from collections.abc import Sequence

from bridge.line.clues import Clues
from bridge.line.diagnosis import HEALTHY, Diagnosis, Finding
from bridge.line.health import LineHealth
from bridge.line.station import Station
from bridge.model import Framing

GARBAGE_AFTER = 600  # bytes without a request: more than the two longest frames
SILENCE_AFTER = 30.0  # seconds without a request, or three of the master's longest pauses
SILENCE: Finding = (
    Diagnosis.SILENCE,
    "no request is heard; see that the plant's master is polling, and check the wiring",
)


class ListeningHealth(LineHealth):
    def __init__(
        self, name: str, stations: Sequence[Station], clues: Clues, framing: Framing
    ) -> None:
        super().__init__(name, stations, clues)
        self._framing = framing
        self._unframed = 0
        self._last_request = self._now()
        self._longest_pause = 0.0

    def received(self, size: int) -> None:
        self._busy += self._framing.seconds(size)
        self._unframed += size

    def overheard(self, failed: bool) -> None:
        """Count one of the master's exchanges."""
        now = self._now()
        # A master that pauses for a minute is not silent each minute. An outage is soon forgotten.
        self._longest_pause = max(now - self._last_request, 0.99 * self._longest_pause)
        self._last_request, self._unframed = now, 0
        self._exchanges += 1
        self._errors += failed
        if self.finding is not HEALTHY:
            self.review()

    def _diagnose(self) -> Finding:
        if self._port_trouble:
            return self._port_trouble
        quiet = self._now() - self._last_request > max(SILENCE_AFTER, 3 * self._longest_pause)
        if self._unframed > GARBAGE_AFTER or (quiet and self._unframed):
            return (
                Diagnosis.GARBAGE,
                f"bytes come, but no request can be made out at {self._framing}; try swapping A"
                " and B, or find the line's settings with rs485-bridge scan --listen",
            )
        if quiet:
            return SILENCE
        for station in self._stations:
            if station.wrong_model:
                return Diagnosis.WRONG_MODEL, f"{station.name}: {station.wrong_model}"
        return HEALTHY
