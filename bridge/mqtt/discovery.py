"""Home Assistant's device-based discovery, derived from a description."""

from bridge import __version__
from bridge.model import Json
from bridge.mqtt.description import present
from bridge.mqtt.topics import BRIDGE, LOCKS, Topics

ORIGIN = {"name": "RS-485 Bridge", "sw_version": __version__}
FINEST_STEP = 0.001  # Home Assistant refuses a number with a finer one
# An empty payload is ignored, so a late event fires nothing.
EVENT_TEMPLATE = (
    "{{ '' if value_json.late else dict(value_json, event_type=value_json.type) | to_json }}"
)


def configs(description: Json, topics: Topics) -> dict[str, Json]:
    """By uid, the configuration of a device and of each part that is a device of its own."""
    device, identity = description["id"], description["identity"]
    entities = _Entities(description, topics)
    main = entities.of(description, None) | entities.buttons() | entities.journal()
    facts = {
        "manufacturer": identity["manufacturer"],
        "model": identity["model"],
        "serial_number": identity.get("serial_number"),
        "sw_version": identity.get("firmware"),
        "hw_version": identity.get("hardware"),
        "via_device": None if device == BRIDGE else topics.uid(BRIDGE),
    }
    result = {description["uid"]: entities.config(description, facts, main)}
    for part in description["parts"]:
        if part["own_device"]:
            facts = {key: identity[key] for key in ("manufacturer", "model")}
            facts["via_device"] = description["uid"]
            result[part["uid"]] = entities.config(part, facts, entities.of(part, part["id"]))
        else:
            main |= entities.of(part, part["id"], prefix=part["name"])
    return result


class _Entities:
    def __init__(self, description: Json, topics: Topics) -> None:
        self._description, self._topics, self._device = description, topics, description["id"]
        self._bridge_alone = [{"topic": topics.of(BRIDGE, "availability")}]

    def config(self, owner: Json, facts: Json, components: Json) -> Json:
        topics = dict.fromkeys(
            self._topics.of(who, "availability") for who in (BRIDGE, self._device)
        )
        return {
            "device": present({"identifiers": [owner["uid"]], "name": owner["name"], **facts}),
            "origin": ORIGIN,
            "availability": [{"topic": topic} for topic in topics],
            "availability_mode": "all",
            "components": components,
        }

    def of(self, owner: Json, part: str | None, prefix: str = "") -> Json:
        components: Json = {}
        for point in owner["points"]:
            if "platform" in point:
                name = f"{prefix} {point['name']}" if prefix else point["name"]
                entity, options = point | {"name": name}, self._point(point, part)
                if point.get("lock"):
                    # It can be locked while its device is offline, and its state is then unknown.
                    options["availability"] = self._bridge_alone
                    options["state_topic"] = self._topics.of(self._device, "state", LOCKS)
                    components |= self._lock(owner, entity, options)
                components |= _component(owner, point["key"], entity, options)
        return components

    def buttons(self) -> Json:
        components: Json = {}
        # `entity_id: all` presses buttons in this order, so Stop has the last word.
        for command in sorted(self._description["commands"], key=lambda each: "stop" in each):
            if "platform" in command:
                options = {
                    "command_topic": self._topics.of(self._device, f"command/{command['key']}"),
                    "payload_press": "{}",
                    # A client resends QoS 1 after a reconnect, which may be minutes later.
                    "qos": 0 if command.get("motion") else 1,
                    "availability": self._bridge_alone if command.get("stop") else None,
                }
                components |= _component(
                    self._description, f"command-{command['key']}", command, options
                )
        return components

    def journal(self) -> Json:
        if not self._description["events"]:
            return {}
        options = {
            "state_topic": self._topics.of(self._device, "event"),
            "event_types": self._description["events"],
            "value_template": EVENT_TEMPLATE,
            "availability": self._bridge_alone,
        }
        entity = {"key": "events", "name": "Events", "platform": "event"}
        return _component(self._description, "events", entity, options)

    @staticmethod
    def _lock(owner: Json, switch: Json, options: Json) -> Json:
        shared = ("state_topic", "value_template", "availability", "command_topic")
        words = {"payload_lock": "True", "payload_unlock": "False"}
        words |= {"state_locked": "True", "state_unlocked": "False"}
        entity = switch | {"platform": "lock", "enabled": None}
        options = {key: options[key] for key in shared} | words
        return _component(owner, f"lock-{switch['key']}", entity, options)

    def _point(self, point: Json, part: str | None) -> Json:
        key, platform = point["key"], point["platform"]
        # The empty message that clears a state topic has no JSON.
        value = f"(value_json|d({{}})).get('{key}')" + (" or ''" if platform == "text" else "")
        options: Json = {
            "state_topic": self._topics.of(self._device, "state", part),
            "value_template": f"{{{{ {value} }}}}",
            "device_class": point.get("device_class"),
            "unit_of_measurement": point.get("unit"),
            "options": point.get("options"),
        }
        if point.get("writable"):
            options["command_topic"] = self._topics.of(self._device, f"set/{key}", part)
            options["availability"] = self._bridge_alone if point.get("local") else None
        else:
            options["expire_after"] = self._description["expire_after"]
        match platform:
            case "sensor":
                classes = {"enum": "enum", "timestamp": "timestamp"}
                options["device_class"] = classes.get(point["type"], options["device_class"])
                options["state_class"] = point.get("state_class")
                options["suggested_display_precision"] = point.get("precision")
            case "binary_sensor" | "switch":
                options |= {"payload_on": "True", "payload_off": "False"}
            case "number":
                options |= {"min": point["min"], "max": point["max"], "mode": "box"}
                # Home Assistant ignores a value out of range, and would go on showing the last.
                in_range = f"v is number and {point['min']} <= v <= {point['max']}"
                options["value_template"] = (
                    f"{{% set v = {value} %}}{{{{ v if {in_range} else none }}}}"
                )
                options["step"] = max(point["step"], FINEST_STEP) if "step" in point else None
            case "text":
                options["max"] = point["max"]
                options["command_template"] = "{{ {'value': value} | to_json }}"
        return options


def _component(owner: Json, suffix: str, entity: Json, options: Json) -> Json:
    platform, unique_id = entity["platform"], f"{owner['uid']}-{suffix}"
    common = {
        "platform": platform,
        "unique_id": unique_id,
        "default_entity_id": f"{platform}.{owner['slug']}_{entity['key']}",
        "name": entity["name"],
        "entity_category": entity.get("category"),
        "enabled_by_default": entity.get("enabled"),
    }
    # The platform is part of the key, as a change of `access` turns a sensor into a number.
    key = f"{platform}-{owner.get('original_id', owner['id'])}-{suffix}"
    return {key: present(common | options)}
