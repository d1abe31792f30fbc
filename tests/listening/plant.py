"""The daemon on a line in `mode: listen`, with a simulated master."""

import asyncio

from bridge.simulation.master import Master, Read, sealed
from tests.rig.site import Site


class Listening(Site):
    """`Listening(reads={"tap": [registers(0, 2)]}, tap=simulator)`; a read may be (body, every).

    Without `reads`, the master reads what it usually does.
    """

    def __init__(self, faults=None, reads=None, wait=True, **devices):
        super().__init__(faults, **devices)
        self.settings["lines"]["yard"]["mode"] = "listen"
        self.master = Master(self.line)
        self.sent = []  # by the bridge
        self._wait = wait
        if reads is not None:
            self.master.reads = []
            for name, bodies in reads.items():
                self.read(name, bodies)
        connect = self.line.connect

        def watched(*arguments):
            port = connect(*arguments)

            async def send(frame, framing):
                self.sent.append(frame)

            port.send = send
            return port

        self.line.connect = watched

    def read(self, name, bodies):
        """From now on, this is all that the master reads of a device."""
        device = self.simulators[name]
        pairs = [body if isinstance(body, tuple) else (body, 1) for body in bodies]
        self.master.reads = [read for read in self.master.reads if read.device is not device]
        self.master.reads += [Read(device, sealed(device, body), every) for body, every in pairs]

    async def master_sends(self, name, body):
        await self.master.ask(self.simulators[name], sealed(self.simulators[name], body))

    async def __aenter__(self):
        self._polling = asyncio.create_task(self.master.run())
        await self.start(self._wait)
        return self

    async def __aexit__(self, *_):
        self._polling.cancel()
        await super().__aexit__()
        assert self.sent == []
