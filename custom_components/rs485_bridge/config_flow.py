"""Adds a bridge that announces itself, or one that is named by its base topic."""

from typing import Any, Final, override

import probatio
from homeassistant.components import mqtt
from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigFlow, ConfigFlowResult
from homeassistant.helpers.selector import TextSelector
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .bridge import probe
from .claim import release
from .const import CONF_BASE_TOPIC, DEFAULT_BASE_TOPIC, DOMAIN
from .contract import BRIDGE_ID, Info, MalformedError, OtherContractError, decode
from .naming import escape_markdown

PROBE_TIMEOUT: Final = 5
SCHEMA: Final = probatio.Schema({probatio.Required(CONF_BASE_TOPIC): TextSelector()})


def _title(base_topic: str) -> str:
    return "RS-485 Bridge" + ("" if base_topic == DEFAULT_BASE_TOPIC else f" ({base_topic})")


class BridgeConfigFlow(ConfigFlow, domain=DOMAIN):
    _base_topic: str
    _device_count: int

    @override
    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        self._base_topic = discovery_info.topic.removesuffix(f"/{BRIDGE_ID}/info")
        try:
            # Zigbee2MQTT has a topic of the same name.
            self._device_count = len(Info.parse(decode(discovery_info.payload)).devices)
        except OtherContractError:
            return self.async_abort(reason="other_contract")
        except MalformedError:
            return self.async_abort(reason="not_a_bridge")
        await self.async_set_unique_id(self._base_topic)
        self._abort_if_unique_id_configured()
        self.context["title_placeholders"] = {CONF_BASE_TOPIC: self._base_topic}
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is not None:
            return self._create(self._base_topic)
        self._set_confirm_only()
        return self.async_show_form(
            step_id="confirm",
            description_placeholders={
                CONF_BASE_TOPIC: escape_markdown(self._base_topic),
                "count": str(self._device_count),
            },
        )

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._ask("user", DEFAULT_BASE_TOPIC, user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        current = self._get_reconfigure_entry().data[CONF_BASE_TOPIC]
        return await self._ask("reconfigure", current, user_input)

    async def _ask(
        self, step: str, base_topic: str, user_input: dict[str, Any] | None
    ) -> ConfigFlowResult:
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="no_mqtt")
        errors = {}
        if user_input is not None:
            base_topic = user_input[CONF_BASE_TOPIC].strip().strip("/")
            self._async_abort_entries_match({CONF_BASE_TOPIC: base_topic})
            if not (problem := await self._problem(base_topic)):
                await self.async_set_unique_id(base_topic, raise_on_progress=False)
                if self.source == SOURCE_RECONFIGURE:
                    return await self._move(base_topic)
                return self._create(base_topic)
            errors[CONF_BASE_TOPIC] = problem
        schema = self.add_suggested_values_to_schema(SCHEMA, {CONF_BASE_TOPIC: base_topic})
        return self.async_show_form(step_id=step, data_schema=schema, errors=errors)

    async def _problem(self, base_topic: str) -> str | None:
        try:
            mqtt.valid_publish_topic(base_topic)
        except probatio.Invalid:
            return "invalid_topic"
        if not mqtt.is_connected(self.hass):
            return "broker_offline"
        try:
            await probe(self.hass, base_topic, PROBE_TIMEOUT)
        except OtherContractError:
            return "other_contract"
        except TimeoutError, MalformedError:
            return "no_bridge"
        return None

    def _create(self, base_topic: str) -> ConfigFlowResult:
        return self.async_create_entry(title=_title(base_topic), data={CONF_BASE_TOPIC: base_topic})

    async def _move(self, base_topic: str) -> ConfigFlowResult:
        entry = self._get_reconfigure_entry()
        old_topic = entry.data[CONF_BASE_TOPIC]
        renamed = entry.title != _title(old_topic)
        for offer in self._async_in_progress(match_context={"unique_id": base_topic}):
            self.hass.config_entries.flow.async_abort(offer["flow_id"])
        if base_topic != old_topic:
            # Unloaded first, or it would answer the release with a new claim.
            await self.hass.config_entries.async_unload(entry.entry_id)
            await release(self.hass, old_topic)
        return self.async_update_reload_and_abort(
            entry,
            unique_id=base_topic,
            title=entry.title if renamed else _title(base_topic),
            data_updates={CONF_BASE_TOPIC: base_topic},
        )
