"""Seeded runs of orders in any form, line faults, reloads, renames, restarts and kills."""

import asyncio
import json
import math
import random
from dataclasses import dataclass, field

import pytest

from bridge.simulation.buz import Buz
from bridge.simulation.clock import wall_clock
from bridge.simulation.faults import Faults
from tests.rig.site import Site, virtual
from tests.rig.view import code

STEPS = 150
STOP = b"#03010000\r"
OPERATIONS = {"load": 2, "unload": 3, "oscillate": 4}
ODD_PAYLOADS = (b"", b"1", b"PRESS", b"\xff", b'{"speed_1": 40}', b'{"id": "panel"}', b'{"id": []}')
OLDEST_MOTION = 5 + 1  # its expiry, and one round trip to the broker
LATEST_STOP = 3  # for its frame to reach a line with faults
LONGEST_ANSWER = 45


def now():
    return asyncio.get_running_loop().time()


@dataclass(eq=False)
class Asked:
    path: str
    body: dict | bytes
    frame: bytes | None = None  # of a motion; its speeds are no other order's
    sent: list = field(default_factory=list)
    received: list = field(default_factory=list)  # for sure, as the bridge was online
    results: list = field(default_factory=list)

    @property
    def stops(self):
        return self.path == "command/stop"

    @property
    def engages(self):
        return self.path == "set/interlock" and self.body["value"]

    @property
    def releases(self):
        return self.path == "set/interlock" and not self.body["value"]


class Witness(Buz):
    def __init__(self, firmware):
        super().__init__(3, wall_clock(), firmware=firmware, stage_time=0.3, travel_time=0.3)
        self.moved_by = []

    def hear(self, frame):
        before, reply = self.motions, super().hear(frame)
        self.moved_by += [frame] * (self.motions - before)
        return reply


