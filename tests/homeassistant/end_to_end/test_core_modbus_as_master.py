"""Home Assistant's own Modbus integration: overheard on one line, and a client on another."""

import time
from contextlib import AsyncExitStack

import yaml

from bridge.simulation.line import VirtualLine
from bridge.simulation.serve import serve_tcp
from bridge.simulation.up8514 import Up8514
from tests.homeassistant.harness import HomeAssistant, until
from tests.homeassistant.harness.site import connect_mqtt
from tests.listening.wiretap import wiretap
from tests.rig.processes import LOOPBACK, Broker, Daemon, free_port

TAP = {"model": "up8514", "address": 5}


def hub(name, kind, port):
    position = {"name": f"core {name}", "slave": 5, "address": 0, "scan_interval": 1}
    return {
        "name": name,
        "type": kind,
        "host": LOOPBACK,
        "port": port,
        "sensors": [position | {"data_type": "float32", "precision": 1}],
    }


async def test_core_modbus_is_overheard_and_reads_and_writes_through_a_shared_line(tmp_path):
    heard, shared = Up8514(5, time.time), Up8514(5, time.time, position=12)
    wires, share = VirtualLine([heard]), free_port()
    broker, hass = Broker(tmp_path), HomeAssistant(tmp_path)
    async with AsyncExitStack() as stack:
        gateway, tap, own = [
            await stack.enter_async_context(port)
            for port in (serve_tcp(wires), wiretap(wires), serve_tcp(VirtualLine([shared])))
        ]
        lines = {
            "theirs": {"port": tap, "mode": "listen", "devices": {"heard": TAP}},
            "ours": {
                "port": own,
                "share": {"bind": f"{LOOPBACK}:{share}", "writes": [5]},
                "devices": {"shared": TAP},
            },
        }
        daemon = Daemon(tmp_path, {"mqtt": {"server": broker.server}, "lines": lines})
        hubs = [
            hub("heard", "rtuovertcp", int(gateway.rpartition(":")[2])),
            hub("shared", "tcp", share),
        ]
        with (hass.folder / "configuration.yaml").open("a") as file:
            yaml.safe_dump({"modbus": hubs}, file)
        for process in (broker, daemon, hass):
            stack.push_async_callback(process.stop, kill=True)
            await process.start()
            if process is daemon:
                await until(lambda: "shared over Modbus TCP" in daemon.log, "the server")
        await connect_mqtt(hass, broker)

        for name, position in (("heard", 7), ("shared", 12)):
            await hass.until_state(f"sensor.core_{name}", f"{position}.0")
            await hass.until_state(f"sensor.{name}_position", f"{position}")
        heard.position = 8
        await hass.until_state("sensor.heard_position", "8")
        await hass.call("modbus.write_register", hub="shared", slave=5, address=1030, value=17)
        await hass.until_state("number.shared_high_limit", "17")
    assert (heard.writes, shared.writes) == (0, 1)
