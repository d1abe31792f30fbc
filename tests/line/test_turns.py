"""The order in which waiting jobs get the wire."""

import asyncio
import math

import pytest

from bridge.line.station import Station
from bridge.line.turns import Job, Priority, Turn, Turns
from bridge.model import Framing, Link
from bridge.protocols import modbus

READ = modbus.read(1, modbus.Registers(0))


class Queue(Turns):
    def wait(self, priority, since=0.0, pause=None, **job):
        """`pause` is what a paced device needs after each request."""
        station = Station("unit", Link("modbus", 1, Framing()), lambda *_: 0.1, lambda _: ())
        station.spacing = pause and (lambda *_: pause)
        turn = Turn(Job(station, priority, **job), lambda: READ, asyncio.Future(), since)
        self.add(turn)
        return turn

    def serve(self, now):
        turn, _ = self.next(now)
        self.served(turn, READ, now)
        turn.answer.set_result(None)
        return turn


async def test_priority_decides_then_the_deadline_then_the_wait():
    queue = Queue()
    last_first = [
        queue.wait(Priority.ARCHIVE),
        queue.wait(Priority.SLOW),
        queue.wait(Priority.LIVE, since=0.1, deadline=2),
        queue.wait(Priority.LIVE, since=0.3, deadline=1),
        queue.wait(Priority.LIVE, since=0.2, deadline=1),
        queue.wait(Priority.COMMAND, since=0.4),
        queue.wait(Priority.STOP, since=0.5),
    ]
    assert [queue.serve(1) for _ in last_first] == last_first[::-1]
    assert queue.next(1) == (None, math.inf)


@pytest.mark.parametrize(("priority", "patience"), [(Priority.SLOW, 2), (Priority.ARCHIVE, 5)])
async def test_background_work_that_has_waited_goes_before_polls_only(priority, patience):
    queue = Queue()
    poll, work = queue.wait(Priority.LIVE, deadline=-9), queue.wait(priority, since=10)
    assert queue.next(10 + patience - 0.1)[0] is poll
    assert queue.next(10 + patience + 0.1)[0] is work
    command = queue.wait(Priority.COMMAND, since=99)
    assert queue.next(99)[0] is command


async def test_a_run_of_commands_lets_one_poll_through_and_never_holds_up_a_stop():
    queue = Queue()
    commands = [queue.wait(Priority.COMMAND, since=n) for n in range(6)]
    polls = [queue.wait(Priority.LIVE, since=n) for n in range(2)]
    served = [queue.serve(now) for now in (10, 11, 11.6, 11.7, 13.1)]
    assert served == [*commands[:2], polls[0], *commands[2:4]]
    stop = queue.wait(Priority.STOP)
    assert [queue.serve(13.3), queue.serve(13.4)] == [stop, commands[4]]


async def test_a_run_of_commands_goes_on_if_no_poll_waits():
    queue = Queue()
    commands = [queue.wait(Priority.COMMAND, since=n) for n in range(2)]
    assert [queue.serve(10), queue.serve(20)] == commands


async def test_a_reservation_holds_back_polls_and_no_command():
    queue = Queue()
    queue.reservations += [7, 5]
    poll = queue.wait(Priority.LIVE)
    assert (queue.next(4), queue.next(5)) == ((None, 5), (poll, 5))
    command = queue.wait(Priority.COMMAND)
    assert queue.next(4) == (command, 4)


async def test_background_work_waits_while_a_machine_moves_but_not_for_ever():
    queue = Queue()
    work, poll = queue.wait(Priority.SLOW, since=1), queue.wait(Priority.LIVE)
    queue.moving.add(poll.job.station)
    assert (queue.serve(20), queue.next(20), queue.next(26)) == (poll, (None, 26), (work, 26))


@pytest.mark.parametrize(
    ("next_priority", "now", "fills"),
    [(Priority.LIVE, 10.5, True), (Priority.LIVE, 10.9, False), (Priority.SLOW, 10.9, True)],
)
async def test_background_work_fills_a_paced_devices_pause_unless_it_would_delay_a_poll(
    next_priority, now, fills
):
    queue = Queue()
    queue.wait(Priority.LIVE, pause=1)
    queue.serve(10)
    paced = queue.wait(next_priority, since=10, pause=1)
    work = queue.wait(Priority.ARCHIVE, since=10)
    assert queue.next(now) == ((work, now) if fills else (None, 11))
    assert queue.next(11)[0] is paced
    poll = queue.wait(Priority.LIVE, since=10)
    assert queue.next(now)[0] is poll


async def test_a_turn_that_was_called_off_is_not_served_or_counted():
    queue = Queue()
    gone, later = queue.wait(Priority.STOP), queue.wait(Priority.LIVE)
    assert queue.has_new_stop()
    gone.answer.cancel()
    later.not_before = 3
    assert not queue.has_new_stop()
    assert (queue.next(2), queue.next(3)) == ((None, 3), (later, 3))
    queue.wait(Priority.LIVE).answer.cancel()
    assert (queue.drain(), queue.drain()) == ([later], [])


async def test_a_stop_is_new_only_until_it_has_had_the_wire():
    queue = Queue()
    queue.served(queue.wait(Priority.STOP), READ, 0)
    queue.wait(Priority.COMMAND)
    assert not queue.has_new_stop()
