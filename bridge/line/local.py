"""A serial port of this machine. What differs between systems is in their own `SerialDevice`."""

import asyncio
import logging
import sys
import time
from contextlib import suppress

import serial

from bridge.line.port import PLAIN, Batching, Direction, Listener, Port, PortOptions, Relay
from bridge.model import Framing, Parity

if sys.platform == "win32":
    from bridge.line.local_windows import SerialDevice
else:
    from bridge.line.local_posix import SerialDevice

log = logging.getLogger(__name__)

PARITIES = {
    Parity.NONE: serial.PARITY_NONE,
    Parity.EVEN: serial.PARITY_EVEN,
    Parity.ODD: serial.PARITY_ODD,
    Parity.NINTH_BIT: serial.PARITY_MARK,
}
USB_LAG = 0.002  # an adapter can report a byte as sent while it still holds it
DRAIN_LIMIT = 1.0


class LocalPort(Batching):
    """An opener, and the port that it opens. It outlives each opening, so it warns only once."""

    def __init__(self, path: str, options: PortOptions = PLAIN) -> None:
        self.lacking: set[Parity] = set()  # what the port has turned out not to have
        self._path, self._options = path, options
        self._sending_level = options.direction is not Direction.RTS_INVERTED  # of RTS
        self._warned: set[str] = set()
        self._resumption: asyncio.TimerHandle | None = None

    async def __call__(self, listener: Listener) -> Port:
        listen = self._options.listen
        # An adapter that switches by itself may draw its power from RTS, so that stays on.
        rts_is_free = self._options.direction is Direction.AUTO and not listen
        self._device = await SerialDevice.opened(
            self._path, rts=rts_is_free or not self._sending_level, read_only=bool(listen)
        )
        self.lacking.clear()  # another adapter may have been plugged in
        self._framing: Framing | None = None
        try:
            self._switches_rts = self._choose_switching()
            if listen:
                self._set_framing(listen)
        except OSError:
            self._device.close()
            raise
        self._relay = Relay(listener)
        self._device.deliver_to(self._relay)
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        if self._options.listen:
            raise OSError(f"{self._path} is open for listening only")
        marked = framing.parity is Parity.NINTH_BIT
        if marked or framing != self._framing:
            self._set_framing(framing)
        if self._switches_rts:
            self._device.rts = self._sending_level
        try:
            if marked and Parity.NINTH_BIT not in self.lacking:
                self._device.put(frame[:1])
                async with asyncio.timeout(DRAIN_LIMIT):
                    await asyncio.to_thread(self._device.drain)
                await asyncio.sleep(framing.seconds(1) + USB_LAG)
                self._device.take_parity(serial.PARITY_SPACE)
                frame = frame[1:]
            self._device.put(frame)
            if self._switches_rts:
                await self._finish(framing.seconds(len(frame) + 1))
        except BaseException:
            if self._switches_rts:
                self._release_wire(self._device)
            raise

    def hold(self, size: int, earliest: float) -> None:
        # A terminal's own threshold is set together with its framing, which some adapters then
        # load anew, in the middle of the reply. So this goes by the clock.
        self._device.pause_reading()
        self._resumption = asyncio.get_running_loop().call_at(earliest, self.release)

    def release(self) -> None:
        if self._resumption:
            self._resumption.cancel()
            self._resumption = None
            self._device.resume_reading()

    def close(self) -> None:
        self.release()
        self._relay.listener = None
        if self._switches_rts:
            self._release_wire(self._device)
        self._device.abort()

    def _choose_switching(self) -> bool:
        """Whether the bridge has to switch RTS itself, around each frame."""
        if self._options.direction is Direction.AUTO:
            return False
        if self._device.take_rs485_mode(self._sending_level):
            return False
        if not self._device.take_rts(not self._sending_level):
            self._warn("RTS for `direction`")
            return False
        log.debug("%s has no RS-485 mode, so the bridge switches RTS itself", self._path)
        return True

    async def _finish(self, seconds: float) -> None:
        """Release the wire after the last byte; on a thread, as a busy loop would be late."""
        device, sent = self._device, time.perf_counter() + seconds

        def wait() -> None:
            # Draining alone returns early on some adapters, and a whole tick late on a busy UART.
            time.sleep(max(0.0, sent - time.perf_counter()))
            device.drain()
            self._release_wire(device)

        async with asyncio.timeout(seconds + DRAIN_LIMIT):
            await asyncio.to_thread(wait)

    def _release_wire(self, device: SerialDevice) -> None:
        with suppress(OSError):
            device.rts = not self._sending_level

    def _set_framing(self, framing: Framing) -> None:
        """A port that lacks the parity is left with none."""
        parity, self._framing = framing.parity, None
        try:
            self._device.set_timing(framing.baudrate, framing.stopbits)
            if parity in self.lacking or not self._device.take_parity(PARITIES[parity]):
                self._device.take_parity(serial.PARITY_NONE)
                self.lacking.add(parity)
                self._warn("mark parity for Kontakt-1" if parity is Parity.NINTH_BIT else "parity")
        except (OSError, ValueError) as error:
            raise OSError(f"cannot use the port at {framing}: {error}") from error
        self._framing = framing

    def _warn(self, feature: str) -> None:
        # A port without parity has no mark parity either, which is no news.
        if feature in self._warned or (feature.startswith("mark") and "parity" in self._warned):
            return
        self._warned.add(feature)
        if self._device.is_virtual:
            log.warning(
                "%s has no %s, like a pseudo-terminal; going on without", self._path, feature
            )
        else:
            log.warning(
                "%s has no %s; going on without, but devices that need it will not answer."
                " Use another adapter, such as one with an FTDI or CP2102 chip",
                self._path,
                feature,
            )
