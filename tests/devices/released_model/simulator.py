from bridge.model import Framing
from bridge.simulation import modbus
from bridge.simulation.device import Device
from bridge.simulation.modbus import RefusedError


class Gauge(Device):
    def __init__(self, address, clock):
        super().__init__(address, clock, Framing(), 0.005)
        self.registers = {0: 1, 1: 300, 2: 20, 10: 0, 0x0100: 0xACE}

    @property
    def envelope(self):
        return modbus.MODBUS

    def _answer(self, frame):
        return modbus.answer(frame, {modbus.READ: self._read, modbus.WRITE_ONE: self._write})

    def _read(self, data):
        start, count = modbus.two_words(data)
        try:
            return modbus.read_reply([self.registers[n] for n in range(start, start + count)])
        except KeyError:
            raise RefusedError(modbus.ILLEGAL_ADDRESS) from None

    def _write(self, data):
        self.writes += 1
        register, value = modbus.two_words(data)
        if register == 12:
            self.address = value
        else:
            self.registers |= {1: 0, 2: 0} if register == 11 else {register: value}
        return data
