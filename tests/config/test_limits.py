"""Each refusal of an outsized input, in a process with 256 MiB of memory and 10 s of processor."""

import json
import subprocess
import sys

CAPPED = """
import json, resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from bridge.config.load import ConfigError, load
from bridge.tank_tables.calibration import read_tables
from bridge.mqtt.payloads import read_order
readers = {
    ".csv": read_tables,
    ".json": lambda path: read_order("command", None, "load", path.read_bytes()).defect,
}
for path in map(Path, sys.argv[1:]):
    try:
        print(json.dumps(str(readers.get(path.suffix, load)(path))))
    except (ConfigError, ValueError) as error:
        print(json.dumps(str(error)))
"""

ALIASES = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60)
)
MERGES = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n}: &a{n} {{<<: [*a{n - 1}, *a{n - 1}]}}\n" for n in range(1, 60)
)
DEVICES = ", ".join(f"d{n}: {{model: bar, address: 1}}" for n in range(256))

OUTSIZED = {
    "large.yaml": ("#" * (1 << 20) + "\n", "larger than the limit of 1 MiB"),
    "aliases.yaml": (ALIASES, "more than 100000 values"),
    "merges.yaml": (MERGES, "more than 100000 values"),
    "wide.yaml": ("x: [" + "1," * 400_000 + "]", "more than 100000 values"),
    "deep.yaml": ("x: " + "[" * 1_000_000, "nested more than 16 deep"),
    "text.yaml": ("data_dir: " + "x" * 1_000_000, "up to 1000 characters"),
    "number.yaml": ("retention: {event_days: " + "9" * 1_000_000 + "}", "up to 1000 characters"),
    "keys.yaml": ("".join(f"key_{n}: 1\n" for n in range(5000)), "there are more problems"),
    "twice.yaml": ("a: 1\n" * 200_000, "there are more problems"),
    "devices.yaml": (f"lines: {{a: {{port: x, devices: {{{DEVICES}}}}}}}", "from 1 to 255 devices"),
    "large.csv": ("0,0\n" * 300_000, "larger than the limit of 1 MiB"),
    "rows.csv": ("".join(f"{n},1\n" for n in range(65_000)), "more than 10000 rows"),
    "cell.csv": ("0," + "1" * 1_000_000, "it is not CSV"),
    "columns.csv": ("1," * 500_000, "more than 100 columns"),
    "large.json": ('{"id": "' + "x" * 65_536 + '"}', "the limit is 65536"),
    "deep.json": ('{"a": ' + "[" * 30_000 + "]" * 30_000 + "}", "nested more than 8 deep"),
}


def test_every_outsized_input_is_refused_briefly_under_the_caps(tmp_path):
    for name, (content, _) in OUTSIZED.items():
        (tmp_path / name).write_text(content)
    paths = [*(tmp_path / name for name in OUTSIZED), "/dev/zero"]
    child = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, timeout=100)
    assert (child.returncode, child.stderr) == (0, b"")
    causes = [*(cause for _, cause in OUTSIZED.values()), "larger than the limit of 1 MiB"]
    for message, cause in zip(map(json.loads, child.stdout.splitlines()), causes, strict=True):
        assert cause in message
        assert len(message) < 20_000
