"""A COM port. Windows gives a port to one program at a time, and the loop cannot wait on one."""

import asyncio
import errno
import threading
import time
from contextlib import suppress
from typing import Self

import serial

from bridge.line.local_holders import BUSY

CANCELS, CANCEL_STEP = 50, 0.01  # of a read, when the port is closed
DRAIN_STEP = 0.001


class SerialDevice(serial.Serial):
    """Each `take_` method says whether the port has the feature."""

    is_virtual = False

    @classmethod
    async def opened(cls, path: str, rts: bool, read_only: bool) -> Self:
        """pyserial cannot open a COM port for reading alone, whatever `read_only` says."""
        device = cls(timeout=None, write_timeout=0)
        device.port, device.rts = path, rts
        try:
            device.open()
        except serial.SerialException as error:
            # pyserial keeps only the text of the system's error.
            if "FileNotFoundError" in str(error):
                raise OSError(errno.ENOENT, "there is no such port") from None
            if "PermissionError" in str(error):
                raise OSError(errno.EBUSY, BUSY) from None
            raise
        return device

    def deliver_to(self, protocol: asyncio.Protocol) -> None:
        self._wanted = True
        self._reader = threading.Thread(
            target=self._read_on, args=(asyncio.get_running_loop(), protocol), daemon=True
        )
        self._reader.start()

    def pause_reading(self) -> None:
        """Its thread goes on reading, which only costs some wake-ups."""

    def resume_reading(self) -> None:
        """See `pause_reading`."""

    def set_timing(self, baudrate: int, stopbits: int) -> None:
        if self.baudrate != baudrate:
            self.baudrate = baudrate
        if self.stopbits != stopbits:
            self.stopbits = stopbits

    def take_parity(self, parity: str) -> bool:
        try:
            if self.parity != parity:
                self.parity = parity
        except serial.SerialException:
            if parity == serial.PARITY_NONE:
                raise
            return False
        return True

    def take_rts(self, level: bool) -> bool:
        self.rts = level
        return True

    def take_rs485_mode(self, sending_level: bool) -> bool:
        """Windows has one, but a driver that ignores it does not say so."""
        return False

    def put(self, data: bytes) -> None:
        if self.out_waiting:
            self.reset_output_buffer()  # or an order that is stuck might still go out, late
        self._sending = data  # the system reads it after `write` has returned
        if self.write(data) != len(data):
            raise OSError("the port takes no more data")

    def drain(self) -> None:
        """Blocks until all that was put has been sent."""
        while self.out_waiting:
            time.sleep(DRAIN_STEP)

    def abort(self) -> None:
        if self.is_open:
            self._wanted = False
            self.reset_output_buffer()
            for _ in range(CANCELS):  # the reader may just be beginning another read
                self.cancel_read()
                self._reader.join(CANCEL_STEP)
                if not self._reader.is_alive():
                    break
            self.close()

    def _read_on(self, loop: asyncio.AbstractEventLoop, protocol: asyncio.Protocol) -> None:
        with suppress(RuntimeError):  # the loop has ended
            try:
                while self._wanted:
                    if data := self.read(self.in_waiting or 1):
                        loop.call_soon_threadsafe(protocol.data_received, data)
            except OSError as error:
                loop.call_soon_threadsafe(protocol.connection_lost, error)
