import json

import pytest

from tests.homeassistant.unit.helpers import complaints, until_state

TOPICS = (
    "bridge/info",
    "bridge/availability",
    "bridge/claim",
    "bridge/description",
    "bridge/state",
    "tap/availability",
    "tap/description",
    "tap/state",
    "tap/result",
    "tap/event",
    "tanks/tank_1/state",
)
RUBBISH = {
    "not UTF-8": b"\xff\xfe\x00",
    "not JSON": b"{",
    "not an object": b"[1]",
    "empty object": b"{}",
    "deep": b'{"a":' * 5000 + b"1" + b"}" * 5000,
    "oversized": json.dumps({"time": "2026-01-01T00:00:00Z", "a": "x" * 2**21}),
}


@pytest.mark.parametrize("payload", RUBBISH.values(), ids=RUBBISH)
async def test_rubbish_on_any_topic_is_logged_once_and_changes_nothing(
    hass, entry, bridge, caplog, payload
):
    before = hass.states.async_all()
    for topic in TOPICS * 2:
        bridge.send(topic, payload, retain=False)
    await bridge.settle()

    # MQTT itself listens to `+/bridge/info` for us, and reports what it cannot decode.
    ours = [line for line in complaints(caplog) if not line.startswith("Can't decode")]
    assert [line.split(":")[0] for line in ours] == [
        f"Malformed message on rs485/{topic}" for topic in TOPICS
    ]
    assert hass.states.async_all() == before
    bridge.send_state("tap", position=8)
    await until_state(hass, "sensor.tap_position", "8")


async def test_a_value_of_the_wrong_kind_is_unknown_and_the_others_update(
    hass, entry, bridge, caplog
):
    bridge.send_state("tanks/tank_1", level="high", status=["ok"], alarm_1=1, setpoint_1=5)
    bridge.send_state("tanks/tank_1", name="longer than six")
    bridge.send_state("intake", hourly_to="yesterday", modem_init="x" * 999)
    await bridge.settle()

    for unknown in ("sensor.%slevel", "sensor.%sstatus", "binary_sensor.%salarm_1", "text.%sname"):
        assert hass.states.get(unknown % "tanks_tank_1_").state == "unknown"
    assert hass.states.get("number.tanks_tank_1_setpoint_1").state == "5"
    assert hass.states.get("sensor.intake_modem_init").state == "x" * 255
    assert len(complaints(caplog)) == 2


async def test_no_member_of_a_description_can_break_the_integration(hass, entry, bridge, caplog):
    sound = bridge.description("tanks")
    part = sound["parts"][0]
    for wrong in (None, [[]], -1, "a/#"):
        for key in sound:
            bridge.send("tanks/description", sound | {key: wrong})
        for key in part:
            bridge.send("tanks/description", sound | {"parts": [part | {key: wrong}]})
        for key in part["points"][3]:
            broken = part | {"points": [part["points"][3] | {key: wrong}]}
            bridge.send("tanks/description", sound | {"parts": [broken]})
    bridge.send("tanks/description", sound | {"parts": [part, part]})
    bridge.announce()
    await bridge.settle()

    await until_state(hass, "sensor.tanks_tank_1_level", "4200")
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []


async def test_states_of_parts_that_do_not_exist_take_bounded_memory(hass, entry, bridge):
    for n in range(600):
        bridge.send(f"tap/part_{n}/state", {"time": "2026-01-01T00:00:00Z"}, retain=False)
    await bridge.settle()
    assert len(entry.runtime_data.devices["tap"].readings) == 256
    assert len(entry.runtime_data.malformed) == 200
