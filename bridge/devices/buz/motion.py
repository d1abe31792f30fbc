"""Starts and stops the loader. An acknowledgement only means "heard", so the status decides."""

import asyncio
from contextlib import suppress

from bridge.devices.buz.interlock import Interlock
from bridge.devices.buz.signals import GOALS, activity, motion_in
from bridge.devices.buz.status import Status
from bridge.line.wire import Wire
from bridge.model import Code, CommandError, ExchangeError, Json, RefusalError, Values
from bridge.protocols import dcon
from bridge.protocols.dcon import Operation
from bridge.protocols.request import Request

START_LIMIT = 1.5  # for the status to show a motion
STOP_LIMIT = 5.0  # for a stop to be confirmed
PAUSE = 0.1
BLIND = 0.6  # between two statuses, in which a cycle that ends where it began could hide

MOTIONS = {
    Operation.LOAD: "loading",
    Operation.UNLOAD: "unloading",
    Operation.OSCILLATE: "oscillating",
}


def _refused(reason: str, message: str) -> CommandError:
    return CommandError(Code.REFUSED, message, reason)


def _require_automatic(signals: Values) -> None:
    if signals["manual"]:
        raise _refused("manual", "the loader is in manual mode and obeys only its panel")


def _has_risen(before: Values, signals: Values, *keys: str | None) -> bool:
    return any(signals[key] and not before[key] for key in keys if key)


class Motion:
    def __init__(self, status: Status, interlock: Interlock) -> None:
        self._status, self._interlock = status, interlock
        self._now = asyncio.get_running_loop().time
        self._stops = 0

    async def start(self, wire: Wire, operation: Operation, speeds: tuple[int, int]) -> Json:
        wanted, stops = MOTIONS[operation], self._stops

        def order() -> Request[str]:
            self._require_released()
            return dcon.operate(wire.link.address, operation, *speeds)

        self._require_released()
        before = await self._status.read(wire)
        self._require_ready(before, wanted)
        opened = wire.line.opened
        try:
            heard = await wire.tell(order)
        except RefusalError:
            if not wire.job.writes:
                raise
            heard = True  # the refusal may be the late answer to something else
        limit, goal = self._now() + START_LIMIT, GOALS.get(wanted)
        seen, blind = self._now(), False
        while True:
            last = self._now() >= limit
            try:
                signals = await self._status.read(wire)
            except ExchangeError as error:
                if last:
                    message = f"it was sent, and the loader may be {wanted} or yet begin: {error}"
                    raise CommandError(Code.UNKNOWN_OUTCOME, message) from None
                await asyncio.sleep(PAUSE)
                continue
            seen, blind = self._now(), blind or self._now() - seen > BLIND
            if _has_risen(before, signals, wanted, goal) or motion_in(signals) == wanted:
                return {"activity": activity(signals)}
            if self._stops != stops:
                raise CommandError(Code.CANCELLED, "it was sent, and then overtaken by stop")
            _require_automatic(signals)
            if last:
                break
            await asyncio.sleep(PAUSE)
        if signals != before:
            raise CommandError(Code.UNKNOWN_OUTCOME, f"the loader changed, but is not {wanted}")
        if blind and goal and before[goal]:
            raise CommandError(Code.UNKNOWN_OUTCOME, f"it is {goal} as before, but may have moved")
        if not heard and wire.line.opened != opened:
            # The status came by a new connection, so it may have overtaken the order.
            message = "the port was lost as it was sent; the loader is at rest, but may yet begin"
            raise CommandError(Code.UNKNOWN_OUTCOME, message)
        if not heard:
            raise CommandError(Code.NOT_APPLIED, "the loader did not hear it, and has not moved")
        why = f"it is already {goal}" if goal and before[goal] else "look at its panel"
        raise _refused("ignored", f"the loader heard the command and did not start; {why}")

    async def stop(self, wire: Wire) -> Json:
        self._stops += 1
        limit, signals = self._now() + STOP_LIMIT, None
        while self._now() < limit:
            signals = None
            with suppress(ExchangeError):
                heard = await wire.tell(dcon.operate(wire.link.address, Operation.STOP))
                if wire.job.writes == 1:  # however long the wire was taken
                    limit = self._now() + STOP_LIMIT
                # A lost stop is sent again before any time goes on the status.
                if not heard and wire.job.writes % 2:
                    continue
                # One flipped bit can make a motion that has only just begun look like the rest
                # that was known before it.
                signals = await self._status.read(wire, twice=True)
                _require_automatic(signals)
                # An operation's bit beside its "finished" bit is rest only if the stop was heard.
                flagged = any(signals[motion] for motion in GOALS)
                if motion_in(signals) is None and (heard or not flagged):
                    return {"activity": activity(signals)}
            await asyncio.sleep(PAUSE)
        advice = "use the loader's own stop button"
        if signals and motion_in(signals):
            raise _refused("ignored", f"the loader is still {activity(signals)}; {advice}")
        if wire.job.writes:
            raise CommandError(Code.UNKNOWN_OUTCOME, f"the loader does not confirm it; {advice}")
        raise CommandError(Code.OFFLINE, f"the line's port is not open; {advice}")

    def _require_released(self) -> None:
        if self._interlock.engaged:
            raise _refused("interlock", "the interlock is engaged; release it first")

    @staticmethod
    def _require_ready(signals: Values, wanted: str) -> None:
        _require_automatic(signals)
        if (motion := motion_in(signals)) in (*GOALS, wanted):
            raise _refused("moving", f"the loader is {motion}; wait for it, or stop it first")
        if wanted == "oscillating" and not signals["loaded"]:
            raise _refused("not_loaded", "oscillation needs a finished load")
