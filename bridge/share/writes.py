"""What follows a client's write: its entry in the journal, and a fresh read of the device."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager

from bridge.devices.driver import Driver
from bridge.devices.state import State
from bridge.line.turns import Job
from bridge.orders.journal import RefusalLimit
from bridge.share.pdu import Pdu
from bridge.share.units import Units

REREAD_DELAY = 0.5  # gathers the writes that a client makes together
REREAD_SPACING = 15.0  # so that constant writes leave the slow reads time to finish


class ClientWrites:
    def __init__(self, line: str, units: Units, bridge: State) -> None:
        """Writes to a unit that is not configured go into the journal of the `bridge` itself."""
        self._line, self._units, self._bridge = line, units, bridge
        self._loop = asyncio.get_running_loop()
        self._refusals = RefusalLimit()
        self._rereads: dict[Driver, float] = {}  # when the latest is, or was, due

    def refused(self, pdu: Pdu, peer: str, cause: str) -> None:
        if self._refusals.has_room():
            self._journal(pdu, peer, sent=False, error=cause)

    @contextmanager
    def watching(self, pdu: Pdu, peer: str, job: Job) -> Iterator[None]:
        error = None
        try:
            yield
        except BaseException as failure:
            error = str(failure) or "no reply came in time"
            raise
        finally:
            self._journal(pdu, peer, sent=job.writes > 0, error=error)
            if job.writes and (driver := self._units.driver(pdu.unit)):
                self._read_again(driver)

    def _journal(self, pdu: Pdu, peer: str, sent: bool, error: str | None) -> None:
        driver = self._units.driver(pdu.unit)
        (driver.state if driver else self._bridge).event(
            "shared_write",
            client=peer,
            line=self._line,
            unit=pdu.unit,
            function=pdu.function,
            address=pdu.span.start,
            count=len(pdu.span),
            request=pdu.data.hex(),
            sent=sent,
            ok=error is None,
            error=error,
        )

    def _read_again(self, driver: Driver) -> None:
        now, latest = self._loop.time(), self._rereads.get(driver, -math.inf)
        if latest <= now:
            due = self._rereads[driver] = max(now + REREAD_DELAY, latest + REREAD_SPACING)
            self._loop.call_at(due, driver.gate.restart)
