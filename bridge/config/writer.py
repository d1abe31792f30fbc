"""Writes a configuration as YAML."""

from typing import Any

import yaml

from bridge.model import Json

UNWRAPPED = 10_000


class Row(dict[str, Any]):
    """A mapping that is written on one line."""


class Hex(int):
    """A number that is written in hexadecimal."""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    Row, lambda dumper, row: dumper.represent_mapping("tag:yaml.org,2002:map", row, flow_style=True)
)
_Dumper.add_representer(
    Hex, lambda dumper, number: dumper.represent_scalar("tag:yaml.org,2002:int", f"0x{number:04X}")
)


def dumps(document: Json) -> str:
    return yaml.dump(document, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=UNWRAPPED)
