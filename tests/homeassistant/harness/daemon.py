"""The installed `rs485-bridge run`."""

from pathlib import Path
from typing import Any

import yaml

from .processes import ROOT, Process


class Daemon(Process):
    """`config` may be changed between a stop and the next start."""

    def __init__(self, folder: Path, config: dict[str, Any]) -> None:
        self.config = config
        self.config_path = folder / "bridge.yaml"
        command = [ROOT / ".venv/bin/rs485-bridge", "run", self.config_path]
        super().__init__(command, folder / "bridge.log")

    async def start(self) -> None:
        self.config_path.write_text(
            yaml.safe_dump(self.config, allow_unicode=True, sort_keys=False), encoding="utf-8"
        )
        self.spawn()
