"""The server's side of Telnet with the COM port option, with no I/O."""

from collections.abc import Callable

from bridge.simulation.serve.gateway import Uart

SE, SB, WILL, WONT, DO, DONT, IAC = 240, 250, 251, 252, 253, 254, 255
BINARY, SUPPRESS_GO_AHEAD, COM_PORT = 0, 3, 44
SIGNATURE, BAUDRATE, DATA_BITS, PARITY, STOP_BITS = range(5)
SERVER_OFFSET = 100
PARITIES = ("none", "odd", "even", "mark", "space")  # by code, from 1
STOPS = (1, 2, 1.5)
LONGEST_COMMAND = 256


def escaped(data: bytes) -> bytes:
    return data.replace(b"\xff", b"\xff\xff")


class ComPort:
    """Gives `send` each run of data with the settings then in force, and `answer` its replies."""

    def __init__(
        self, send: Callable[[bytes, Uart], None], answer: Callable[[bytes], None]
    ) -> None:
        self._send = send
        self._answer = answer
        self._uart = Uart()
        self._stream = b""
        self._answered: set[tuple[int, int]] = set()

    def greet(self) -> None:
        """Offer the options unasked, as ser2net does."""
        for option in (COM_PORT, BINARY, SUPPRESS_GO_AHEAD):
            self._answered |= {(WILL, option), (DO, option)}
            self._answer(bytes([IAC, DO, option, IAC, WILL, option]))

    def feed(self, data: bytes) -> None:
        stream, at = self._stream + data, 0
        run = bytearray()
        while at < len(stream):
            if stream[at] != IAC or stream[at + 1 : at + 2] == b"\xff":
                run.append(stream[at])
                at += 2 if stream[at] == IAC else 1
                continue
            end = _command_end(stream, at)
            if end is None:
                break
            self._flush(run)
            self._obey(stream[at + 1 : end])
            at = end
        self._flush(run)
        self._stream = stream[at:] if len(stream) - at <= LONGEST_COMMAND else b""

    def _flush(self, run: bytearray) -> None:
        if run:
            self._send(bytes(run), self._uart)
            run.clear()

    def _obey(self, command: bytes) -> None:
        verb = command[0]
        if verb in (WILL, DO) and (verb, command[1]) not in self._answered:
            option = command[1]
            self._answered.add((verb, option))
            yes, no = (DO, DONT) if verb == WILL else (WILL, WONT)
            known = option in (BINARY, SUPPRESS_GO_AHEAD, COM_PORT)
            self._answer(bytes([IAC, yes if known else no, option]))
        elif verb == SB and len(command) >= 5 and command[1] == COM_PORT:
            code = command[2]
            if code < SERVER_OFFSET:
                value = self._set(code, command[3:-2].replace(b"\xff\xff", b"\xff"))
                head = bytes([IAC, SB, COM_PORT, code + SERVER_OFFSET])
                self._answer(head + escaped(value) + bytes([IAC, SE]))

    def _set(self, code: int, value: bytes) -> bytes:
        """The value now in force. Zero, or a value that makes no sense, only asks for it."""
        number = int.from_bytes(value[:4])
        if code == BAUDRATE:
            self._uart = self._uart._replace(baudrate=number or self._uart.baudrate)
            return self._uart.baudrate.to_bytes(4)
        if code == DATA_BITS:
            if 5 <= number <= 8:
                self._uart = self._uart._replace(data_bits=number)
            return bytes([self._uart.data_bits])
        if code == PARITY:
            if 1 <= number <= len(PARITIES):
                self._uart = self._uart._replace(parity=PARITIES[number - 1])
            return bytes([PARITIES.index(self._uart.parity) + 1])
        if code == STOP_BITS:
            if 1 <= number <= len(STOPS):
                self._uart = self._uart._replace(stop_bits=STOPS[number - 1])
            return bytes([STOPS.index(self._uart.stop_bits) + 1])
        return b"RS-485 Bridge simulation" if code == SIGNATURE else value


def _command_end(stream: bytes, start: int) -> int | None:
    """Where the command that begins at `start` ends, if all of it is here."""
    if start + 1 == len(stream):
        return None
    if stream[start + 1] != SB:
        end = start + (3 if stream[start + 1] in (WILL, WONT, DO, DONT) else 2)
        return end if end <= len(stream) else None
    at = start + 2
    while at + 1 < len(stream):
        if stream[at] == IAC and stream[at + 1] == SE:
            return at + 2
        at += 2 if stream[at] == IAC else 1
    return None
