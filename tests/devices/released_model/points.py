from dataclasses import replace

from bridge.devices.points import (
    EVENTS,
    READ_EVENTS,
    SENSOR_EVENTS,
    address,
    alarm,
    flag,
    reading,
    remembered,
    setting,
    whole,
)
from bridge.model import Command, Description, Identity, Part

ADDRESSES = range(1, 248)
OPTIONS = (replace(whole("scale", "Kilopascals to a count", 1, 10), default=1),)
POINTS = (
    setting(flag("backlight", "Backlight")),
    remembered(whole("limit", "Limit", 1, 1000), 500),
    address(ADDRESSES),
)
CHANNEL = (reading("pressure", "Pressure", "kPa", 0, "pressure"), alarm("high", "High"))


def describe(channels):
    parts = tuple(Part(f"channel_{n}", f"Channel {n}", CHANNEL) for n in range(1, channels + 1))
    commands = (Command("zero", "Zero"), READ_EVENTS)
    return Description(Identity("Acme", "Gauge"), POINTS, parts, commands, EVENTS + SENSOR_EVENTS)


EVERYTHING = describe(1)
