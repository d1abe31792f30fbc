"""The drivers against pymodbus's own server, on register images written out from the manuals."""

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from bridge.cli.broker import LOOPBACK, free_port
from tests.rig.real import Bridge, subscriber

TANKS = {
    0: [0x5551, 0x5555, 0x5555, 0x5555],  # only input 2 is on
    6: [0x449A, 0x5000],  # 1234.5
    69: [4650],
    100: [0x0040],
    118: [1, 0, 77, 2, 0, 1, 1, 0x8AAE, 0xE2F1, 0xAB20],  # "Котёл "
    460: [1, 5200, 1, 50],
    3500: [0xAC33],  # "м3"
    3510: [0x5551, 0x5555, 0x5555, 0x5555],
    3547: [2, 0xFFC9, 0x1234],
    4575: [1, 1, 9, 3, 2],
    4731: [0xFFC9],
}
SILO = {0: [0x0FFD], 4: [3], 45: [0x0128, 0xFF5E, 0xAAAA], 375: [5, 1]}
TAP = {0: [0x0000, 0x4140], 1002: [5], 1008: [321], 1026: [19], 1028: [2], 1030: [11]}


def device(address, blocks):
    image = [0] * 4800
    for start, words in blocks.items():
        image[start : start + len(words)] = words
    return SimDevice(address, SimData(0, values=image, datatype=DataType.REGISTERS))


@pytest.fixture(params=[("socket", FramerType.RTU), ("modbus-tcp", FramerType.SOCKET)])
async def port(request):
    scheme, framer = request.param
    number = free_port()
    devices = [device(1, TANKS), device(4, SILO), device(5, TAP)]
    server = ModbusTcpServer(devices, framer=framer, address=(LOOPBACK, number))
    await server.serve_forever(background=True)
    yield f"{scheme}://{LOOPBACK}:{number}"
    await server.shutdown()


async def test_the_bridge_reads_an_independent_server(tmp_path, broker, port):
    devices = {
        "tanks": {"model": "buk01", "address": 1},
        "silo": {"model": "ukt12", "address": 4},
        "tap": {"model": "up8514", "address": 5},
    }
    lines = {"yard": {"port": port, "devices": devices}}
    settings = {"mqtt": {"server": broker.server}, "lines": lines}
    async with subscriber(broker) as view, Bridge(tmp_path, settings):
        await view.shows(
            "tanks/tank_2",
            name="Котёл",
            level=1234.5,
            volume=465.0,
            alarm_2=False,
            alarm_3=True,
            setpoint_1=5200,
            setpoint_1_direction="rising",
            temperature_1=-5.5,
            temperature_2=None,
            temperature=-5.5,
        )
        await view.shows("silo/cable_2", temperature_1=18.5, temperature_2=-10.125, maximum=18.5)
        await view.shows("silo", error="passports_changed", failed_sensors=1)
        await view.shows("tap", position=12, above_limit=True, serial_number=321)
