"""Home Assistant's own Modbus integration and the bridge, on one file and one pymodbus server."""

import asyncio
import math
import random
import struct
from contextlib import AsyncExitStack
from itertools import product

import pytest
import yaml
from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor.const import DEVICE_CLASS_UNITS
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from bridge.config.modbus import classes
from tests.homeassistant.harness import ROOT, HomeAssistant, Site, until
from tests.homeassistant.harness.site import connect_mqtt
from tests.rig.processes import LOOPBACK, Broker, Daemon, free_port

UNIT = 7
CODES = {
    "int16": "h",
    "uint16": "H",
    "int32": "i",
    "uint32": "I",
    "int64": "q",
    "uint64": "Q",
    "float16": "e",
    "float32": "f",
    "float64": "d",
}
CHOICES = {
    "scale": [0.1, 0.01, 0.001, -0.5, 10, 1 / 3, 0.0625],
    "offset": [-40, 0.5, 273.15],
    "precision": [0, 1, 3],
    "min_value": [-1000, 0],
    "max_value": [100, 50000.5],
    "zero_suppress": [0.5, 20],
}
COMMON = {"slave": UNIT, "scan_interval": 600}


class Image:
    """Generated entries, and the registers that they describe."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.tables = {"holding": [0], "input": [0]}
        self.sensors = []

    def add(self, data, **keys):
        table = self.chance.choice(list(self.tables))
        words = self.tables[table]
        words += [0xDEAD] * self.chance.choice([0, 0, 1, 30])
        name = f"v{len(self.sensors)}"
        self.sensors.append(
            {"name": name, "address": len(words), "input_type": table, **COMMON, **keys}
        )
        swap = keys.get("swap", "")
        new = struct.unpack(f"{'<' if 'byte' in swap else '>'}{len(data) // 2}H", data)
        words += new[::-1] if "word" in swap else new

    def add_number(self, data_type, swap):
        chance, code = self.chance, f">{CODES[data_type]}"
        size = struct.calcsize(code)
        keys = {key: chance.choice(each) for key, each in CHOICES.items() if chance.random() < 0.3}
        if data_type.startswith("float"):
            data = struct.pack(code, chance.uniform(-60, 60) * 10 ** chance.randint(-2, 3))
        else:
            length = chance.randint(1, size)
            data = chance.randbytes(length).rjust(size, chance.choice([b"\0", b"\xff"]))
        self.add(data, data_type=data_type, **keys, **({"swap": swap} if swap else {}))


def generated():
    image = Image(seed=1)
    for data_type, swap, _ in product(CODES, (None, "byte", "word", "word_byte"), range(4)):
        if "16" not in data_type or "word" not in (swap or ""):
            image.add_number(data_type, swap)
    image.add(b"\xff\x85")
    image.add(b"\x80\x00", nan_value="0x8000")
    image.add(b"\xff\xff\xff\xff", data_type="uint32", nan_value=0xFFFFFFFF)
    image.add(struct.pack(">f", math.nan), data_type="float32")
    image.add(b"nan\0", data_type="float32")
    image.add(b"SN-12345", data_type="string", count=4)
    image.add("Котёл".encode(), data_type="string", count=5, swap="byte")
    image.add(struct.pack(">3h", 11, -22, 33), virtual_count=2, scale=0.1, precision=1)
    return image


def hub(image, port):
    flags = [
        {"name": f"{table} {n}", "address": n, "input_type": table, **COMMON}
        for table, n in product(("coil", "discrete_input", "holding", "input"), range(1, 6))
    ]
    switches = [
        {"name": "relay", "address": 9, "write_type": "coil", "verify": None},
        {"name": "drive", "address": 0, "command_on": 5, "verify": None},
    ]
    return {
        "name": "plant",
        "type": "tcp",
        "host": LOOPBACK,
        "port": port,
        "sensors": image.sensors,
        "binary_sensors": flags,
        "switches": [switch | COMMON | {"scan_interval": 1} for switch in switches],
    }


def server(image, port):
    def bits():
        values = [image.chance.random() < 0.5 for _ in range(8)] + [False] * 8
        return [SimData(0, values=values, datatype=DataType.BITS)]

    words = ([SimData(0, values=t, datatype=DataType.UINT16)] for t in image.tables.values())
    return ModbusTcpServer(SimDevice(UNIT, (bits(), bits(), *words)), address=(LOOPBACK, port))


async def imported(file):
    command = ROOT / ".venv/bin/rs485-bridge", "import", file
    process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    return yaml.safe_load((await process.communicate())[0])


def comparable(state):
    """Home Assistant works in floats, so of a 64-bit count it keeps only 15 digits."""
    try:
        return pytest.approx(float(state), rel=1e-15, abs=0)
    except ValueError:
        return state


async def until_equal(hass, expected):
    async def equal():
        states = {name: each["state"] for name, each in (await hass.states()).items()}
        pairs = {
            name: (state, states[ours])
            for name, state in states.items()
            if (ours := name.replace(".", ".plant_")) in states
        }
        assert len(pairs) == expected
        for name, (theirs, ours) in pairs.items():
            assert theirs != "unavailable", name
            number = comparable(ours) is not ours
            assert (float(ours) if number else ours) == comparable(theirs), name
        assert sum(theirs == "unknown" for theirs, _ in pairs.values()) == 4
        return True

    await until(equal, "both to show the same")


async def test_an_imported_file_gives_the_same_values_as_core_modbus(tmp_path):
    image, port = generated(), free_port()
    broker, hass = Broker(tmp_path), HomeAssistant(tmp_path)
    (hass.folder / "modbus.yaml").write_text(yaml.safe_dump([hub(image, port)]))
    file = hass.folder / "configuration.yaml"
    file.write_text(f"{file.read_text()}\nmodbus: !include modbus.yaml\n")
    config = await imported(file) | {"mqtt": {"server": f"mqtt://{LOOPBACK}:{broker.port}"}}
    site = Site({"plant": None}, broker, Daemon(tmp_path, config), hass)
    entities = len(image.sensors) + 2 + 20 + 2
    async with AsyncExitStack() as stack:
        device = server(image, port)
        await device.serve_forever(background=True)
        stack.push_async_callback(device.shutdown)
        for process in (broker, site.daemon, hass):
            stack.push_async_callback(process.stop, kill=True)
            await process.start()
        await connect_mqtt(hass, broker)
        await until_equal(hass, entities)

        await hass.call("switch.turn_on", entity_id="switch.plant_relay")
        await hass.until_state("switch.relay", "on")
        await site.add_integration()
        await hass.call("switch.turn_on", entity_id="switch.plant_drive")
        await hass.until_state("switch.drive", "on")
        await until_equal(hass, entities)


def test_the_classes_and_units_are_those_of_home_assistant():
    theirs = {name: set(units) - {None} for name, units in DEVICE_CLASS_UNITS.items()}
    assert {name: set(units) for name, units in classes.UNITS.items()} == theirs
    assert set(classes.BINARY) == set(BinarySensorDeviceClass)
