"""A real `hass` on loopback that asks nothing of the internet, and its two APIs."""

import asyncio
import json
import re
from itertools import count, product
from pathlib import Path
from typing import Any

import aiohttp

from tests.rig.processes import LOOPBACK, ROOT, Process, free_port, until

USERNAME, PASSWORD = "demo", "demo"

CONFIGURATION = """\
homeassistant:
  name: Plant
  time_zone: {timezone}
  language: {language}
  country: DE
  unit_system: metric
frontend:
config:
energy:
history:
logbook:
recorder:
  commit_interval: 1
automation: !include automations.yaml
"""

# Unless it finds an entry of its own, the Marketplace makes one and fetches its catalogue.
MARKETPLACE = {
    "entry_id": "marketplace",
    "domain": "marketplace",
    "title": "",
    "data": {},
    "source": "system",
    "version": 1,
    "disabled_by": "user",
}

BRANDS = ("_placeholder", "automation", "backup", "homeassistant", "marketplace", "mqtt")
IMAGES = [
    f"{theme}{kind}{size}.png"
    for theme, kind, size in product(("", "dark_"), ("icon", "logo"), ("", "@2x"))
]


class CallError(Exception):
    """Home Assistant answered a WebSocket command with an error."""

    def __init__(self, error: dict[str, Any]) -> None:
        super().__init__(error["message"])
        self.code = error["code"]
        self.translation_key = error.get("translation_key")


