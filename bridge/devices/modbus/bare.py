"""What `model: modbus` has before any entry is described."""

from dataclasses import replace

from bridge.devices.points import EVENTS, READ_EVENTS, SENSOR_EVENTS, whole
from bridge.model import Description, Identity
from bridge.protocols.modbus import LARGEST_READ

OPTIONS = (
    replace(
        whole("largest_read", "Most registers in one read", 1, LARGEST_READ), default=LARGEST_READ
    ),
    whole("largest_gap", "Most unused addresses that a read may span", 0, LARGEST_READ),
    replace(
        whole("message_wait_milliseconds", "Pause before each next request", 0, 5000), default=0
    ),
)

BARE = Description(
    Identity("Modbus", "Modbus device"), commands=(READ_EVENTS,), events=(*EVENTS, *SENSOR_EVENTS)
)
