from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)


async def test_diagnostics_show_the_values_but_no_secret(hass, hass_client, entry, bridge):
    bridge.send_state("bridge/line_yard", detail="socket://gateway.example:4001 refuses")
    bridge.send("tap/state", "?", retain=False)
    await bridge.settle()
    report = await get_diagnostics_for_config_entry(hass, hass_client, entry)

    (intake,) = (device for device in report["devices"] if device["id"] == "intake")
    assert intake["states"][0]["state"]["volume"] == 40482
    assert intake["described"]["identity"]["model"] == "БАР"
    assert (report["claim"], report["malformed_topics"]) == ("claimed", ["rs485/tap/state"])
    for secret in ("CPIN", "470011", "gateway.example"):
        assert secret not in str(report)
