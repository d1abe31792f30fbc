"""Works through a plan: knocks quickly, and goes back with patience wherever something stirs."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from bridge.devices.model import Model
from bridge.devices.recognition import MODBUS_TURNAROUND, Traits, Way
from bridge.model import ExchangeError, Framing, Link, NoReplyError, RefusalError
from bridge.protocols.request import Request, T
from bridge.scan.plan import PACE, Knock
from bridge.scan.prober import Prober

PATIENCE = 1.0  # for a device that is known to be there
SLACK = 0.1  # for the adapter, a gateway and the network
LATEST = 0.9  # stray bytes are put down to the knocks of this long before
ATTEMPTS = 3
GARBLED = "the replies are garbled: two devices may share the address"
UNKNOWN = "something answers that is none of the models looked for"


@dataclass(frozen=True)
class Find:
    model: Model
    link: Link
    traits: Traits


class Search:
    """`finds` and `riddles` hold what is known so far, so it can be cancelled at any moment."""

    def __init__(self, prober: Prober, knocks: list[Knock], sets_framing: bool) -> None:
        self.finds: list[Find] = []
        self.riddles: dict[Link, str] = {}  # where something answers and is not recognised
        self.found: Callable[[Find], None] = lambda _: None
        self.advanced: Callable[[Link, float], None] = lambda link, seconds_left: None
        self._prober, self._knocks, self._sets_framing = prober, knocks, sets_framing
        self._now = asyncio.get_running_loop().time
        self._unanswered: list[tuple[float, Knock]] = []
        self._waits = [
            PACE if following and following.follows(knock) else knock.turnaround + SLACK
            for knock, following in pairwise([*knocks, None])
            if knock
        ]
        self.seconds = sum(self._waits) + sum(knock.wire_time for knock in knocks)

    async def run(self) -> None:
        """Raises OSError if the port cannot be used."""
        left = self.seconds
        for knock, wait in zip(self._knocks, self._waits, strict=True):
            self.advanced(knock.link, left)
            left -= knock.wire_time + wait
            await self._try(knock, wait)

    async def _try(self, knock: Knock, wait: float) -> None:
        # A known device may refuse a frame of another protocol, and that is no news.
        neighbour = any(
            find.link.protocol != knock.link.protocol and find.link.clashes(knock.link)
            for find in self.finds
        )
        if neighbour:
            await self._outwait()
            wait = MODBUS_TURNAROUND + SLACK
        started = self._now()
        answered = await self._answers(knock.request, knock.link, wait)
        self._unanswered = [each for each in self._unanswered if each[0] + LATEST > started]
        if answered:
            await self._outwait()
            await self._recognise(knock)
        elif not neighbour:
            self._unanswered.append((started + knock.wire_time, knock))
            if self._prober.stray:
                await self._outwait()

    async def _outwait(self) -> None:
        """Give a slow device time to answer an earlier knock, and repeat those if one has."""
        pending, self._unanswered = self._unanswered, []
        due = max((sent + knock.turnaround + SLACK for sent, knock in pending), default=0.0)
        await asyncio.sleep(due - self._now())
        if self._prober.stray:
            for _, knock in pending:
                await self._insist(knock)

    async def _insist(self, knock: Knock) -> None:
        await self._prober.quiet(knock.link.framing)
        for _ in range(ATTEMPTS):
            if await self._answers(knock.request, knock.link, PATIENCE):
                return await self._recognise(knock)
            if not self._prober.stray:
                return None
        return self._puzzle(knock.link, GARBLED)

    async def _recognise(self, knock: Knock) -> None:
        for model, way in knock.suspects:
            with suppress(ExchangeError):
                ask = partial(self._ask, knock.link.framing)
                if traits := await way.recognise(ask, knock.link.address):
                    return self._note(Find(model, await self._plainest(knock, model, way), traits))
        return self._puzzle(knock.link, UNKNOWN)

    async def _plainest(self, knock: Knock, model: Model, way: Way) -> Link:
        """A device may put up with a wrong parity, so the factory's counts if it works too."""
        link = knock.link
        parity = model.link(link.address, link.protocol).framing.parity
        factory = replace(link, framing=replace(link.framing, parity=parity))
        if link == factory or not self._sets_framing:
            return factory
        with suppress(ExchangeError):
            if await way.recognise(partial(self._ask, factory.framing), link.address):
                return factory
        return link

    def _note(self, find: Find) -> None:
        self.riddles = {k: v for k, v in self.riddles.items() if not k.clashes(find.link)}
        # A pseudo-terminal delivers at every baud rate and parity.
        if not any(
            known.model is find.model and _place(known.link) == _place(find.link)
            for known in self.finds
        ):
            self.finds.append(find)
            self.found(find)

    def _puzzle(self, link: Link, riddle: str) -> None:
        if not any(link.clashes(known) for known in (*self.riddles, *(f.link for f in self.finds))):
            self.riddles[link] = riddle

    async def _answers(self, request: Request[T], link: Link, wait: float) -> bool:
        try:
            await self._prober.ask(request, link.framing, wait)
        except ExchangeError as error:
            return isinstance(error, RefusalError)
        return True

    async def _ask(self, framing: Framing, request: Request[T]) -> T:
        for _ in range(ATTEMPTS - 1):
            with suppress(NoReplyError):
                return await self._prober.ask(request, framing, PATIENCE)
        return await self._prober.ask(request, framing, PATIENCE)


def _place(link: Link) -> tuple[str, int]:
    return link.protocol, link.address
