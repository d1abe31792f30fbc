from functools import partial

from bridge.devices.codec import confirm
from bridge.devices.driver import Driver, LayoutChanged, Poll
from bridge.devices.warnings import exceeds
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from tests.devices.released_model import points

LIVE = Registers(0, count=3)  # the number of channels, and their pressures
BACKLIGHT, ZERO, ADDRESS = 10, 11, 12
FAILED = 0xFFFF


class GaugeDriver(Driver):
    def prepare(self):
        self._channels = 0

    def outline(self):
        return points.describe(0)

    def allowance(self, request, reply):
        return 0.05

    def probes(self, link):
        return [modbus.read(link.address, Registers(0, count)) for count in (1, 2)]

    async def survey(self, wire):
        (self._channels,) = await wire.ask(modbus.read(self.link.address, Registers(0)))
        self.state.describe(points.describe(self._channels))
        self.state.update(None, self.link_values(), fresh=False)

    async def sweep(self, wire):
        channels, *words = await wire.ask(modbus.read(self.link.address, LIVE))
        if channels != self._channels:
            raise LayoutChanged
        for n, word in enumerate(words[:channels], 1):
            part = f"channel_{n}"
            pressure = None if word == FAILED else word * self.options["scale"]
            limit, raised = self.state.value("limit"), self.state.raised("high", part)
            high = exceeds(pressure, limit, 10, raised)
            self.state.update(part, {"pressure": pressure, "high": high})
            self.state.fault(part, "pressure", pressure is None)
        self.state.update(None, {})

    def background(self):
        forget = partial(self.state.update, None, {"backlight": None}, fresh=False)
        return [Poll("the backlight", self._read_backlight, 10, forget=forget)]

    async def write(self, wire, part, key, value):
        if key == "address":
            order = modbus.write_one(self.link.address, ADDRESS, value)
            return await self.relocate(wire, {key: value}, order)
        await wire.tell(modbus.write_one(self.link.address, BACKLIGHT, int(value)))
        await self._read_backlight(wire)
        confirm(key, value, self.state.value(key))
        return {}

    async def command(self, wire, name, arguments):
        async with self.paused():
            return {"heard": await wire.tell(modbus.write_one(self.link.address, ZERO, 1))}

    async def _read_backlight(self, wire):
        (word,) = await wire.ask(modbus.read(self.link.address, Registers(BACKLIGHT)))
        self.state.update(None, {"backlight": bool(word)}, fresh=False)
