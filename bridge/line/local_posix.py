"""A serial port on Linux or macOS."""

import array
import asyncio
import errno
import fcntl
import os
import sys
import termios
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

import serial
from serial_asyncio import SerialTransport

from bridge.line.local_holders import BUSY, holder_of, is_pseudo_terminal

# These are Linux's.
CMSPAR = 0o10000000000  # mark and space parity
TIOCGRS485, TIOCSRS485 = 0x542E, 0x542F
RS485_ENABLED, RTS_ON_SEND, RTS_AFTER_SEND = 1, 2, 4

PARITY_FLAGS = {
    serial.PARITY_NONE: 0,
    serial.PARITY_EVEN: termios.PARENB,
    serial.PARITY_ODD: termios.PARENB | termios.PARODD,
    serial.PARITY_MARK: termios.PARENB | CMSPAR | termios.PARODD,
    serial.PARITY_SPACE: termios.PARENB | CMSPAR,
}
CFLAG = 2  # the place of the control flags among a terminal's attributes
UNSUPPORTED = (errno.EINVAL, errno.ENOTTY)
PIPES = ("pipe_abort_read_r", "pipe_abort_read_w")  # which pyserial's `read` watches


@contextmanager
def _os_errors() -> Iterator[None]:
    try:
        yield
    except termios.error as error:
        raise OSError(*error.args) from error


class SerialDevice(serial.Serial):
    """Keeps other programs out, and closes at once and quietly, even when the adapter is gone.

    Each `take_` method says whether the port has the feature.
    """

    is_virtual = False

    @classmethod
    async def opened(cls, path: str, rts: bool, read_only: bool) -> Self:
        # Before it is opened, as opening and closing a port moves the other program's RTS and DTR.
        if holder := await asyncio.to_thread(holder_of, path):
            raise OSError(errno.EBUSY, f"{BUSY} ({holder})")
        device = cls(timeout=0, write_timeout=0)
        device.port, device.is_virtual = path, is_pseudo_terminal(path)
        device._claim(path, os.O_RDONLY if read_only else os.O_RDWR)
        try:
            with _os_errors():
                device._prepare(rts)
        except BaseException:
            device.close()
            raise
        return device

    def deliver_to(self, protocol: asyncio.Protocol) -> None:
        self._transport = SerialTransport(asyncio.get_running_loop(), protocol, self)

    def pause_reading(self) -> None:
        self._transport.pause_reading()

    def resume_reading(self) -> None:
        self._transport.resume_reading()

    def set_timing(self, baudrate: int, stopbits: int) -> None:
        with _os_errors():
            if self.baudrate != baudrate:
                self.baudrate = baudrate
            if self.stopbits != stopbits:
                self.stopbits = stopbits

    def take_parity(self, parity: str) -> bool:
        if self.parity == parity:
            return True
        try:
            with _os_errors():
                self.parity = parity
                flags: int = termios.tcgetattr(self.fileno())[CFLAG]
        except ValueError:  # pyserial has no mark parity on macOS
            return False
        except OSError as error:
            if error.errno != errno.EINVAL:
                raise
            return False
        # Some drivers drop what they cannot do without a word.
        return flags & PARITY_FLAGS[parity] == PARITY_FLAGS[parity]

    def take_rts(self, level: bool) -> bool:
        """RTS rests at `level`, and stays there when the port is closed."""
        if not self._set_rts(level):
            return False
        with _os_errors():
            attributes = termios.tcgetattr(self.fileno())
            attributes[CFLAG] &= ~termios.HUPCL
            attributes[CFLAG] |= 0 if level else termios.HUPCL  # which turns RTS off at closing
            termios.tcsetattr(self.fileno(), termios.TCSANOW, attributes)
        return True

    def take_rs485_mode(self, sending_level: bool) -> bool:
        """Have the kernel switch RTS. The board's own delays and termination stay as they are."""
        if sys.platform != "linux":
            return False
        ours = RS485_ENABLED | RTS_ON_SEND | RTS_AFTER_SEND
        wanted = RS485_ENABLED | (RTS_ON_SEND if sending_level else RTS_AFTER_SEND)
        mode = array.array("I", [0] * 8)
        with suppress(OSError):
            fcntl.ioctl(self.fileno(), TIOCGRS485, mode)
            mode[0] = mode[0] & ~ours | wanted
            fcntl.ioctl(self.fileno(), TIOCSRS485, mode)
            fcntl.ioctl(self.fileno(), TIOCGRS485, mode)
            if mode[0] & ours == wanted:
                return True
            mode[0] &= ~RS485_ENABLED  # the driver has only the other polarity
            fcntl.ioctl(self.fileno(), TIOCSRS485, mode)
        return False

    def put(self, data: bytes) -> None:
        if os.write(self.fileno(), data) != len(data):
            raise OSError("the port takes no more data")

    def drain(self) -> None:
        """Blocks until all that was put has been sent."""
        with _os_errors():
            termios.tcdrain(self.fileno())

    def abort(self) -> None:
        if not self._transport.is_closing():
            self._transport.abort()

    def flush(self) -> None:
        """The transport calls this before it closes the port, and must not wait."""
        with suppress(OSError, termios.error):
            self.reset_output_buffer()

    def close(self) -> None:
        if self.is_open:
            with suppress(OSError):
                fcntl.ioctl(self.fileno(), termios.TIOCNXCL)  # a pseudo-terminal would keep it
            self.is_open = False
            for name in ("fd", *PIPES):
                with suppress(OSError, AttributeError):
                    os.close(getattr(self, name))
                setattr(self, name, None)

    def _claim(self, path: str, access: int) -> None:
        """In place of pyserial's `open`, which always opens for writing."""
        try:
            descriptor = os.open(path, access | os.O_NOCTTY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.EBUSY:
                raise
            killed = ", or was killed while it did and the pseudo-terminal must be made anew"
            raise OSError(errno.EBUSY, BUSY + killed if self.is_virtual else BUSY) from None
        try:
            if not os.isatty(descriptor):
                raise OSError(errno.ENOTTY, "it is not a serial port")
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            os.close(descriptor)
            if isinstance(error, BlockingIOError):
                raise OSError(errno.EBUSY, BUSY) from None
            raise
        self.fd, self.is_open = descriptor, True

    def _prepare(self, rts: bool) -> None:
        # First, as a terminal that is not raw echoes what it receives, onto the wire.
        self._reconfigure_port(force_update=True)  # type: ignore[attr-defined]
        self._set_rts(rts)
        with suppress(OSError):
            self.dtr = True
        with suppress(OSError):
            fcntl.ioctl(self.fileno(), termios.TIOCEXCL)  # now only root can open it
        with suppress(OSError, ValueError, NotImplementedError):
            self.set_low_latency_mode(True)  # or an FTDI adapter holds replies for 16 ms
        self.reset_input_buffer()
        self.pipe_abort_read_r, self.pipe_abort_read_w = os.pipe()

    def _set_rts(self, level: bool) -> bool:
        try:
            self.rts = level
        except OSError as error:
            if error.errno not in UNSUPPORTED:
                raise
            return False
        return True
