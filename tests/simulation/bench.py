"""A clock to turn by hand, and a master that notes when each byte comes."""

import asyncio

from bridge.model import Framing, Parity
from bridge.simulation.clock import START

N81 = Framing(9600, Parity.NONE)
E81 = Framing(9600, Parity.EVEN)
NINTH = Framing(9600, Parity.NINTH_BIT)

READ_POSITION = bytes.fromhex("05 03 00 00 00 02 c5 8f")
POSITION_7 = bytes.fromhex("05 03 04 40 e0 00 00 ab c5")
KONTAKT_ECHO = bytes.fromhex("04 10 03 aa 55 9f 9f")
KONTAKT_ECHOED = bytes.fromhex("04 10 03 55 aa 9e 2f")


class HandClock:
    def __init__(self):
        self.now = START

    def __call__(self):
        return self.now


def ask(device, request):
    """From hex to hex, or to None for silence."""
    reply = device.hear(bytes.fromhex(request))
    return reply and reply.hex(" ")


class Master:
    def __init__(self):
        self.pieces = []
        self.times = []
        self.losses = []

    @classmethod
    async def on(cls, line):
        master = cls()
        master.port = await line.open(master)
        return master

    def received(self, data):
        self.pieces.append(data)
        self.times.append(asyncio.get_running_loop().time())

    def lost(self, cause):
        self.losses.append(cause)

    async def ask(self, frame, framing=N81, listen=5.0):
        """All that comes within `listen` virtual seconds."""
        self.pieces, self.times = [], []
        await self.port.send(frame, framing)
        await asyncio.sleep(listen)
        return b"".join(self.pieces)
