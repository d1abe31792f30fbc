"""Who gets the wire, on a bare line."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from bridge.line.line import Line
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Framing, Link, NoReplyError
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.simulation.clock import wall_clock
from bridge.simulation.line import VirtualLine
from bridge.simulation.up8514 import Up8514
from tests.line.yard import now
from tests.rig.site import virtual

POSITION = modbus.read(5, Registers(0, 2))
LOW_LIMIT, HIGH_LIMIT = modbus.read(5, Registers(1028)), modbus.read(5, Registers(1030))
PROBES = modbus.read(5, Registers(1002)), modbus.read(5, Registers(1100, 32))


@asynccontextmanager
async def bare_line():
    """Gives a function that makes a job's wire, and the virtual line."""
    virtual_line = VirtualLine([Up8514(5, wall_clock(), turnaround=0.02)])
    line = Line("yard", virtual_line.open)
    station = Station("tap", Link("modbus", 5, Framing()), lambda *_: 0.1, lambda _: PROBES)
    line.stations.append(station)
    running = asyncio.create_task(line.run())
    yield lambda *job: Wire(line, Job(station, *job)), virtual_line
    running.cancel()


@virtual
async def test_stop_goes_first_then_commands_live_reads_by_deadline_slow_reads_and_archives():
    jobs = [(Priority.STOP, 9), (Priority.COMMAND, 8), (Priority.LIVE, 1), (Priority.LIVE, 2)]
    jobs += [(Priority.SLOW, 0), (Priority.ARCHIVE, 0)]
    served = []
    async with bare_line() as (wire, _):

        async def read(job):
            await wire(*job).ask(POSITION)
            served.append(job)

        await wire(Priority.LIVE).ask(POSITION)
        await asyncio.gather(*map(read, reversed(jobs)))
    assert served == jobs


@virtual
async def test_nothing_starves_under_endless_commands_and_live_reads():
    waits = {priority: [] for priority in Priority if priority is not Priority.STOP}
    async with bare_line() as (wire, _):

        async def keep_asking(priority):
            while now() < 20:
                asked = now()
                await wire(priority, asked).ask(POSITION)
                waits[priority].append(now() - asked)

        await asyncio.gather(*map(keep_asking, waits))
    longest = {priority.name: max(each) for priority, each in waits.items()}
    assert longest["COMMAND"] < 0.2
    assert max(longest.values()) < 10, longest


@virtual
async def test_requests_follow_replies_after_exactly_three_and_a_half_characters():
    async with bare_line() as (wire, virtual_line):
        for _ in range(5):
            await wire(Priority.LIVE).ask(POSITION)
    records = list(virtual_line.transcript)
    gaps = {round(b.time - a.end, 6) for a, b in zip(records[1::2], records[2::2], strict=False)}
    assert gaps == {0.003646}


@pytest.mark.parametrize("delay", [0.5, 29, 31, 3600])
@virtual
async def test_a_reply_that_comes_just_as_one_of_its_size_is_awaited_is_not_taken(delay):
    async with bare_line() as (wire, virtual_line):
        virtual_line.next_reply(delay=delay)
        with pytest.raises(NoReplyError):
            await wire(Priority.LIVE).ask(LOW_LIMIT, attempts=1)
        await asyncio.sleep(delay - 0.02 - now())
        assert await wire(Priority.LIVE).ask(HIGH_LIMIT) == [29]


@virtual
async def test_a_late_refusal_is_not_taken_for_that_of_another_request():
    async with bare_line() as (wire, virtual_line):
        virtual_line.next_reply(delay=0.3)
        with pytest.raises(NoReplyError):
            await wire(Priority.LIVE).ask(modbus.read(5, Registers(500, 3)), attempts=1)
        assert await wire(Priority.LIVE).ask(POSITION) == [0x40E0, 0]


@virtual
async def test_the_first_reply_after_a_start_may_be_a_leftover_and_shifts_no_later_one():
    async with bare_line() as (wire, virtual_line):
        virtual_line.transmit(HIGH_LIMIT.frame, Framing())  # the last words of an earlier process
        await asyncio.sleep(0.015)
        await wire(Priority.LIVE).ask(HIGH_LIMIT)
        assert await wire(Priority.LIVE).ask(LOW_LIMIT) == [2]


@pytest.mark.parametrize(("disk", "first"), [(0.01, "write"), (1.0, "poll")])
@virtual
async def test_a_reservation_keeps_the_wire_for_a_command_but_not_for_long(disk, first):
    served = []
    async with bare_line() as (wire, _):

        async def write():
            with (own := wire(Priority.COMMAND)).line.reserved():
                await asyncio.sleep(disk)
            await own.ask(LOW_LIMIT)
            served.append("write")

        async def poll():
            await wire(Priority.LIVE).ask(POSITION)
            served.append("poll")

        await poll()
        served.clear()
        await asyncio.gather(write(), poll())
    assert served[0] == first
