"""Tells whether a device of any protocol could take a frame for a write.

Modbus, Kontakt-1 and Elektropribor share a CRC, so a frame of one is intact in all three, and
only the place of the command differs. No device is trusted to check a frame's length.
"""

import re

from bridge.protocols import elektropribor, kontakt1
from bridge.protocols.request import crc16

MODBUS_WRITES = (5, 6, 8, 15, 16, 21, 22, 23)  # 8 can restart a device or silence it
SECOND_BYTES = (*MODBUS_WRITES, kontakt1.SET_ADDRESS, kontakt1.CONFIGURE)
THIRD_BYTES = (
    elektropribor.SET_ADDRESS,
    elektropribor.SET_BAUDRATE,
    elektropribor.BRIGHTNESS,
    elektropribor.NOTE,
    *elektropribor.CALIBRATION,
)
# The start of a БАР's write, or of anything but a question to a БУЗ. A later frame could end it.
OPENINGS = re.compile(rb"^\+[^\x00][A-Z]|[#%@][0-9A-Fa-f]{2}")


def could_write(frame: bytes) -> bool:
    crc = crc16(frame[:-2])
    if frame[-2:] in (crc, crc[::-1]) and (frame[1] in SECOND_BYTES or frame[2] in THIRD_BYTES):
        return True
    return OPENINGS.search(frame) is not None
