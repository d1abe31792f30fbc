"""A gateway that takes its serial settings from us, by RFC 2217."""

import asyncio
import errno
import re
from contextlib import suppress

from bridge.line.gateway import TELNET_GREETING, Gateway
from bridge.line.port import Listener, Port
from bridge.model import Framing, Parity

IAC, DONT, DO, WONT, WILL, SB, SE = 255, 254, 253, 252, 251, 250, 240
BINARY, NO_GO_AHEAD, COM_PORT = 0, 3, 44
BAUDRATE, DATA_BITS, PARITY, STOP_BITS, CONTROL = 1, 2, 3, 4, 5
CONFIRMED = 100  # the gateway adds this to a setting's number in its answer
PARITIES = {Parity.NONE: 1, Parity.ODD: 2, Parity.EVEN: 3, Parity.NINTH_BIT: 4}
SPACE = 5

GREETING = bytes(
    byte
    for verb in (WILL, DO)
    for option in (BINARY, NO_GO_AHEAD, COM_PORT)
    for byte in (IAC, verb, option)
)
TOKEN = re.compile(
    rb"(?P<data>[^\xff]+)|\xff(?:(?P<escaped>\xff)|(?P<option>[\xfb-\xfe].)"
    rb"|\xfa(?P<setting>(?:[^\xff]|\xff\xff)*)\xff.|[^\xfa-\xff])",
    re.DOTALL,
)
LONGEST_TOKEN = 1024
NEGOTIATION_LIMIT = 1.5
CONFIRMATION_LIMIT = 0.5
QUICK = 0.1  # a longer round trip is not spent on confirmations, least of all in mid-frame
NO_RFC_2217 = "the gateway does not answer by RFC 2217; turn that on in it, or use socket://"
NO_GREETING = (
    "the gateway does not open with a telnet greeting, and a listener must not speak first; set the"
    " baud rate and parity in the gateway, turn its RFC 2217 off, and use socket://"
)
GREETING_SIZE = 6  # two options, which traffic on the wire will not make by chance
SENDING_LAG = 0.005


class Rfc2217(Gateway):
    async def __call__(self, listener: Listener) -> Port:
        self._unparsed = b""
        self._may_speak = not self._options.listen
        self._settings: dict[int, bytes] = {}
        self._unconfirmed: set[int] = set()
        self._confirmed, self._negotiated = asyncio.Event(), asyncio.Event()
        await super().__call__(listener)
        try:
            if self._options.listen:
                await self._await_greeting()
            quick = self._confirms = await self._negotiate() < QUICK
            await self._set({DATA_BITS: b"\x08", STOP_BITS: b"\x01", CONTROL: b"\x01"})
            if self._options.listen:
                await self._set(_settings(self._options.listen))
        except BaseException:
            self.close()
            raise
        if self._transport.is_closing():
            raise ConnectionResetError("the gateway has closed the connection")
        self._object("" if self._negotiated.is_set() else NO_RFC_2217)
        self._confirms = quick  # some gateways confirm only the settings that their port has
        return self

    async def send(self, frame: bytes, framing: Framing) -> None:
        self._require_sending()
        await self._set(_settings(framing))
        if framing.parity is Parity.NINTH_BIT:
            self._write(_escaped(frame[:1]))
            await asyncio.sleep(framing.seconds(1) + SENDING_LAG)
            await self._set({PARITY: bytes([SPACE])})
            frame = frame[1:]
        self._write(_escaped(frame))

    def received(self, data: bytes) -> None:
        stream, position, payload = self._unparsed + data, 0, b""
        self._may_speak = self._may_speak or bool(TELNET_GREETING.match(stream))
        if not self._may_speak:
            self._unparsed = stream[:GREETING_SIZE]
            return
        while token := TOKEN.match(stream, position):
            position = token.end()
            payload += token["data"] or token["escaped"] or b""
            if token["option"] or token["setting"]:
                self._negotiated.set()
                self.objection = ""
            if token["option"]:
                self._decline(*token["option"])
            elif (setting := token["setting"]) and len(setting) > 1 and setting[0] == COM_PORT:
                self._unconfirmed.discard(setting[1] - CONFIRMED)
                if not self._unconfirmed:
                    self._confirmed.set()
        self._unparsed = stream[position:]
        if len(self._unparsed) > LONGEST_TOKEN:
            self._unparsed = b""
            self.lost("the gateway does not speak RFC 2217; try socket://")
        elif payload:
            self._listener.received(payload)

    def lost(self, cause: str) -> None:
        self._confirmed.set()
        self._negotiated.set()
        super().lost(cause)

    async def _await_greeting(self) -> None:
        """A transparent gateway would put the bridge's own greeting on the wire."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._negotiated.wait(), NEGOTIATION_LIMIT)
        if not self._may_speak and not self._transport.is_closing():
            raise OSError(errno.EPROTO, NO_GREETING)

    async def _negotiate(self) -> float:
        """Greet the gateway, and return the seconds that it took to answer."""
        now = asyncio.get_running_loop().time
        began = now()
        self._write(GREETING)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._negotiated.wait(), NEGOTIATION_LIMIT)
        return now() - began

    def _decline(self, verb: int, option: int) -> None:
        if verb in (DO, WILL) and option not in (BINARY, NO_GO_AHEAD, COM_PORT):
            with suppress(OSError):
                self._write(bytes([IAC, WONT if verb == DO else DONT, option]))

    async def _set(self, settings: dict[int, bytes]) -> None:
        changes = {
            key: value for key, value in settings.items() if self._settings.get(key) != value
        }
        if not changes:
            return
        self._settings.update(changes)
        self._unconfirmed = set(changes)
        self._confirmed.clear()
        for key, value in changes.items():
            self._write(bytes([IAC, SB, COM_PORT, key, *_escaped(value), IAC, SE]))
        if self._confirms:
            try:
                async with asyncio.timeout(CONFIRMATION_LIMIT):
                    await self._confirmed.wait()
            except TimeoutError:
                self._confirms = False


def _settings(framing: Framing) -> dict[int, bytes]:
    return {
        BAUDRATE: framing.baudrate.to_bytes(4),
        PARITY: bytes([PARITIES[framing.parity]]),
        STOP_BITS: bytes([framing.stopbits]),
    }


def _escaped(data: bytes) -> bytes:
    return data.replace(b"\xff", b"\xff\xff")
