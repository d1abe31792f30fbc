"""Seeded runs of orders, duplicates, line faults, reconnects, restarts and kills."""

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
OPERATIONS = {"load": 2, "unload": 3, "oscillate": 4}
OLDEST_MOTION = 5 + 1  # its expiry, and one pulse
LONGEST_ANSWER = 45


def now():
    return asyncio.get_running_loop().time()


@dataclass
class Asked:
    path: str
    body: dict
    frame: bytes | None = None  # of a motion; its speeds are no other order's
    sent: list = field(default_factory=list)
    received: list = field(default_factory=list)  # for sure, as the bridge was online
    results: list = field(default_factory=list)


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
        self.loader = Witness(firmware=3 if seed % 3 == 2 else 5)
        self.site = Site(modern=seed % 2 == 0, loader=(self.loader, {"model": "buz"}))
        self.site.broker.observers.append(self.see)
        self.asked, self.upsets, self.lies = {}, [], []
        self.locked = [[0, math.inf]]  # spans in which the interlock is known to be engaged
        self.last_release = -1

    def see(self, message):
        if not message.topic.endswith("/result"):
            return
        result = json.loads(message.payload)
        if (asked := self.asked.get(result["id"])) is None:
            return
        asked.results.append({key: result[key] for key in result if key != "repeated"})
        if result["ok"] and len(asked.results) == len(asked.sent) == 1 and not self.holds(asked):
            self.lies.append((now(), asked))
        if result["ok"] and asked.body.get("value") and self.last_release < asked.sent[0]:
            self.locked.append([now(), math.inf])

    def holds(self, asked):
        if asked.frame:
            return asked.frame in self.loader.moved_by
        if asked.path == "command/stop":
            return self.loader.activity == "idle"
        return self.loader.firmware < 5 or self.loader.interlock == asked.body["value"]

    def send(self, asked):
        if asked.body.get("value") is False and not asked.results:
            self.last_release = now()
            for span in self.locked:
                span[1] = min(span[1], now())
        asked.sent.append(now() if self.site.broker.sessions else -math.inf)
        asked.received += [now()] * self.site.online("bridge")
        self.site.send(f"loader/{asked.path}", asked.body)

    def ask(self, path, frame=None, **body):
        number = len(self.asked) + 1
        self.asked[number] = Asked(path, {"id": number, **body}, frame)
        self.send(self.asked[number])

    async def move(self):
        name, speed = self.dice.choice(list(OPERATIONS)), len(self.asked) + 1
        keys = ["speed"] if name == "oscillate" else ["speed_1", "speed_2"]
        frame = f"#030{OPERATIONS[name]}{speed:02X}{speed:02X}\r".encode()
        self.ask(f"command/{name}", frame, **dict.fromkeys(keys, speed))

    async def stop(self):
        self.ask("command/stop")

    async def lock(self):
        self.ask("set/interlock", value=self.dice.random() < 0.3)

    async def repeat(self):
        if self.asked:
            self.send(self.dice.choice(list(self.asked.values())[-8:]))

    async def retain(self):
        body = {"speed_1": 255, "speed_2": self.dice.randint(1, 254)}
        self.site.send("loader/command/unload", body, retain=True)
        if self.dice.random() < 0.5:
            self.site.send("loader/command/unload", retain=True)

    async def weather(self):
        rate = self.dice.choice([0, 0, 0.05, 0.2])
        rates = dict.fromkeys(("late", "lost_request", "lost_reply", "flip"), rate)
        self.site.line.faults = Faults(seed=self.dice.randrange(1000), **rates)

    async def silence(self):
        self.loader.fall_silent(self.dice.uniform(0.2, 4))

    async def upset(self):
        began, how = now(), self.dice.choice(["reconnect", "restart", "kill"])
        if how == "reconnect":
            self.site.broker.drop_clients()
        else:
            await (self.site.kill() if how == "kill" else self.site.stop())
            await self.move()
            await self.site.start(wait=False)
        self.upsets.append(began)

    async def play(self):
        steps = {self.move: 9, self.stop: 2, self.lock: 3, self.repeat: 4, self.retain: 1}
        steps |= {self.weather: 1, self.silence: 0.3, self.upset: 1}
        async with self.site:
            for step in self.dice.choices(list(steps), list(steps.values()), k=STEPS):
                await step()
                await asyncio.sleep(self.dice.choice([0.002, 0.02, 0.1, 0.5, 3]))
            await asyncio.sleep(LONGEST_ANSWER)

    def check_the_wire(self):
        by_frame = {asked.frame: asked for asked in self.asked.values()}
        requests = [each for each in self.site.line.transcript if each.direction == "request"]
        motions = [each for each in requests if each.data[:5] in (b"#0302", b"#0303", b"#0304")]
        assert len({each.data for each in motions}) == len(motions)
        for each in motions:
            assert any(0 <= each.time - sent <= OLDEST_MOTION for sent in by_frame[each.data].sent)
        releasing = [each for each in requests if each.data == b"#032\r"]
        for each in motions + releasing * (self.loader.firmware == 5):
            assert not any(start < each.time < end for start, end in self.locked), each

    def check_the_results(self):
        assert self.lies == []
        for asked in self.asked.values():
            assert len(asked.results) <= len(asked.sent)
            calm = [
                sent
                for sent in asked.received
                if not any(0 <= upset - sent < LONGEST_ANSWER for upset in self.upsets)
            ]
            assert len(asked.results) >= len(calm), asked
            if asked.frame:
                assert all(result == asked.results[0] for result in asked.results), asked
            if asked.frame in self.loader.moved_by and asked.results:
                assert code(asked.results[0]) in ("ok", "unknown_outcome", "cancelled"), asked


@pytest.mark.parametrize("seed", range(6))
@virtual
async def test_the_loader_moves_only_as_asked_and_every_result_is_true(seed):
    run = Run(seed)
    await run.play()
    run.check_the_wire()
    run.check_the_results()
    assert run.loader.moved_by
    assert run.upsets
