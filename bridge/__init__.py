"""RS-485 Bridge: five plant instruments in MQTT and Home Assistant."""

__version__ = "0.1.0"
