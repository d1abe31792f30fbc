"""Reads beside another master, in ways for which that master's replies cannot pass."""

import asyncio
import random
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from bridge.line.strangers import DISTRUST, Strangers
from bridge.model import NoReplyError, PortError, RefusalError
from bridge.protocols.modbus_cross_check import cross_checks
from bridge.protocols.request import Request, T

TRIES = 6
RECENT = 30.0  # a stranger that is silent for this long does not hit two reads in a row
LONGEST_PAUSE = 0.3  # between two reads, so that they cannot keep step with a stranger's
LONGEST_PAIR = 5.0  # seconds between two replies that are put together as one reading

Ask = Callable[[Request[Any]], Awaitable[Any]]


async def cross_checked(request: Request[T], protocol: str, strangers: Strangers, ask: Ask) -> T:
    """Raises NoReplyError where no answer can be told from a stranger's."""
    if protocol == "modbus" and (reply := await _in_other_sizes(request, strangers, ask)):
        found = request.find(reply)
        if found and not isinstance(found.answer, RefusalError):
            return found.answer
    now, answers = asyncio.get_running_loop().time, list[T]()
    while len(answers) < TRIES and not strangers.could_answer(request, now() - RECENT):
        if len(answers) > 1 and answers[-1] == answers[-2]:
            return answers[-1]
        await asyncio.sleep(random.uniform(0, LONGEST_PAUSE) if answers else 0)
        try:
            answers.append(await ask(request))
        except RefusalError:  # it may be that of a stranger's request, but hardly twice
            await asyncio.sleep(random.uniform(0, LONGEST_PAUSE))
            answers.append(await ask(request))
    raise NoReplyError("its replies cannot be told from those to another master")


async def _in_other_sizes(request: Request[Any], strangers: Strangers, ask: Ask) -> bytes | None:
    """The reply to a Modbus read, put together from replies of sizes that no stranger uses."""
    now = asyncio.get_running_loop().time
    since = now() - DISTRUST
    checks, tries = list(cross_checks(request.frame)), 0
    random.shuffle(checks)
    for check in checks:
        if any(strangers.could_answer(read, since) for read in check.requests):
            continue
        try:
            with suppress(RefusalError):  # it may lack the addresses on this side
                first, first_came = await ask(check.requests[0]), now()
                reply = check.reply(first, await ask(check.requests[1]))
                if reply and now() - first_came <= LONGEST_PAIR:
                    return reply
        except PortError:
            raise
        except NoReplyError:
            return None
        if (tries := tries + 1) == TRIES:
            break
    return None