class Run:
    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.loader, self.name = Witness(firmware=3 if seed % 3 == 2 else 5), "loader"
        keys = {"model": "buz", "interlock": False}
        self.site = Site(modern=seed % 2 == 0, loader=(self.loader, keys))
        self.site.broker.observers.append(self.see)
        self.asked, self.upsets, self.lies = [], [], []
        self.repeatable = []  # those whose ids the present device should know
        self.locked = []  # spans in which the interlock is known to be engaged
        self.last_release = -1
        self.reloading = None

    def see(self, message):
        """A result bears the number of its order as correlation data, since ids are shared."""
        if not message.topic.endswith("/result") or message.correlation is None:
            return
        asked, result = self.asked[int(message.correlation)], json.loads(message.payload)
        asked.results.append(result)
        if result["ok"] and not self.holds(asked, result):
            self.lies.append((now(), asked))
        if asked.engages and code(result) == "ok" and self.last_release < asked.sent[-1]:
            self.locked.append([now(), math.inf])

    def holds(self, asked, result):
        if asked.frame:
            return asked.frame in self.loader.moved_by
        if result.get("repeated"):
            return asked.releases
        if asked.stops:
            return self.loader.activity == "idle"
        return self.loader.firmware < 5 or self.loader.interlock == asked.body["value"]

    def send(self, asked, retain=False):
        if asked.releases and not asked.results:
            self.last_release = now()
            for span in self.locked:
                span[1] = min(span[1], now())
        asked.sent.append(now() if self.site.broker.sessions else -math.inf)
        asked.received += [now()] * self.site.online("bridge")
        number = str(self.asked.index(asked)).encode()
        self.site.send(f"{self.name}/{asked.path}", asked.body, retain=retain, correlation=number)

    def ask(self, path, body, frame=None, retain=False):
        self.asked.append(asked := Asked(path, body, frame))
        self.repeatable.append(asked)
        self.send(asked, retain)

    def some_id(self):
        """Mostly a new one."""
        number = len(self.asked)
        return self.dice.choice([number] * 6 + [number - self.dice.randint(1, 4), "panel"])

    async def move(self):
        name, speed = self.dice.choice(list(OPERATIONS)), len(self.asked) + 1
        keys = ["speed"] if name == "oscillate" else ["speed_1", "speed_2"]
        frame = f"#030{OPERATIONS[name]}{speed:02X}{speed:02X}\r".encode()
        self.ask(f"command/{name}", {"id": self.some_id(), **dict.fromkeys(keys, speed)}, frame)

    async def stop(self):
        body = self.dice.choice([{"id": self.some_id()}, self.dice.choice(ODD_PAYLOADS)])
        self.ask("command/stop", body, retain=self.dice.random() < 0.2)

    async def lock(self):
        self.ask("set/interlock", {"id": self.some_id(), "value": self.dice.random() < 0.3})

    async def repeat(self):
        if self.repeatable:
            self.send(self.dice.choice(self.repeatable[-8:]))

    async def retain(self):
        body = {"speed_1": 255, "speed_2": self.dice.randint(1, 254)}
        self.site.send(f"{self.name}/command/unload", body, retain=True)
        if self.dice.random() < 0.5:
            self.site.send(f"{self.name}/command/unload", retain=True)

    async def weather(self):
        rate = self.dice.choice([0, 0, 0.05, 0.2])
        rates = dict.fromkeys(("late", "lost_request", "lost_reply", "flip"), rate)
        self.site.line.faults = Faults(seed=self.dice.randrange(1000), **rates)

    async def silence(self):
        self.loader.fall_silent(self.dice.uniform(0.2, 4))

    async def reloaded(self):
        if self.reloading:
            await self.reloading

    async def reload(self):
        """The orders go on meanwhile."""
        await self.reloaded()
        self.site.devices[self.name]["name"] = f"Loader {now()}"
        self.reloading = asyncio.create_task(self.site.daemon.reload(self.site.config))

    async def rename(self):
        await self.reloaded()
        old, new = self.name, self.dice.choice(["loader", f"loader_{len(self.asked)}"])
        keys = self.site.devices.pop(old)
        keys.pop("former_id", None)
        if new != old and self.dice.random() < 0.5:
            keys["former_id"] = old
        elif new != old:
            self.repeatable.clear()
        self.site.devices[new] = keys
        await self.site.daemon.reload(self.site.config)
        self.name = new

    async def upset(self):
        await self.reloaded()
        began, how = now(), self.dice.choice(["reconnect", "restart", "kill"])
        if how == "reconnect":
            self.site.broker.drop_clients()
        else:
            await (self.site.kill() if how == "kill" else self.site.stop())
            await self.move()
            await self.site.start(wait=False)
        self.upsets.append(began)

    async def play(self):
        steps = {self.move: 9, self.stop: 4, self.lock: 4, self.repeat: 4, self.retain: 1}
        steps |= {self.weather: 1, self.silence: 0.3, self.upset: 1, self.reload: 1}
        steps |= {self.rename: 0.7}
        async with self.site:
            for step in self.dice.choices(list(steps), list(steps.values()), k=STEPS):
                await step()
                await asyncio.sleep(self.dice.choice([0.002, 0.02, 0.1, 0.5, 3]))
            await self.reloaded()
            await asyncio.sleep(LONGEST_ANSWER)

    def undisturbed(self, asked, seconds):
        """The times at which it was received, and no upset followed within these seconds."""
        return [
            sent
            for sent in asked.received
            if not any(0 <= upset - sent < seconds for upset in self.upsets)
        ]

    def check_the_wire(self):
        by_frame = {asked.frame: asked for asked in self.asked}
        requests = [each for each in self.site.line.transcript if each.direction == "request"]
        stops = [each.time for each in requests if each.data == STOP]
        motions = [each for each in requests if each.data[:5] in (b"#0302", b"#0303", b"#0304")]
        for asked in self.asked:
            for sent in self.undisturbed(asked, LATEST_STOP) if asked.stops else ():
                assert any(0 <= time - sent <= LATEST_STOP for time in stops), asked
        assert len({each.data for each in motions}) == len(motions)
        for each in motions:
            assert any(0 <= each.time - sent <= OLDEST_MOTION for sent in by_frame[each.data].sent)
        releasing = [each for each in requests if each.data == b"#032\r"]
        for each in motions + releasing * (self.loader.firmware == 5):
            assert not any(start < each.time < end for start, end in self.locked), each

    def check_the_results(self):
        assert self.lies == []
        for asked in self.asked:
            answered = len(self.undisturbed(asked, LONGEST_ANSWER))
            assert answered <= len(asked.results) <= len(asked.sent), asked
            if asked.frame in self.loader.moved_by:
                outcomes = {code(result) for result in asked.results} - {"invalid"}
                assert outcomes <= {"ok", "unknown_outcome", "cancelled"}, asked


@pytest.mark.parametrize("seed", range(12))
@virtual
async def test_every_stop_is_sent_nothing_moves_or_unlocks_unasked_and_no_ok_is_false(seed):
    run = Run(seed)
    await run.play()
    run.check_the_wire()
    run.check_the_results()
    assert run.loader.moved_by
    assert run.upsets
