"""Mosquitto on loopback. It keeps nothing on disk, so a restart loses the retained messages."""

import os
import shutil
from pathlib import Path

from .processes import LOOPBACK, Process, free_port


class Broker(Process):
    def __init__(self, folder: Path) -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin")
        if not program:
            raise RuntimeError("Mosquitto is missing: run scripts/setup-homeassistant")
        self.port = free_port()
        settings = folder / "mosquitto.conf"
        settings.write_text(
            f"listener {self.port} {LOOPBACK}\nallow_anonymous true\nset_tcp_nodelay true\n"
        )
        super().__init__([program, "-c", settings], folder / "mosquitto.log")

    async def start(self) -> None:
        self.spawn()
        await self.until_listening(self.port)
