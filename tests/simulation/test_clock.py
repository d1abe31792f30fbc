import asyncio
import threading
import time

import pytest

from bridge.simulation.clock import DeadlockError, run, wall_clock


def test_the_wall_clock_follows_virtual_time():
    async def a_week():
        clock = wall_clock()
        await asyncio.sleep(7 * 86400)
        return clock

    assert run(a_week(), start=1000.0)() == 1000 + 7 * 86400


def test_short_timers_still_fire_after_ten_years():
    async def wait():
        await asyncio.sleep(3e8)
        for _ in range(100):
            await asyncio.sleep(0.001)
        return asyncio.get_running_loop().time()

    assert run(wait()) == pytest.approx(3e8 + 0.1, abs=1e-4)


def test_executor_work_runs_inline_and_keeps_its_errors():
    async def work():
        future = asyncio.get_running_loop().run_in_executor(None, threading.get_ident)
        assert future.done()
        with pytest.raises(ValueError, match="invalid literal"):
            await asyncio.to_thread(int, "x")
        return await future

    assert run(work()) == threading.get_ident()


def test_waiting_for_nothing_raises_instead_of_hanging():
    async def stuck():
        async with asyncio.timeout(5):  # leaves a cancelled timer behind
            await asyncio.sleep(1)
        await asyncio.Event().wait()

    with pytest.raises(DeadlockError, match="1 s into the run"):
        run(stuck())


async def test_a_real_loop_goes_with_the_real_clock():
    assert wall_clock() is time.time
