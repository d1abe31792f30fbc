"""Small descriptions and states, written from docs/topics.md."""

import re
from copy import deepcopy

EVENTS = ["online", "offline", "command", "alarm_on", "alarm_off"]
CELSIUS = {"unit": "°C", "device_class": "temperature", "state_class": "measurement"}
MILLIMETRES = {"unit": "mm", "device_class": "distance"}
SETTING = {"category": "config", "writable": True, "access": "control"}
RISKY = SETTING | {"risky": True}


def point(key, kind="number", platform="sensor", **members):
    index = re.search(r"_(\d+)", key)
    return {
        "key": key,
        "name": key.replace("_", " ").capitalize(),
        "label": re.sub(r"_\d+", "_n", key),
        "type": kind,
        **({"index": int(index[1])} if index else {}),
        **({"platform": platform} if platform else {}),
        **members,
    }


def alarm(key):
    return point(key, "boolean", "binary_sensor", device_class="problem", alarm=True)


def command(key, access="control", **members):
    return {"key": key, "name": key.capitalize(), "access": access, "arguments": [], **members}


def tank(n, name):
    return {
        "id": f"tank_{n}",
        "name": name,
        "label": "tank_n",
        "index": n,
        "own_device": True,
        "points": [
            point("level", **MILLIMETRES, state_class="measurement", precision=0),
            point("status", "enum", options=["ok", "off", "no_data", "error"]),
            alarm("alarm_1"),
            point("setpoint_1", "integer", "number", **SETTING, **MILLIMETRES, min=0, max=9000),
            point("setpoint_1_enabled", "boolean", "switch", **SETTING),
            point(
                "setpoint_1_direction", "enum", "select", **SETTING, options=["falling", "rising"]
            ),
            point("setpoint_1_differential", "integer", "number", **SETTING, enabled=False),
            point("name", "text", "text", **SETTING, min=0, max=6),
        ],
    }


def cable(n):
    return {
        "id": f"cable_{n}",
        "name": f"Cable {n}",
        "label": "cable_n",
        "index": n,
        "points": [
            point("maximum", **CELSIUS),
            *(point(f"temperature_{k}", **CELSIUS, enabled=False) for k in (1, 2)),
            *(point(f"rise_{k}", platform=None) for k in (1, 2)),
        ],
    }


READ_EVENTS = command("read_events", "read", local=True)
LOADER = {
    "name": "Loader",
    "model": "buz",
    "points": [
        point("activity", "enum", options=["idle", "loading"]),
        point("speed_1", "integer", "number", **SETTING, local=True, min=1, max=255),
        point("address", "integer", "number", **SETTING | {"access": "service"}, min=0, max=255),
        point("interlock", "boolean", "switch", **RISKY, lock=True, enabled=False),
        point("output_1", "boolean", "switch", **RISKY),
    ],
    "commands": [
        *(command(key, platform="button", motion=True) for key in ("load", "unload", "oscillate")),
        command("stop", platform="button", stop=True),
        command("accept_faults", platform="button", category="config", local=True, enabled=False),
        READ_EVENTS,
    ],
}
DEVICES = {
    "bridge": {
        "name": "RS-485 Bridge",
        "model": "bridge",
        "events": [],
        "parts": [
            {
                "id": "line_yard",
                "name": "Line yard",
                "label": "line_n",
                "index": "yard",
                "points": [
                    point("diagnosis", "enum", options=["ok", "silence", "port_missing"]),
                    point("detail", "text", None),
                ],
            }
        ],
    },
    "tanks": {
        "name": "Tank farm",
        "model": "buk01",
        "identity": {"manufacturer": "Контакт-1", "model": "БУК-01"},
        "parts": [tank(1, "ДТ-1"), tank(2, "Tank 2")],
    },
    "intake": {
        "name": "Intake",
        "model": "bar",
        "identity": {"manufacturer": "Водомер", "model": "БАР", "serial_number": "470011"},
        "points": [
            point("volume", unit="m³", device_class="water", state_class="total_increasing"),
            point("night_flow", unit="m³/h"),
            point("clock_drift", "integer", unit="s", category="diagnostic"),
            point("archive_progress", "integer"),
            point("hourly_from", "timestamp"),
            point("hourly_to", "timestamp"),
            point("modem_init", "text", category="config"),
            alarm("clock_alarm"),
            alarm("leak_alarm"),
        ],
        "commands": [
            command("sync_clock", platform="button", category="config"),
            command("read_archive", "read", local=True),
        ],
    },
    "loader": LOADER,
    "silo": {
        "name": "Silo",
        "model": "ukt12",
        "layout": {"sensor_spacing": 1.5, "first_sensor": "top"},
        "points": [
            *(point(key, **CELSIUS) for key in ("maximum", "rise")),
            *(point(f"{of}_{key}") for of in ("maximum", "rise") for key in ("cable", "sensor")),
            alarm("limit_alarm"),
            alarm("rise_alarm"),
        ],
        "parts": [cable(1), cable(3)],
    },
    "tap": {
        "name": "Tap",
        "model": "up8514",
        "events": [*EVENTS, "tap_changed"],
        "points": [
            point("position", "integer"),
            point("tap_changes_hour", "integer"),
            point("low_limit", "integer", "number", **SETTING, min=1, max=99),
            point("high_limit", "integer", "number", **SETTING, min=1, max=99),
            alarm("hunting_alarm"),
        ],
        "commands": [READ_EVENTS],
    },
}

TANK = {
    "level": 4200,
    "status": "ok",
    "alarm_1": False,
    "setpoint_1": 5000,
    "setpoint_1_enabled": True,
    "setpoint_1_direction": "rising",
    "setpoint_1_differential": 100,
    "name": "ДТ-1",
}
CABLE = {"maximum": 18.5, "temperature_1": 18.5, "temperature_2": None, "rise_1": 0.5}
STATES = {
    "bridge": {},
    "bridge/line_yard": {"diagnosis": "ok", "detail": ""},
    "tanks": {},
    "tanks/tank_1": TANK,
    "tanks/tank_2": TANK | {"level": 100},
    "intake": {
        "volume": 40482,
        "night_flow": 0.4,
        "clock_drift": 4,
        "modem_init": "AT+CPIN=1234",
        "clock_alarm": False,
        "leak_alarm": False,
    },
    "loader": {"activity": "idle", "speed_1": 64, "address": 3}
    | {"interlock": True, "output_1": False},
    "silo": {"maximum": 18.5, "maximum_cable": 3, "maximum_sensor": 1, "limit_alarm": False}
    | {"rise": 3.5, "rise_cable": 1, "rise_sensor": 2, "rise_alarm": False},
    "silo/cable_1": CABLE,
    "silo/cable_3": CABLE | {"temperature_2": 12.0},
    "tap": {"position": 7, "tap_changes_hour": 14, "low_limit": 2, "high_limit": 10}
    | {"hunting_alarm": False},
}


def fresh():
    return deepcopy(DEVICES), deepcopy(STATES)
