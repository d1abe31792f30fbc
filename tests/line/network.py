"""A network between the bridge and a virtual line."""

import asyncio
import math
from collections import deque
from contextlib import suppress
from types import SimpleNamespace

from bridge.line.modbus_tcp import ModbusTcp
from bridge.line.port import Relay
from bridge.simulation.modbus import MODBUS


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


class ModbusTcpServer(ModbusTcp):
    """The bridge's real Modbus TCP port, with a gateway and a virtual line behind it."""

    def __init__(self, line, idle=math.inf, timeout=1.0):
        super().__init__("gateway", 502)
        self.line, self.idle, self.open = line, idle, self
        self.timeout = timeout
        self._bus = line.connect(SimpleNamespace(received=self._heard))
        self._turn, self._reply, self._tasks = asyncio.Lock(), None, set()

    async def _connect(self):
        relay = Relay(self)
        self._connection = _Socket(relay, self._request, self.idle)
        return self._connection, relay

    def _heard(self, data):
        if self._reply and not self._reply.done():
            self._reply.set_result(data[:-2])

    def _request(self, data):
        self._tasks.add(task := asyncio.create_task(self._answer(self._connection, data)))
        task.add_done_callback(self._tasks.discard)

    async def _answer(self, connection, data):
        body = data[6:]
        async with self._turn:
            await asyncio.sleep(0.005)
            self._reply = asyncio.get_running_loop().create_future()
            self.line.transmit(MODBUS.seal(body), None)
            reply = bytes([body[0], body[1] | 0x80, 0x0B])
            with suppress(TimeoutError):
                reply = await asyncio.wait_for(self._reply, self.timeout)
        connection.deliver(data[:4] + len(reply).to_bytes(2) + reply)


class _Socket:
    """A transport whose other end closes it after `idle` seconds without a request."""

    def __init__(self, relay, take, idle):
        self._relay, self._take, self._idle = relay, take, idle
        self._closed, self._timer = False, None

    def get_extra_info(self, _):
        return SimpleNamespace(setsockopt=lambda *_: None)

    def write(self, data):
        if self._timer:
            self._timer.cancel()
        if self._idle < math.inf:
            self._timer = asyncio.get_running_loop().call_later(self._idle, self.abort)
        self._take(data)

    def deliver(self, data):
        if not self._closed:
            self._relay.data_received(data)

    def is_closing(self):
        return self._closed

    def abort(self):
        self._closed = True
        self._relay.connection_lost(None)


def over_modbus_tcp(site, **options):
    port = site.settings["lines"]["yard"]["port"] = "modbus-tcp://gateway:502"
    server = site.lines[port] = ModbusTcpServer(site.line, **options)
    return server
