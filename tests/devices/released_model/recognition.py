from bridge.devices.recognition import Traits, Way
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers


def knock(address):
    return modbus.read(address, Registers(0x0100))


async def recognise(ask, address):
    return Traits() if await ask(knock(address)) == [0xACE] else None


WAYS = (Way("modbus", knock=knock, recognise=recognise, turnaround=0.05),)
