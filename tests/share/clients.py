"""A shared line on virtual time, and clients that reach its server without a socket."""

import asyncio
import struct

from bridge.cli.broker import LOOPBACK, free_port
from bridge.share.server import Connection
from tests.rig.site import Site


def shared(site, **keys):
    site.settings["lines"]["yard"]["share"] = {"bind": f"{LOOPBACK}:{free_port()}", **keys}
    return site


def shared_site(share=None, **devices):
    return shared(Site(**devices), **share or {})


def frame(transaction, unit, pdu):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def read(start, count=1, function=3):
    return struct.pack(">BHH", function, start, count)


def write(register, value):
    return struct.pack(">BHH", 6, register, value)


class Client:
    """Stands in for the transport of one connection."""

    def __init__(self, site, peer=LOOPBACK):
        self.peer, self.closed, self.unsent = peer, False, 0
        self.replies = {}  # by transaction id: the unit and what follows it
        self._transaction = 0
        self._news = asyncio.Event()
        self.connection = Connection(site.daemon._lines["yard"].server)
        self.connection.connection_made(self)

    def get_extra_info(self, _):
        return self.peer, 40000

    def get_write_buffer_size(self):
        return self.unsent

    def is_closing(self):
        return self.closed

    def abort(self):
        self.closed = True
        self.connection.connection_lost(None)

    def write(self, data):
        transaction, protocol, size = struct.unpack(">HHH", data[:6])
        assert (protocol, size) == (0, len(data) - 6)
        self.replies[transaction] = data[6:]
        self._news.set()

    def send(self, unit, pdu):
        self._transaction = (self._transaction + 1) % 0x10000
        self.replies.pop(self._transaction, None)
        self.connection.data_received(frame(self._transaction, unit, pdu))
        return self._transaction

    async def ask(self, unit, pdu):
        """The reply, without its unit."""
        transaction = self.send(unit, pdu)
        async with asyncio.timeout(5.01):
            while transaction not in self.replies:
                self._news.clear()
                await self._news.wait()
        assert self.replies[transaction][0] == unit
        return self.replies[transaction][1:]
