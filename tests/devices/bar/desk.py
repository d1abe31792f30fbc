"""The copy alone: a simulator with no line before it, and the store's SQL in memory."""

from contextlib import suppress
from datetime import UTC
from pathlib import Path
from types import SimpleNamespace

from bridge.devices.bar.copy import Copy
from bridge.devices.bar.sinks import Events, Samples
from bridge.model import NoReplyError, RefusalError
from bridge.protocols.bar import Bar
from bridge.simulation.clock import START
from bridge.store import archives, journal, schema
from tests.devices.bar.meters import ARCHIVES, held, logged, meter, rows, told


class Desk:
    """Stands in for the wire, the state and the history. Time moves only with `now`."""

    def __init__(self, zone=UTC, now=START + 1234, **options):
        self.now = now
        self.bar = meter(clock=self.clock, timezone=zone, **options)
        self.settings = SimpleNamespace(timezone=zone)
        self.before_each = lambda request: None
        self.writes = 0
        self._db = schema.connect(Path(":memory:"))

    def clock(self):
        return self.now

    async def copy(self, *names):
        """Returns how many records were asked for."""
        self.bar.record_reads.clear()
        for archive in names or (*ARCHIVES, "events"):
            bookmark = archives.bookmark(self._db, "intake", archive) or {}
            events = archive == "events"
            sink = Events(self, self, bookmark) if events else Samples(self, self, archive)
            device = Bar(self.bar.address, self.bar.checksum)
            await Copy(self, device, archive, sink, bookmark).run(lambda done: None)
        return self.bar.record_reads.total()

    def samples(self, archive, superseded=False):
        return list(archives.read(self._db, "intake", archive, superseded=superseded))

    def rows(self, archive, superseded=False):
        return rows(self.samples(archive, superseded))

    def events(self, kind=None):
        return [entry.as_json() for entry in journal.read(self._db, "intake", kind=kind)]

    def stored(self):
        everything = {archive: self.rows(archive) for archive in ARCHIVES}
        return everything | {"events": told(self.events(), self.settings.timezone)}

    def held(self):
        everything = {archive: held(self.bar, archive) for archive in ARCHIVES}
        # A zero in the present minute cannot be told from an empty slot yet.
        present = (self.bar.time.replace(second=0), 0, 0)
        everything["minute"] = [row for row in everything["minute"] if row != present]
        return everything | {"events": logged(self.bar)}

    async def ask(self, request):
        self.before_each(request)
        found = request.find(self.bar.hear(request.frame) or b"")
        if found is None:
            raise NoReplyError("no reply")
        if isinstance(found.answer, RefusalError):
            raise found.answer
        return found.answer

    async def optional(self, request):
        with suppress(NoReplyError, RefusalError):
            return await self.ask(request)

    def record(self, event):
        journal.append(self._db, "intake", [event], 0)

    async def settle(self):
        pass

    async def add_samples(self, archive, samples, bookmark):
        self.writes += 1
        archives.add(self._db, "intake", archive, samples, bookmark)
