"""A serial port of this machine."""

import asyncio
import errno
import logging
import os
import termios
from contextlib import suppress

import serial
from serial_asyncio import SerialTransport

from bridge.line.port import PLAIN, Listener, Port, PortOptions, Relay
from bridge.model import Framing, Parity

log = logging.getLogger(__name__)

PARITIES = {
    Parity.NONE: serial.PARITY_NONE,
    Parity.EVEN: serial.PARITY_EVEN,
    Parity.ODD: serial.PARITY_ODD,
    Parity.NINTH_BIT: serial.PARITY_MARK,
}
USB_LAG = 0.002  # an adapter can report a byte as sent while it still holds it
DRAIN_LIMIT = 1.0
CMSPAR = 0o10000000000  # Linux's flag for mark and space parity


class _Serial(serial.Serial):
    """Closes at once and quietly, even when the adapter is gone."""

    def flush(self) -> None:
        with suppress(OSError, termios.error):
            self.reset_output_buffer()

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            # pyserial's own would leave its four pipes open if closing the port raised.
            for name in ("fd", *(f"pipe_abort_{a}_{b}" for a in ("read", "write") for b in "rw")):
                with suppress(OSError):
                    os.close(getattr(self, name))
                setattr(self, name, None)


class LocalPort:
    """An opener, and the port that it opens. It outlives each opening, so it warns only once."""

    def __init__(self, path: str, options: PortOptions = PLAIN) -> None:
        self._path, self._options = path, options
        self._warned = False

    async def __call__(self, listener: Listener) -> Port:
        try:
            device = _Serial(self._path, exclusive=True, timeout=0, write_timeout=0)
        except termios.error as error:
            raise OSError(*error.args) from error
        with suppress(OSError, ValueError, NotImplementedError):
            device.set_low_latency_mode(True)  # or an FTDI adapter holds replies for 16 ms
        self._refused: set[str] = set()  # parities; another adapter may have been plugged in
        self._device, self._relay = device, Relay(listener)
        self._transport = SerialTransport(asyncio.get_running_loop(), self._relay, device)
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        try:
            if self._device.baudrate != framing.baudrate:
                self._device.baudrate = framing.baudrate
            if self._set_parity(PARITIES[framing.parity]) and framing.parity is Parity.NINTH_BIT:
                self._write(frame[:1])
                async with asyncio.timeout(DRAIN_LIMIT):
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
        if os.write(self._device.fileno(), data) != len(data):
            raise OSError("the port takes no more data")

    def _set_parity(self, parity: str) -> bool:
        """False if the port lacks this parity, and so is left with none."""
        if parity not in self._refused:
            if self._device.parity == parity or self._takes(parity):
                return True
            self._refused.add(parity)
            if not self._warned:
                self._warned = True
                lack = "mark parity for Kontakt-1" if parity == serial.PARITY_MARK else "parity"
                log.warning(
                    "%s has no %s, like a pseudo-terminal; going on without", self._path, lack
                )
        if self._device.parity != serial.PARITY_NONE:
            self._device.parity = serial.PARITY_NONE
        return False

    def _takes(self, parity: str) -> bool:
        try:
            self._device.parity = parity
        except termios.error as error:
            if error.args[0] != errno.EINVAL:
                raise
            return False
        # Some drivers drop what they cannot do without a word.
        sticky = parity in (serial.PARITY_MARK, serial.PARITY_SPACE)
        wanted = (parity != serial.PARITY_NONE) * termios.PARENB | sticky * CMSPAR
        flags: int = termios.tcgetattr(self._device.fileno())[2]
        return flags & wanted == wanted
