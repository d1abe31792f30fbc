"""The ports of `scan --listen`, which alone has a use for checking parity."""

import sys
from contextlib import suppress

from bridge.line.local import LocalPort
from bridge.line.openers import opener_for
from bridge.line.port import Listener, Opener, Port, PortOptions
from bridge.model import Framing

if sys.platform != "win32":
    import termios


def listening_opener(port: str, framing: Framing, checks_parity: bool) -> Opener:
    """A gateway checks parity or not, as it likes. Windows does not."""
    options = PortOptions(listen=framing)
    if "://" in port:
        return opener_for(port, options)
    return _ScanPort(port, options, checks_parity)


class _ScanPort(LocalPort):
    def __init__(self, path: str, options: PortOptions, checks_parity: bool) -> None:
        super().__init__(path, options)
        self._checks_parity = checks_parity

    async def __call__(self, listener: Listener) -> Port:
        """With the check, a character whose parity or stop bit is wrong comes as a zero."""
        port = await super().__call__(listener)
        # Last, as pyserial turns the check off whenever it sets anything.
        if self._checks_parity and sys.platform != "win32":
            with suppress(termios.error):  # the scan then finds that every parity passes
                attributes = termios.tcgetattr(self._device.fileno())
                attributes[0] = attributes[0] & ~termios.IGNPAR | termios.INPCK
                termios.tcsetattr(self._device.fileno(), termios.TCSANOW, attributes)
                self._device.reset_input_buffer()
        return port

    def _warn(self, feature: str) -> None:
        """The printed configuration says it once, if the parity could not be told."""
