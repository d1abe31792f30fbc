"""A bridge that says what a test tells it to, through a real broker."""

import json
from uuid import uuid4

import paho.mqtt.client as paho
from homeassistant.components import mqtt
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from tests.homeassistant.harness import until
from tests.homeassistant.unit import plant


class ScriptedBridge:
    """`answer` maps a request's path and members to its result, or to None for no result."""

    def __init__(self, hass, port, base="rs485"):
        self.hass, self.port, self.base = hass, port, base
        self.devices, self.states = plant.fresh()
        self.requests = []  # the path and the members of each, without its id
        self.messages = []  # each set and command, as it came
        self.claims = []
        self.configs = {}  # the last payload on each discovery topic
        self.answer = lambda path, members: {"ok": True}
        self._subscribed = False
        self._client = paho.Client(paho.CallbackAPIVersion.VERSION2, protocol=paho.MQTTv5)
        self._client.on_message = lambda _, __, m: hass.loop.call_soon_threadsafe(self._hear, m)
        self._client.on_subscribe = lambda *_: setattr(self, "_subscribed", True)

    async def connect(self):
        self._client.connect("127.0.0.1", self.port)
        as_sent = paho.SubscribeOptions(qos=1, noLocal=True, retainAsPublished=True)
        topics = (f"{self.base}/#", "homeassistant/device/#", "ping")
        self._client.subscribe([(topic, as_sent) for topic in topics])
        self._client.loop_start()
        await until(lambda: self._subscribed, "the subscription")

    def disconnect(self):
        self._client.disconnect()
        self._client.loop_stop()

    def _hear(self, message):
        path = message.topic.removeprefix(f"{self.base}/")
        if message.topic == "ping":
            self._client.publish("pong", message.payload)
        elif message.topic.startswith("homeassistant/"):
            self.configs[message.topic] = message.payload
        elif path == "bridge/claim":
            self.claims.append(json.loads(message.payload)["state"])
        elif "/set/" in path or "/command/" in path:
            members = json.loads(message.payload)
            request = members.pop("id")
            self.messages.append(message)
            self.requests.append((path, members))
            if result := self.answer(path, members):
                self.send(f"{path.split('/')[0]}/result", {"id": request, **result}, retain=False)

    async def settle(self):
        """Returns when each side has dealt with all that the other has sent so far."""
        await self.hass.async_block_till_done()
        token, echoes = uuid4().hex, []
        listen = callback(lambda message: echoes.append(message.payload))
        unsubscribe = await mqtt.async_subscribe(self.hass, "pong", listen)

        async def echoed():
            await mqtt.async_publish(self.hass, "ping", token)
            return token in echoes

        await until(echoed)
        unsubscribe()
        await self.hass.async_block_till_done()

    def send(self, path, payload, retain=True):
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        self._client.publish(f"{self.base}/{path}", payload, retain=retain)

    def uid(self, path):
        return f"{self.base}_{path}_0a1b".replace("/", "_")

    def names(self, path):
        slug = path if self.base == "rs485" else f"{self.base}_{path}"
        return {"uid": self.uid(path), "slug": slug.replace("/", "_")}

    def send_info(self, **changes):
        devices = [
            {"id": id_, "uid": self.uid(id_), "model": device["model"], "name": device["name"]}
            for id_, device in self.devices.items()
            if id_ != "bridge"
        ]
        info = {"contract": 1, "version": "0.1.0", "base_topic": self.base, "discovery": "auto"}
        self.send("bridge/info", info | {"devices": devices} | changes)

    def description(self, id_):
        device = self.devices[id_]
        parts = [part | self.names(f"{id_}/{part['id']}") for part in device.get("parts", ())]
        usual = {"id": id_, "expire_after": 180, "events": plant.EVENTS, "points": []}
        return usual | device | self.names(id_) | {"parts": parts}

    def describe(self, id_):
        self.send(f"{id_}/description", self.description(id_))

    def send_state(self, path, **changes):
        self.states[path] = self.states.get(path, {}) | changes
        self.send(f"{path}/state", {"time": dt_util.utcnow().isoformat()} | self.states[path])

    def send_event(self, id_, kind, late=False, **members):
        event = {"seq": 1, "time": dt_util.utcnow().isoformat(), "type": kind, "part": None}
        self.send(f"{id_}/event", event | {"late": late} | members, retain=False)

    def announce(self, **info):
        self.send_info(**info)
        for id_ in self.devices:
            self.describe(id_)
            self.send(f"{id_}/availability", "online")
        for path in self.states:
            self.send_state(path)

    def send_discovery(self):
        """The tank farm's sensors and numbers, as MQTT discovery would offer them."""
        farm = self.description("tanks")
        hub = self.description("bridge")
        line = hub["parts"][0]
        self._config(hub, None, "bridge/line_yard", line, line["points"][:1])
        self._config(farm, hub, "tanks", farm, [], events=True)
        for part in farm["parts"]:
            points = [p for p in part["points"] if p["platform"] in ("sensor", "number")]
            self._config(part, farm, f"tanks/{part['id']}", part, points)

    def _config(self, device, parent, path, owner, points, events=False):
        components = {
            point["key"]: {
                "platform": point["platform"],
                "name": point["name"],
                "unique_id": f"{owner['uid']}-{point['key']}",
                "default_entity_id": f"{point['platform']}.{owner['slug']}_{point['key']}",
                "enabled_by_default": point.get("enabled", True),
                "state_topic": f"{self.base}/{path}/state",
                "value_template": f"{{{{ value_json.{point['key']} }}}}",
            }
            | ({"command_topic": "unused", "max": 9000} if point["platform"] == "number" else {})
            for point in points
        }
        if events:
            components["events"] = {
                "platform": "event",
                "unique_id": f"{owner['uid']}-events",
                "default_entity_id": f"event.{owner['slug']}_events",
                "state_topic": "unused",
                "event_types": plant.EVENTS,
            }
        config = {
            "device": {"identifiers": [device["uid"]], "name": device["name"]}
            | ({"via_device": parent["uid"]} if parent else {}),
            "origin": {"name": "RS-485 Bridge"},
            "components": components,
        }
        topic = f"homeassistant/device/{device['uid']}/config"
        self._client.publish(topic, json.dumps(config), retain=True)
