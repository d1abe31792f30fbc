"""A long run of the daemon through spells of line faults, outages, restarts and kills."""

import asyncio
import random
from contextlib import suppress

from bridge.model import Framing
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import CHANCES, Faults
from tests.rig.site import Site
from tests.soak.plant import Plant
from tests.soak.referee import Referee

CHANGE_EVERY = 25.0
RECOVERY = 120.0  # after the last fault, for every device to be back


async def soak(seconds, seed, spell=600.0, slowdown=1):
    """Returns the referee. Every `spell` seconds or so, the faults change and something breaks."""
    dice = random.Random(seed)
    plant = Plant(wall_clock(), dice, slowdown)
    referee = Referee(plant)
    site = Site(Faults(seed), **plant.devices)
    site.broker.observers.append(referee.see)
    async with site:
        changing = asyncio.create_task(keep_changing(plant, CHANGE_EVERY * slowdown))
        trouble = Trouble(site, dice, referee.counts)
        end = asyncio.get_running_loop().time() + seconds
        while asyncio.get_running_loop().time() < end:
            await trouble.spell(dice.uniform(0.5, 1.5) * spell)
        trouble.calm()
        await asyncio.sleep(RECOVERY * slowdown)
        changing.cancel()
        referee.wrong += [f"{name} stays offline" for name in site.devices if not site.online(name)]
        await site.stop()
        for name in ("minute", "hourly", "monthly"):
            true = site.simulators["intake"].samples(name)
            referee.archive(name, site.stored("intake", name), true)
    referee.counts.update(exchanges=site.line.exchanges, collisions=site.line.collisions)
    return referee


async def keep_changing(plant, every):
    while True:
        await asyncio.sleep(every)
        plant.change()


class Trouble:
    def __init__(self, site, dice, counts):
        self._site, self._line, self._dice, self._counts = site, site.line, dice, counts
        self._mishaps = []

    def calm(self):
        for name in (*CHANCES, "other_master"):
            setattr(self._line.faults, name, 0.0)

    async def spell(self, seconds):
        dice, faults = self._dice, self._line.faults
        for name in CHANCES:
            setattr(faults, name, dice.choice((0, 0, 0.01, 0.03, 0.1)))
        faults.late_by = dice.choice((0.3, 1, 2, 2, 5, 90))
        faults.late /= max(1, faults.late_by / 2)
        faults.other_master = dice.choice((0, 0, 0, 5))
        if not self._mishaps:  # each happens once before any happens again
            self._mishaps = [self.broker_outage, self.restart, self.kill, self.new_adapter]
            self._mishaps += [self.hang, self.dead_device, self.babble, self.sparks]
            dice.shuffle(self._mishaps)
        mishap, share = self._mishaps.pop(), dice.uniform(0.05, 0.4)
        self._counts[f"spells with {mishap.__name__.replace('_', ' ')}"] += 1
        await asyncio.sleep((1 - share) * seconds)
        await mishap(share * seconds)

    async def broker_outage(self, seconds):
        self._site.broker.stop(forget=self._dice.random() < 0.5)
        await asyncio.sleep(seconds)
        self._site.broker.start()

    async def restart(self, seconds):
        await self._site.restart(wait=False)
        await asyncio.sleep(seconds)

    async def kill(self, seconds):
        await self._site.kill()
        await self._site.start(wait=False)
        await asyncio.sleep(seconds)

    async def new_adapter(self, seconds):
        self._line.unplug()
        await asyncio.sleep(seconds / 4)
        faults = self._line.faults
        faults.echo, faults.echo_pieces = self._dice.choice(((0, 0), (1, 0), (0, 1)))
        self._line.plug_in()

    async def hang(self, seconds):
        self._line.hang()
        await asyncio.sleep(seconds)

    async def dead_device(self, seconds):
        device = self._dice.choice(self._line.devices)
        device.alive = False
        await asyncio.sleep(seconds)
        device.alive = True

    async def babble(self, seconds):
        self._line.faults.babble = True
        await asyncio.sleep(seconds / 10)
        self._line.faults.babble = False

    async def sparks(self, seconds):
        """Bursts that spoil several bytes of a frame, which eight bits of checksum can miss."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while True:
                    await asyncio.sleep(self._dice.expovariate(5))
                    self._line.inject(self._dice.randbytes(2), Framing())
