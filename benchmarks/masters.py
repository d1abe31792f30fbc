"""The bridge and its two peers, each as a process that polls a bench."""

import asyncio
import json
import subprocess
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import count
from pathlib import Path

from benchmarks.bench import Bench, Write
from bridge.cli.broker import LOOPBACK, child
from bridge.model import Json
from bridge.mqtt.connect import connect
from bridge.mqtt.session import Message, MqttSettings, Receiver, Session
from bridge.simulation.serve import serve_pty, serve_tcp
from bridge.simulation.ukt12 import Ukt12
from tests.rig.real import Bridge
from tests.rig.site import entry

TOOLS = Path(__file__).parents[1] / ".tools"
BLOCKS = (15, 135, 255)  # three reads of 120 registers: the best plan for a full unit
LOW_LIMIT = 1028
TAP = 5
TIMEOUT = 0.4  # the shortest that leaves a block of 0.3 s some slack


@asynccontextmanager
async def client(bench: Bench, receive: Receiver = lambda _: None) -> AsyncIterator[Session]:
    session = await connect(MqttSettings(LOOPBACK, bench.broker.port), None, receive)
    try:
        yield session
    finally:
        session.close()


@asynccontextmanager
async def daemon(bench: Bench, **line_keys: object) -> AsyncIterator[Bridge]:
    devices = {name: entry(device, **keys) for name, (device, keys) in bench.plant.items()}
    async with serve_tcp(bench.line) as port:
        lines = {"yard": {"port": port, "devices": devices, **line_keys}}
        settings = {"mqtt": {"server": bench.broker.server}, "timezone": "UTC", "lines": lines}
        async with Bridge(bench.folder, settings) as process:
            yield process
    if bench.line.held or bench.line.gap_violations or bench.line.collisions:
        raise RuntimeError("the bridge did not keep the gaps that the manuals require")


@asynccontextmanager
async def bridge(bench: Bench) -> AsyncIterator[Write]:
    ids = count()
    async with daemon(bench), client(bench) as session:
        yield lambda value: session.publish(
            Message(
                "rs485/tap/set/low_limit", json.dumps({"value": value, "id": next(ids)}).encode()
            )
        )


def _silos(bench: Bench) -> list[int]:
    return [device.address for device, _ in bench.plant.values() if isinstance(device, Ukt12)]


@asynccontextmanager
async def modpoll(bench: Bench) -> AsyncIterator[Write]:
    """On a pseudo-terminal: over socket:// it loses 0.3 s a sweep to closing the port."""
    rows = [f"device,tap,{TAP}", "poll,holding_register,0,2,BE_BE", "ref,position,0,float32,r"]
    for address in _silos(bench):
        rows.append(f"device,silo_{address},{address}")
        for start in BLOCKS:
            rows.append(f"poll,holding_register,{start},120,BE_BE")
            rows += [f"ref,t{r},{r},int16,r,C,0.0625" for r in range(start, start + 120)]
    (file := bench.folder / "modpoll.csv").write_text("\n".join(rows))
    async with serve_pty(bench.line) as port, client(bench) as session:
        options = (
            f"--daemon --rate 0 --interval 0 --timeout {TIMEOUT} --serial {port} --config {file}"
            f" --mqtt-host {LOOPBACK} --mqtt-port {bench.broker.port} --mqtt-version 5.0"
        )
        program, log = str(TOOLS / "modpoll/bin/modpoll"), bench.folder / "modpoll.log"
        order = {"object_type": "holding_register", "address": LOW_LIMIT}
        async with child(program, *options.split(), log=log):
            yield lambda value: session.publish(
                Message("modpoll/tap/set", json.dumps(order | {"value": value}).encode())
            )


@asynccontextmanager
async def core_modbus(bench: Bench) -> AsyncIterator[Write]:
    every = {"scan_interval": 1}  # its shortest
    sensors = [{"name": "tap", "slave": TAP, "address": 0, "data_type": "float32", **every}] + [
        {
            "name": f"silo {address} from {start}",
            "slave": address,
            "address": start,
            "data_type": "int16",
            "virtual_count": 119,
            "scale": 0.0625,
            "precision": 2,
            **every,
        }
        for address in _silos(bench)
        for start in BLOCKS
    ]
    async with serve_tcp(bench.line) as port:
        hub = {"name": "yard", "type": "rtuovertcp", "host": LOOPBACK, "timeout": TIMEOUT}
        hub |= {"port": int(port.rpartition(":")[2]), "message_wait_milliseconds": 0}
        async with home_assistant(bench, hub | {"sensors": sensors}) as orders:
            yield lambda value: orders.write(f"{TAP} {LOW_LIMIT} {value}\n".encode())


@asynccontextmanager
async def home_assistant(bench: Bench, hub: Json) -> AsyncIterator[asyncio.StreamWriter]:
    """With one hub of core Modbus. It takes writes as core_modbus.py says."""
    process = await asyncio.create_subprocess_exec(
        *(TOOLS / "homeassistant/bin/python", "-m", "benchmarks.core_modbus", bench.folder),
        json.dumps(hub),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    orders, news = process.stdin, process.stdout
    if orders is None or news is None or not await news.readline():
        raise RuntimeError("Home Assistant did not start")
    try:
        yield orders
    finally:
        orders.close()
        await process.wait()


MASTERS = {"bridge": bridge, "core": core_modbus, "modpoll": modpoll}
