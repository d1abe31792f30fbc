"""Works through a plan: probes quickly, and goes back with patience wherever something stirs."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from bridge.devices.model import Model
from bridge.devices.recognition import MODBUS_TURNAROUND, ScanMethod, Traits
from bridge.model import ExchangeError, Framing, Link, NoReplyError, RefusalError
from bridge.protocols.catalog import clash
from bridge.protocols.request import Request, T
from bridge.scan.plan import PACE, Probe
from bridge.scan.prober import Prober

PATIENCE = 1.0  # for a device that is known to be there
SLACK = 0.1  # for the adapter and a gateway
LATEST = 0.9  # stray bytes are put down to the probes of this long before
ATTEMPTS = 3
GARBLED = "the replies are garbled: two devices may share the address"
UNKNOWN = "something answers that is none of the models looked for"


@dataclass(frozen=True)
class Find:
    model: Model
    link: Link
    traits: Traits


class Search:
    """`finds` and `unrecognised` hold what is known so far, so it can be cancelled any time."""

    def __init__(self, prober: Prober, probes: list[Probe]) -> None:
        self.finds: list[Find] = []
        self.unrecognised: dict[Link, str] = {}  # where something answers and is not recognised
        self.found: Callable[[Find], None] = lambda _: None
        self.advanced: Callable[[Link, float], None] = lambda link, seconds_left: None
        self._prober, self.probes = prober, probes
        self._now = asyncio.get_running_loop().time
        self._unanswered: list[tuple[float, Probe]] = []
        self._waits = [
            PACE if following and following.follows(probe) else probe.turnaround + SLACK
            for probe, following in pairwise([*probes, None])
            if probe
        ]
        self.seconds = sum(self._waits) + sum(probe.wire_time for probe in probes)

    @property
    def _patience(self) -> float:
        return PATIENCE + self._prober.delay

    async def run(self) -> None:
        """Raises OSError if the port cannot be used."""
        left = self.seconds
        for probe, wait in zip(self.probes, self._waits, strict=True):
            self.advanced(probe.link, left)
            left -= probe.wire_time + wait
            await self._try(probe, wait)
        await self._outwait()

    async def _try(self, probe: Probe, wait: float) -> None:
        # A known device may refuse a frame of another protocol, and that is no news.
        neighbour = any(
            find.link.protocol != probe.link.protocol and clash(find.link, probe.link)
            for find in self.finds
        )
        if neighbour:
            await self._outwait()
            wait = MODBUS_TURNAROUND + SLACK + self._prober.delay
        started = self._now()
        answered = await self._answers(probe.request, probe.link, wait)
        since = started - LATEST - self._prober.delay
        self._unanswered = [each for each in self._unanswered if each[0] > since]
        if answered:
            await self._outwait()
            await self._recognise(probe)
        elif not neighbour:
            self._unanswered.append((started + probe.wire_time, probe))
            if self._prober.stray:
                await self._outwait()

    async def _outwait(self) -> None:
        """Give a slow device time to answer an earlier probe, and repeat those if one has."""
        pending, self._unanswered = self._unanswered, []
        due = max((sent + probe.turnaround + SLACK for sent, probe in pending), default=0.0)
        await asyncio.sleep(due + self._prober.delay - self._now())
        if self._prober.stray:
            for _, probe in pending:
                await self._insist(probe)

    async def _insist(self, probe: Probe) -> None:
        await self._prober.quiet(probe.link.framing)
        for _ in range(ATTEMPTS):
            if await self._answers(probe.request, probe.link, self._patience):
                return await self._recognise(probe)
            if not self._prober.stray:
                return None
        return self._note_unrecognised(probe.link, GARBLED)

    async def _recognise(self, probe: Probe) -> None:
        for model, method in probe.suspects:
            with suppress(ExchangeError):
                ask = partial(self._ask, probe.link.framing)
                if traits := await method.recognise(ask, probe.link.address):
                    return self._note(
                        Find(model, await self._plainest(probe, model, method), traits)
                    )
        return self._note_unrecognised(probe.link, UNKNOWN)

    async def _plainest(self, probe: Probe, model: Model, method: ScanMethod) -> Link:
        """A device may put up with a wrong parity, so the factory's counts if it works too."""
        link = probe.link
        parity = model.link(link.address, link.protocol).framing.parity
        factory = replace(link, framing=replace(link.framing, parity=parity))
        if link == factory or not self._prober.clues.kind.sets_framing:
            return factory
        with suppress(ExchangeError):
            if await method.recognise(partial(self._ask, factory.framing), link.address):
                return factory
        return link

    def _note(self, find: Find) -> None:
        self.unrecognised = {k: v for k, v in self.unrecognised.items() if not clash(k, find.link)}
        # A pseudo-terminal delivers at every baud rate and parity.
        if not any(
            known.model is find.model and _place(known.link) == _place(find.link)
            for known in self.finds
        ):
            self.finds.append(find)
            self.found(find)

    def _note_unrecognised(self, link: Link, why: str) -> None:
        if not any(
            clash(link, known) for known in (*self.unrecognised, *(f.link for f in self.finds))
        ):
            self.unrecognised[link] = why

    async def _answers(self, request: Request[T], link: Link, wait: float) -> bool:
        try:
            await self._prober.ask(request, link.framing, wait)
        except ExchangeError as error:
            return isinstance(error, RefusalError)
        return True

    async def _ask(self, framing: Framing, request: Request[T]) -> T:
        for _ in range(ATTEMPTS - 1):
            with suppress(NoReplyError):
                return await self._prober.ask(request, framing, self._patience)
        return await self._prober.ask(request, framing, self._patience)


def _place(link: Link) -> tuple[str, int]:
    return link.protocol, link.address
