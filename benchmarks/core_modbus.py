"""Runs Home Assistant with one hub of its core Modbus integration, in Home Assistant's environment.

Each line on standard input, "ADDRESS REGISTER VALUE", is a write. It ends with its input.
"""

import asyncio
import sys
from pathlib import Path

from tests.homeassistant.harness import HomeAssistant


async def main(folder: Path, hub: str) -> None:
    hass = HomeAssistant(folder)
    file = hass.folder / "configuration.yaml"
    file.write_text(f"{file.read_text()}\nmodbus: [{hub}]\n")
    try:
        await hass.start()
        print("started", flush=True)
        while line := await asyncio.to_thread(sys.stdin.readline):
            data = dict(zip(("slave", "address", "value"), map(int, line.split()), strict=True))
            await hass.ws(
                "call_service",
                domain="modbus",
                service="write_register",
                service_data=data | {"hub": "yard"},
            )
    finally:
        await hass.stop(kill=True)


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1]), sys.argv[2]))
