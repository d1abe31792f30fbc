"""A network between the bridge and a virtual line."""

import asyncio
from collections import deque


class Network:
    """Stands for its line in `site.lines`. `round_trip` gives the seconds for each exchange."""

    def __init__(self, line, round_trip):
        self.line, self.round_trip = line, round_trip
        self.sent = []  # when each frame left the bridge

    def __getattr__(self, name):
        return getattr(self.line, name)

    async def open(self, listener):
        return _Connection(self, listener)


class _Connection:
    def __init__(self, network, listener):
        self._network, self._listener = network, listener
        self._port = network.line.connect(self)
        self._out, self._back, self._one_way = _Pipe(), _Pipe(), 0

    async def send(self, frame, framing):
        self._network.sent.append((asyncio.get_running_loop().time(), frame))
        self._one_way = self._network.round_trip() / 2
        self._out.carry(self._one_way, lambda: self._network.line.transmit(frame, framing))

    def received(self, data):
        self._back.carry(self._one_way, lambda: self._listener and self._listener.received(data))

    def lost(self, cause):
        self._listener.lost(cause)

    def close(self):
        self._listener = None
        self._port.close()


class _Pipe:
    """Nothing overtakes what went in before it."""

    def __init__(self):
        self._queue, self._last = deque(), 0

    def carry(self, seconds, arrive):
        loop = asyncio.get_running_loop()
        self._last = max(self._last, loop.time() + seconds)
        self._queue.append(arrive)
        loop.call_at(self._last, lambda: self._queue.popleft()())


def behind(site, round_trip):
    network = site.lines["/dev/yard"] = Network(site.line, round_trip)
    return network
