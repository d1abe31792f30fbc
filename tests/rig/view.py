"""A bridge as a subscriber sees it."""

import asyncio
import json
from collections import deque
from itertools import count

from bridge.mqtt.session import Message


class View:
    """Feed `see` with every message. `publish` sends one."""

    def __init__(self, publish, base="rs485"):
        self.publish = publish
        self.base = base
        self.messages = deque(maxlen=100_000)
        self.latest = {}
        self._news = asyncio.Event()
        self._ids = count(1)

    def see(self, message):
        self.messages.append(message)
        self.latest[message.topic] = message.payload
        self._news.set()

    def document(self, path):
        return json.loads(self.latest.get(f"{self.base}/{path}") or "{}")

    def documents(self, path):
        topic = f"{self.base}/{path}"
        return [json.loads(m.payload) for m in self.messages if m.topic == topic and m.payload]

    def state(self, where):
        """The latest state of `tanks` or `tanks/tank_1`."""
        return self.document(f"{where}/state")

    def history(self, where, key):
        """The values that a key has taken, without repeats."""
        values = [state.get(key) for state in self.documents(f"{where}/state")]
        return [value for i, value in enumerate(values) if not i or value != values[i - 1]]

    def events(self, device, *types):
        return [e for e in self.documents(f"{device}/event") if not types or e["type"] in types]

    def online(self, device):
        return self.latest.get(f"{self.base}/{device}/availability") == b"online"

    async def until(self, condition, within=60):
        """Wait for a condition, and return what it returned. It is tried at least every 50 ms."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + within
        while not (outcome := condition()):
            assert loop.time() < deadline, f"not within {within} s"
            self._news.clear()
            timer = loop.call_later(max(0.05, within / 2000), self._news.set)
            await self._news.wait()
            timer.cancel()
        return outcome

    async def shows(self, where, within=60, **values):
        """Wait for a state to hold these values, and return it."""
        try:
            await self.until(lambda: values.items() <= self.state(where).items(), within)
        except AssertionError:
            found = {key: self.state(where).get(key, "absent") for key in values}
            raise AssertionError(f"{where} shows {found}, not {values}") from None
        return self.state(where)

    def send(self, path, body=b"", **options):
        """Publish to `loader/command/load` or the like, without waiting."""
        if not isinstance(body, bytes | str):
            body = json.dumps(body)
        data = body.encode() if isinstance(body, str) else body
        self.publish(Message(f"{self.base}/{path}", data, **options))

    def results(self, device, request_id=...):
        results = self.documents(f"{device}/result")
        return [r for r in results if request_id is ... or r["id"] == request_id]

    async def ask(self, path, body=b"", within=60, **options):
        """Publish, and return the device's next result."""
        device = path.split("/")[0]
        self.latest.pop(f"{self.base}/{device}/result", None)
        self.send(path, body, **options)
        return await self.until(lambda: self.document(f"{device}/result"), within)

    async def order(self, path, within=60, **arguments):
        """Publish with a new id, and return the result that bears it."""
        device, request_id = path.split("/")[0], f"test-{next(self._ids)}"
        self.send(path, {"id": request_id, **arguments})
        return (await self.until(lambda: self.results(device, request_id), within))[0]

    async def set(self, where, key, value):
        return await self.order(f"{where}/set/{key}", value=value)


def code(result):
    """`ok`, or the error's code."""
    return "ok" if result["ok"] else result["error"]["code"]
