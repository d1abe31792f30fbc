"""A virtual RS-485 line: it carries requests to devices, and replies back, at the baud rate."""

import asyncio
import errno
import math
from collections import deque
from collections.abc import Iterable
from functools import partial

from bridge.line.port import Listener, Port
from bridge.model import Framing
from bridge.simulation.device import Device
from bridge.simulation.faults import Faults, Matcher, Mishap, Script, flipped
from bridge.simulation.modbus import MODBUS
from bridge.simulation.wiring.adapter import Adapter
from bridge.simulation.wiring.wire import TOLERANCE, Burst, Direction, Record, Wire

BABBLE_SIZE = 32
LATE_CHUNK = 16  # a master must be able to hear that a late reply has begun
OTHER_MASTERS_REQUEST = MODBUS.seal(bytes([246, 3, 0, 0, 0, 2]))


class VirtualLine:
    """`chunk` delivers replies that many bytes at a time, as they arrive, instead of whole."""

    def __init__(
        self,
        devices: Iterable[Device],
        faults: Faults | None = None,
        *,
        chunk: int | None = None,
        transcript_limit: int = 10_000,
    ) -> None:
        self.devices = list(devices)
        self.faults = faults or Faults()
        self.chunk = chunk
        self.adapter = Adapter()
        self.exchanges = 0  # requests sent, answered or not
        self.gap_violations = 0  # requests ignored for following other traffic too closely
        self.misframed = 0  # requests ignored for their baud rate, parity or ninth bit
        self.present = True  # whether `open` succeeds
        self.opens = 0
        self.ports: list[MemoryPort] = []  # those open now
        self._wire = Wire(transcript_limit)
        self._request_script = Script()
        self._reply_script = Script()
        self._sending_until = -math.inf
        self._answering_until: dict[Device, float] = {}
        self._babbling = False
        self._other_master_active = False

    @property
    def transcript(self) -> deque[Record]:
        return self._wire.transcript

    @property
    def wire_time(self) -> float:
        """Seconds for which bytes were on the wire. Gaps and turnarounds are not in it."""
        return self._wire.busy_time

    @property
    def collisions(self) -> int:
        return self._wire.collisions

    @property
    def backlog(self) -> float:
        """Seconds until the master's last request has left the wire."""
        return max(self._sending_until - asyncio.get_running_loop().time(), 0)

    @property
    def scripted(self) -> int:
        """How many one-shot faults have yet to happen."""
        return len(self._request_script) + len(self._reply_script)

    async def open(self, listener: Listener) -> Port:
        return self.connect(listener)

    def connect(self, listener: Listener) -> "MemoryPort":
        if not self.present:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        self.opens += 1
        return MemoryPort(self, listener)

    def unplug(self) -> None:
        """The open port is lost, and cannot be opened again until `plug_in`."""
        self.present = False
        for port in self.ports.copy():
            port.lose()

    def plug_in(self) -> None:
        self.present = True

    def hang(self) -> None:
        """The open port swallows everything without a word. A port opened later works."""
        for port in self.ports:
            port.hang()

    def next_reply(
        self,
        *,
        to: Matcher = b"",
        drop: bool = False,
        delay: float = 0.0,
        flip: int | None = None,
        foreign: bool = False,
        before: bytes = b"",
        after: bytes = b"",
        fragments: bool = False,
    ) -> None:
        """Spoil one reply: the next to a request that `to` picks. The device still acts on it."""
        self._reply_script.add(to, Mishap(drop, delay, flip, foreign, before, after, fragments))

    def drop_next_request(self, matching: Matcher = b"") -> None:
        self._request_script.add(matching, Mishap(drop=True))

    def transmit(
        self,
        frame: bytes,
        framing: Framing | None,
        *,
        arrived: tuple[float, float] | None = None,
        legible: bool = True,
    ) -> None:
        """Send a request as the master.

        A gateway that hides the framing gives None. One that got the request in pieces gives the
        times of the first and the last. `legible` is false for settings that no `Framing` names.
        """
        if not frame:
            return
        faults = self.faults
        lost = bool(self._request_script.take(frame)) or faults.strikes(faults.lost_request)
        if faults.strikes(faults.flip_request):
            frame = flipped(frame, faults.any_bit(frame))
        hearers = self._addressees(frame)
        if framing is None:
            framing = next((device.framing for device in hearers or self.devices), Framing())
        else:
            hearers = self._in_tune(hearers, framing if legible else None)

        first, last = arrived or (asyncio.get_running_loop().time(),) * 2
        start = max(first, self._sending_until)
        self._sending_until = max(start + framing.seconds(len(frame)), last)
        burst = Burst(Direction.REQUEST, frame, framing, start, self._sending_until)
        self.exchanges += 1
        self.adapter.baudrate = framing.baudrate
        if faults.echo_pieces:
            self.adapter.trickle(burst, faults.dice.randint(1, max(len(frame) // 2, 1)))
        elif not faults.echo:
            burst.delivered = len(frame)
        self._wire.carry(burst, partial(self._request_ended, [] if lost else hearers))
        self._wake_strangers()

    def inject(self, frame: bytes, framing: Framing) -> None:
        """Send bytes as someone else on the line. The master hears them, and so do the devices."""
        now = asyncio.get_running_loop().time()
        burst = Burst(Direction.STRANGER, frame, framing, now, now + framing.seconds(len(frame)))
        hearers = [device for device in self._addressees(frame) if device.framing == framing]
        self._wire.carry(burst, partial(self._request_ended, hearers))

    def _addressees(self, frame: bytes) -> list[Device]:
        return [
            device
            for device in self.devices
            if device.envelope.addressed(frame, device.address) and device.envelope.intact(frame)
        ]

    def _in_tune(self, devices: list[Device], framing: Framing | None) -> list[Device]:
        hearers = [device for device in devices if device.framing == framing]
        if devices and not hearers:
            self.misframed += 1
        return hearers

    def _request_ended(self, hearers: list[Device], request: Burst) -> None:
        self.adapter.take(request)
        if request.collided:
            return
        too_soon = False
        for device in hearers:
            if request.quiet_before < device.envelope.gap(device.framing) - TOLERANCE:
                too_soon = True
            else:
                self._put_to(device, request)
        self.gap_violations += too_soon

    def _put_to(self, device: Device, request: Burst) -> None:
        # The request may change all three, but is still answered in the old way.
        framing, envelope, delay = device.framing, device.envelope, device.delay()
        reply = device.hear(request.data)
        if reply is None:
            return
        mishap = self._reply_script.take(request.data) or self.faults.mishap(reply)
        if mishap.drop:
            return
        if mishap.foreign:
            reply = envelope.foreign(reply)
        if mishap.flip is not None:
            reply = flipped(reply, mishap.flip)
        reply = mishap.before + reply + mishap.after

        # A device answers in order, so a late reply holds up its later ones.
        free = max(request.end, self._answering_until.get(device, -math.inf))
        start = free + delay + mishap.delay
        end = self._answering_until[device] = start + framing.seconds(len(reply))
        burst = Burst(Direction.REPLY, reply, framing, start, end)
        if mishap.fragments:
            self.adapter.fragment(burst, held=self.faults.dice.randint(1, min(len(reply) - 1, 16)))
            self._wire.carry(burst, lambda _: None)
            return
        if chunk := self.chunk or (LATE_CHUNK if mishap.delay or free > request.end else None):
            self.adapter.trickle(burst, chunk)
        self._wire.carry(burst, self.adapter.take)

    def _wake_strangers(self) -> None:
        if self.faults.babble and not self._babbling:
            self._babble()
        if self.faults.other_master and not self._other_master_active:
            self._await_other_master()

    def _babble(self, previous: Burst | None = None) -> None:
        if previous:
            self.adapter.take(previous)
        self._babbling = self.faults.babble
        if self._babbling:
            framing = Framing(self.adapter.baudrate)
            start = previous.end if previous else asyncio.get_running_loop().time()
            end = start + framing.seconds(BABBLE_SIZE)
            data = self.faults.dice.randbytes(BABBLE_SIZE)
            self._wire.carry(Burst(Direction.STRANGER, data, framing, start, end), self._babble)

    def _await_other_master(self) -> None:
        self._other_master_active = True
        pause = self.faults.other_master * self.faults.dice.uniform(0.5, 1.5)
        asyncio.get_running_loop().call_later(pause, self._other_master_asks)

    def _other_master_asks(self) -> None:
        self._other_master_active = False
        if self.faults.other_master:
            self.inject(OTHER_MASTERS_REQUEST, Framing(self.adapter.baudrate))
            self._await_other_master()


class MemoryPort:
    def __init__(self, line: VirtualLine, listener: Listener) -> None:
        self._line = line
        self._listener = listener
        self.hung = False
        self._lost = False
        line.ports.append(self)
        line.adapter.attach(listener.received)

    async def send(self, frame: bytes, framing: Framing) -> None:
        if self._lost or self not in self._line.ports:
            raise OSError(errno.EIO, "Input/output error")
        if not self.hung:
            self._line.transmit(frame, framing)

    def close(self) -> None:
        if self in self._line.ports:
            self._line.ports.remove(self)
            self.hang()

    def hang(self) -> None:
        if not self.hung:
            self.hung = True
            self._line.adapter.detach(self._listener.received)

    def lose(self) -> None:
        """Like a real descriptor, it stays open until its owner closes it."""
        if not self._lost:
            self._lost = True
            self.hang()
            self._listener.lost("the adapter was unplugged")
