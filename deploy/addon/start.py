"""Starts the bridge as an add-on: start.py CONFIG_FOLDER DATA_FOLDER SUPERVISOR_URL."""

import json
import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path
from typing import Any

BRIDGE = (sys.executable, "-m", "bridge")
HEAD = """\
# Written by the add-on's scan. Restart the add-on after a change, or delete this to scan again.
mqtt:
  server: !env MQTT_SERVER  # these come from the Supervisor
{login}data_dir: {data}
"""


def broker(supervisor: str) -> dict[str, str]:
    """The Supervisor's broker, as variables for `!env`."""
    request = urllib.request.Request(
        f"{supervisor}/services/mqtt",
        headers={"Authorization": f"Bearer {os.environ.get('SUPERVISOR_TOKEN', '')}"},
    )
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(request, timeout=30) as response:
            service = json.load(response)["data"]
        scheme = "mqtts" if service.get("ssl") else "mqtt"
        server = f"{scheme}://{service['host']}:{service['port']}"
    except (OSError, ValueError, KeyError) as error:
        print(
            f"The Supervisor names no broker ({error}). Start the Mosquitto broker add-on,"
            " or name another broker in config.yaml.",
            file=sys.stderr,
        )
        return {}
    login = {f"MQTT_{key.upper()}": service.get(key) for key in ("username", "password")}
    return {"MQTT_SERVER": server} | {name: value for name, value in login.items() if value}


def scan(options: dict[str, Any]) -> str:
    """The `lines:` of a configuration."""
    if not options.get("port"):
        subprocess.run([*BRIDGE, "scan"], check=False)
        sys.exit("Set this add-on's `port` to a serial port or a gateway, and start it again.")
    command = [*BRIDGE, "scan", f"--addresses={options['addresses']}", "--", options["port"]]
    found = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if found.returncode:
        sys.exit(found.returncode)
    return found.stdout[found.stdout.index("\nlines:") + 1 :]


def main(folder: str, data: str, supervisor: str) -> None:
    path, variables = Path(folder, "config.yaml"), broker(supervisor)
    if not path.exists():
        lines = scan(json.loads(Path(data, "options.json").read_text("utf-8")))
        keys = [key for key in ("username", "password") if f"MQTT_{key.upper()}" in variables]
        login = "".join(
            f"  {key}: !env MQTT_{key.upper()}\n"
            for key in (keys if variables else ("username", "password"))
        )
        path.write_text(HEAD.format(login=login, data=json.dumps(data)) + lines, "utf-8")
        if re.search(r"^ +interlock:", lines, re.MULTILINE):
            print("Polling a loader sets its interlock. Choose it in config.yaml, and start again.")
            return
    os.execve(BRIDGE[0], [*BRIDGE, "run", str(path)], os.environ | variables)


if __name__ == "__main__":
    main(*sys.argv[1:])
