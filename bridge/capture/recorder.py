"""Stands between each line and its port, and notes what passes."""

from collections.abc import Callable, Collection

from bridge import __version__
from bridge.config.load import Config
from bridge.config.show import effective
from bridge.line.port import (
    Listener,
    Opener,
    Openers,
    Port,
    PortOptions,
    lacking_parities,
    objection_of,
)
from bridge.model import Clock, Framing, Json, Parity


class Recorder:
    def __init__(self, put: Callable[[float, Json], None], openers: Openers, clock: Clock) -> None:
        self._put, self._openers, self._clock = put, openers, clock
        self._names: dict[str, str] = {}

    def configured(self, config: Config) -> None:
        """Call it before the lines of a configuration start."""
        self._names = {line.port: line.name for line in config.lines}
        shown = effective(config)
        settings = {key: shown[key] for key in ("timezone", "lines")}
        self._put(self._clock(), {"version": __version__, "settings": settings})

    def opener_for(self, port: str, options: PortOptions) -> Opener:
        line = {"line": self._names[port]}
        opener = self._openers(port, options)
        return _Tap(opener, lambda members: self._put(self._clock(), line | members))


class _Tap:
    """An opener, the port that it opens, and that port's listener."""

    def __init__(self, opener: Opener, record: Callable[[Json], None]) -> None:
        self._opener, self._record = opener, record
        self._last_note = ""

    @property
    def lacking(self) -> Collection[Parity]:
        return lacking_parities(self._opener)

    @property
    def objection(self) -> str:
        return objection_of(self._opener)

    async def __call__(self, listener: Listener) -> Port:
        self._listener = listener
        try:
            self._port = await self._opener(self)
        except OSError as error:
            self._note(f"the port cannot be opened: {error}")
            raise
        self._note("the port is open")
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        sent = {"sent": frame.hex(), "baudrate": framing.baudrate, "parity": framing.parity}
        self._record(sent if framing.stopbits == 1 else sent | {"stopbits": framing.stopbits})
        try:
            await self._port.send(frame, framing)
        except OSError as error:
            self._note(f"the request was not sent: {error}")
            raise

    def close(self) -> None:
        self._port.close()
        self._note("the port is closed")

    def received(self, data: bytes) -> None:
        self._record({"received": data.hex()})
        self._listener.received(data)

    def lost(self, cause: str) -> None:
        self._note(f"the port was lost: {cause}")
        self._listener.lost(cause)

    def _note(self, text: str) -> None:
        if text != self._last_note:
            self._last_note = text
            self._record({"note": text})
