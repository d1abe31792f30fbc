"""A serial port of this machine."""

import asyncio
import errno
import logging
import termios
from contextlib import suppress

import serial
from serial_asyncio import SerialTransport

from bridge.line.port import Listener, Port, Relay
from bridge.model import Framing, Parity

log = logging.getLogger(__name__)

PARITIES = {
    Parity.NONE: serial.PARITY_NONE,
    Parity.EVEN: serial.PARITY_EVEN,
    Parity.ODD: serial.PARITY_ODD,
    Parity.NINTH_BIT: serial.PARITY_MARK,
}
USB_LAG = 0.002  # an adapter can report a byte as sent while it still holds it


class _Serial(serial.Serial):
    """Closes at once and quietly, even when the adapter is gone."""

    def flush(self) -> None:
        with suppress(OSError, termios.error):
            self.reset_output_buffer()

    def close(self) -> None:
        with suppress(OSError):
            super().close()
        self.is_open = False


class LocalPort:
    """An opener, and the port that it opens. It outlives each opening, so it warns only once."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._has_parity = True

    async def __call__(self, listener: Listener) -> Port:
        try:
            device = _Serial(self._path, exclusive=True, timeout=0, write_timeout=0)
        except termios.error as error:
            raise OSError(*error.args) from error
        with suppress(OSError, ValueError, NotImplementedError):
            device.set_low_latency_mode(True)  # or an FTDI adapter holds replies for 16 ms
        self._device, self._relay = device, Relay(listener)
        self._transport = SerialTransport(asyncio.get_running_loop(), self._relay, device)
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        try:
            if self._device.baudrate != framing.baudrate:
                self._device.baudrate = framing.baudrate
            self._set_parity(PARITIES[framing.parity])
            if framing.parity is Parity.NINTH_BIT and self._has_parity:
                self._write(frame[:1])
                await asyncio.to_thread(termios.tcdrain, self._device.fileno())
                await asyncio.sleep(framing.seconds(1) + USB_LAG)
                self._set_parity(serial.PARITY_SPACE)
                frame = frame[1:]
            self._write(frame)
        except (termios.error, ValueError) as error:
            raise OSError(f"cannot use the port at {framing}: {error}") from error

    def close(self) -> None:
        self._relay.listener = None
        if not self._transport.is_closing():
            self._transport.abort()

    def _write(self, data: bytes) -> None:
        if self._device.write(data) != len(data):
            raise OSError("the port takes no more data")

    def _set_parity(self, parity: str) -> None:
        if not self._has_parity or self._device.parity == parity:
            return
        try:
            self._device.parity = parity
        except termios.error as error:
            if error.args[0] != errno.EINVAL:
                raise
            log.warning("%s has no parity, like any pseudo-terminal; going on without", self._path)
            self._has_parity = False
            self._device.parity = serial.PARITY_NONE
