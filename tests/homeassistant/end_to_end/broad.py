"""Home Assistant's everyday actions on many entities at once."""

from itertools import product

LOCK, SWITCH = "lock.loader_interlock", "switch.loader_interlock"
OUTPUT = "switch.loader_output_1"
IN_USE = "switch.tanks_tank_1_setpoint_1_enabled"
STOP, INTERLOCK = "loader/command/stop", "loader/set/interlock"
EXPECTED_COMPLAINTS = (
    "does not obey",
    "are missing or not currently available",
    "Unable to find entity",
    "does not support entities lock.",
)


async def put_in_the_hall(hass):
    await hass.ws("config/floor_registry/create", name="Ground")
    await hass.ws("config/area_registry/create", name="Hall", floor_id="ground")
    for device_id in await hass.devices():
        await hass.ws("config/device_registry/update", device_id=device_id, area_id="hall")


async def registered(site):
    entities = await site.hass.entities()
    keys = ("id", "device_id", "name", "disabled_by")
    return {entity_id: [entry[key] for key in keys] for entity_id, entry in entities.items()}


async def check_that_areas_floors_and_devices_reach_stop_alone(site):
    hass = site.hass
    loader = await hass.device_id(LOCK)
    for target in ({"area_id": "hall"}, {"floor_id": "ground"}, {"device_id": loader}):
        async with site.orders() as sent:
            for action in ("homeassistant.turn_on", "homeassistant.turn_off", "lock.unlock"):
                await hass.call(action, **target)
            await hass.call("number.set_value", **target, value=1)
            await hass.call("button.press", **target)
        assert sent == [STOP]


async def sent_by_assist(site):
    """By sentences, and by the intents that a language model uses for a whole area."""
    async with site.orders() as sent:
        for sentence in (
            "unlock loader Interlock",
            "turn off loader Interlock",
            "turn on meter Pump",
        ):
            await site.hass.ws("conversation/process", text=sentence)
        for name, place in product(
            ("HassTurnOn", "HassTurnOff"), ({"area": "Hall"}, {"floor": "Ground"})
        ):
            data = place | {"domain": ["switch", "lock", "button"]}
            intent = {"name": name, "data": data, "assistant": "conversation"}
            await site.hass.rest("POST", "/api/intent/handle", intent)
    return sent


async def sent_by_all_and_a_scene(site, scene):
    async with site.orders() as sent:
        for action in ("switch.turn_on", "switch.turn_off", "lock.unlock", "button.press"):
            await site.hass.call(action, entity_id="all")
        await site.hass.call("scene.apply", entities={LOCK: "unlocked", OUTPUT: "on"} | scene)
    return sent


def unexpected_complaints(site, *expected):
    meant = (*EXPECTED_COMPLAINTS, *expected)
    return [line for line in site.hass.complaints if not any(text in line for text in meant)]
