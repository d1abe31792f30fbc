"""Reads a device's values by the plan, and finds out why when a merged read fails."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from bridge.devices.items import Items, insist
from bridge.devices.modbus.client import FIRST_ATTEMPTS, Client
from bridge.devices.modbus.planner import Block, Planner, block
from bridge.devices.modbus.spans import Span, covering
from bridge.line.wire import Wire
from bridge.model import ExchangeError, NoReplyError, PortError, RefusalError

log = logging.getLogger(__name__)

RELEARN = 6 * 3600.0  # after this, what the device refused is tried again
WRONG_REQUEST = (1, 2, 3)  # the exceptions that would come again; the others may pass


class Reader:
    def __init__(
        self, client: Client, planner: Planner, items: Items, subjects: Mapping[Span, str]
    ) -> None:
        """`subjects` has every span that may be asked for, with its name for a message."""
        self.words: dict[Span, list[int] | None] = {}  # from the latest read of each span
        self._client, self._planner, self._items, self._subjects = client, planner, items, subjects
        self._now = asyncio.get_running_loop().time
        self._learned_at = self._now()

    async def read(self, wire: Wire, wanted: tuple[Span, ...]) -> None:
        """Bring `words` up to date. Raises NoReplyError if the device answers nothing."""
        if self._now() - self._learned_at > RELEARN:
            self._learned_at = self._now()
            self._planner.forget()
        for each in self._planner.plan(wanted):
            await self._read_block(wire, each)

    async def read_back(self, wire: Wire, span: Span) -> list[int]:
        try:
            words = await insist(wire, partial(self._ask, span))
        except ExchangeError:
            self.words[span] = None
            raise
        self._take(block([span]), words)
        return words

    def lost(self) -> None:
        """The device is offline, so what failed lately says nothing of any one address."""
        for span in self.words:
            self._planner.mark(span, readable=True)
        self.words.clear()

    async def _read_block(self, wire: Wire, each: Block) -> bool:
        """Whether it was read in one piece."""
        if len(each.members) == 1:
            ask = partial(self._ask_alone, each.span)
            words = await self._items.read(wire, self._subjects[each.span], ask)
            self._take(each, words)
            return words is not None
        outcome = await self._try(wire, each.span)
        if isinstance(outcome, ExchangeError):
            await self._read_in_parts(wire, each, ignored=isinstance(outcome, NoReplyError))
            return False
        self._take(each, outcome)
        return True

    async def _read_in_parts(self, wire: Wire, whole: Block, ignored: bool) -> None:
        parts = _parts(whole.members)
        explained = not all([await self._read_block(wire, part) for part in parts])
        for left, right in pairwise(parts):
            neighbours = max(left.members, key=lambda span: span.end), right.members[0]
            if not all(map(self.words.get, neighbours)):
                continue
            joint = covering(neighbours)
            # Where each failure costs a timeout, the joints are not tried one by one.
            suspect = joint == whole.span or (ignored and left.span.end < right.span.start)
            if suspect or isinstance(await self._try(wire, joint), ExchangeError):
                log.debug(
                    "%s: no read will span %s to %d", wire.job.station.name, joint, joint.end - 1
                )
                self._planner.refuse(joint)
                explained = True
        if not explained:
            self._learn_length(whole.span)

    def _learn_length(self, refused: Span) -> None:
        """Every part of this read works, so the device may take only shorter ones."""
        lengths = (span.length for span in self._client.answered if span.table is refused.table)
        if (longest := max(lengths)) < refused.length:
            self._planner.shorten(refused.table, (longest + refused.length) // 2)
        else:
            self._planner.refuse(refused)

    async def _try(self, wire: Wire, span: Span) -> list[int] | ExchangeError:
        """The words, or how a device that is alive has failed to give them."""
        try:
            return await self._ask(span, wire, FIRST_ATTEMPTS)
        except PortError:
            raise
        except NoReplyError:
            await self._client.probe(wire)
        except RefusalError as refusal:
            if refusal.code in WRONG_REQUEST and span not in self._client.answered:
                return refusal
        try:
            return await insist(wire, partial(self._ask, span))
        except PortError:
            raise
        except ExchangeError as failure:
            return failure

    async def _ask_alone(self, span: Span, wire: Wire) -> list[int]:
        try:
            return await self._ask(span, wire)
        except NoReplyError:
            with suppress(NoReplyError):
                await self._client.probe(wire)  # finds one that works, for `Items` to judge by
            raise

    async def _ask(self, span: Span, wire: Wire, attempts: int | None = None) -> list[int]:
        words = await self._client.ask(span, wire, attempts)
        self._planner.timed(span, self._client.seconds)
        return words

    def _take(self, each: Block, words: list[int] | None) -> None:
        for span in each.members:
            if words is None:
                self._planner.mark(span, readable=False)
            elif not self.words.get(span):
                self._planner.mark(span, readable=True)
                self._items.withdraw(self._subjects[span])
                self._client.answered.add(span)
            offset = span.start - each.span.start
            self.words[span] = words and words[offset : offset + span.length]


def _parts(members: Sequence[Span]) -> list[Block]:
    """The runs between its gaps, or else its two halves."""
    runs, end = [[members[0]]], members[0].end
    for span in members[1:]:
        if span.start > end:
            runs.append([])
        runs[-1].append(span)
        end = max(end, span.end)
    half = len(members) // 2
    return [block(run) for run in (runs if len(runs) > 1 else (members[:half], members[half:]))]