class HomeAssistant(Process):
    def __init__(
        self, folder: Path, *, port: int | None = None, timezone: str = "UTC", language: str = "en"
    ) -> None:
        self.port = port or free_port()
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.folder = folder / "homeassistant"
        self.language = language
        self.token = ""  # the owner's, and good for a month
        self._session: aiohttp.ClientSession | None = None
        self._socket: aiohttp.ClientWebSocketResponse | None = None
        self._lock = asyncio.Lock()
        self._ids = count(1)
        self._write_configuration(timezone)
        hass = ROOT / ".tools/homeassistant/bin/hass"
        super().__init__([hass, "--skip-pip", "-c", self.folder], folder / "homeassistant.log")

    def _write_configuration(self, timezone: str) -> None:
        (self.folder / ".storage").mkdir(parents=True)
        (self.folder / "custom_components").symlink_to(ROOT / "custom_components")
        (self.folder / "automations.yaml").write_text("[]\n")
        (self.folder / "configuration.yaml").write_text(
            CONFIGURATION.format(timezone=timezone, language=self.language)
        )
        # An address given in YAML is only tried out: five minutes later it binds every interface.
        stores = {
            "http": {"server_host": [LOOPBACK], "server_port": self.port},
            "core.network": {"configured_adapters": ["lo"]},
            "core.config_entries": {"entries": [MARKETPLACE]},
            "onboarding": {"done": ["core_config", "analytics", "integration"]},
        }
        for key, data in stores.items():
            store = {"version": 4 if key == "onboarding" else 1, "key": key, "data": data}
            (self.folder / ".storage" / key).write_text(json.dumps(store))
        # An empty file in this cache says that a logo does not exist, so it is not downloaded.
        for brand, image in product(BRANDS, IMAGES):
            cached = self.folder / ".cache/brands/integrations" / brand / image
            cached.parent.mkdir(parents=True, exist_ok=True)
            cached.touch()

    async def start(self) -> None:
        """Returns once it has started in full. The first start creates the owner."""
        self.spawn()
        await self.until_listening(self.port)
        self._session = aiohttp.ClientSession(self.url, timeout=aiohttp.ClientTimeout(total=120))
        if not self.token:
            await self._onboard()

        async def running() -> bool:
            self.require_running()
            async with self.request("GET", "/api/config") as response:
                return response.ok and (await response.json())["state"] == "RUNNING"

        await until(running, "Home Assistant to start", timeout=180)

    async def stop(self, *, kill: bool = False) -> None:
        session, self._session, self._socket = self._session, None, None
        if session:
            await session.close()
        await super().stop(kill=kill)

    async def _onboard(self) -> None:
        async def ready() -> bool:
            self.require_running()
            async with self.request("GET", "/api/onboarding") as response:
                return response.ok

        await until(ready, "the onboarding", timeout=180)
        client = {"client_id": f"{self.url}/"}
        owner = {"name": "Operator", "username": USERNAME, "password": PASSWORD}
        answer = await self.rest(
            "POST", "/api/onboarding/users", client | owner | {"language": self.language}
        )
        grant = client | {"grant_type": "authorization_code", "code": answer["auth_code"]}
        async with self.request("POST", "/auth/token", data=grant) as response:
            self.token = (await response.json())["access_token"]
        self.token = await self.ws("auth/long_lived_access_token", client_name="test", lifespan=30)

    def request(self, method: str, path: str, **options: Any) -> Any:
        assert self._session, "Home Assistant is not running"
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        return self._session.request(method, path, headers=headers, **options)

    async def rest(self, method: str, path: str, body: Any = None) -> Any:
        async with self.request(method, path, json=body) as response:
            assert response.ok, f"{method} {path}: {response.status} {await response.text()}"
            return await response.json()

    async def ws(self, command: str, /, **members: Any) -> Any:
        """The result of one WebSocket command. Raises CallError."""
        assert self._session, "Home Assistant is not running"
        async with self._lock, asyncio.timeout(120):
            if self._socket is None or self._socket.closed:
                self._socket = await self._session.ws_connect("/api/websocket", max_msg_size=0)
                await self._socket.receive_json()
                await self._socket.send_json({"type": "auth", "access_token": self.token})
                assert (await self._socket.receive_json())["type"] == "auth_ok"
            number = next(self._ids)
            await self._socket.send_json({"id": number, "type": command, **members})
            answer = await self._socket.receive_json()
            while (answer["id"], answer["type"]) != (number, "result"):
                answer = await self._socket.receive_json()
        if not answer["success"]:
            raise CallError(answer["error"])
        return answer["result"]

    async def call(self, action: str, /, *, response: bool = False, **data: Any) -> Any:
        domain, service = action.split(".")
        result = await self.ws(
            "call_service",
            domain=domain,
            service=service,
            service_data=data,
            return_response=response,
        )
        return result.get("response")

    async def states(self) -> dict[str, dict[str, Any]]:
        return {state["entity_id"]: state for state in await self.ws("get_states")}

    async def state(self, entity_id: str) -> str | None:
        async with self.request("GET", f"/api/states/{entity_id}") as response:
            return (await response.json())["state"] if response.ok else None

    async def until_state(self, entity_id: str, expected: str | float | None) -> None:
        """A number is compared as a number, and None waits for the entity to go."""

        async def reached() -> bool:
            state = await self.state(entity_id)
            numeric = isinstance(expected, int | float) and re.fullmatch(r"-?[\d.]+", state or "")
            assert (float(state) if numeric else state) == expected, f"It is {state}."
            return True

        await until(reached, f"{entity_id} to be {expected}")

    async def entities(self) -> dict[str, dict[str, Any]]:
        return {entry["entity_id"]: entry for entry in await self.ws("config/entity_registry/list")}

    async def devices(self) -> dict[str, dict[str, Any]]:
        return {entry["id"]: entry for entry in await self.ws("config/device_registry/list")}

    async def device_id(self, entity_id: str) -> str:
        return (await self.ws("config/entity_registry/get", entity_id=entity_id))["device_id"]

    async def add_entry(self, domain: str, answers: dict[str, Any]) -> str:
        """Goes through a config flow of one form, and returns the new entry's id."""
        flow = await self.rest("POST", "/api/config/config_entries/flow", {"handler": domain})
        return await self.finish_flow(flow["flow_id"], answers)

    async def finish_flow(self, flow_id: str, answers: dict[str, Any]) -> str:
        done = await self.rest("POST", f"/api/config/config_entries/flow/{flow_id}", answers)
        assert done["type"] == "create_entry", done
        return done["result"]["entry_id"]

    @property
    def browser_tokens(self) -> str:
        """What `localStorage.hassTokens` holds in a browser that is logged in as the owner."""
        return json.dumps(
            {
                "access_token": self.token,
                "token_type": "Bearer",
                "refresh_token": "",
                "expires_in": 10**9,
                "expires": 10**13,
                "hassUrl": self.url,
                "clientId": f"{self.url}/",
            }
        )

    @property
    def complaints(self) -> list[str]:
        """The log's warnings and errors, less those that any such installation has."""
        usual = (
            "We found a custom integration",
            "Skipping pip installation",
            "[aiohttp_fast_zlib]",
            "[haffmpeg.",
            "libturbojpeg",
        )
        lines = re.findall(r"^.* (?:WARNING|ERROR|CRITICAL) \(.*$", self.log, re.MULTILINE)
        return [line for line in lines if not any(text in line for text in usual)]
