"""The bridge's side of the MQTT contract."""
