"""The БУЗ loader controller, firmware v3 and v5, on its DCON-style ASCII protocol."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from bridge.model import Clock, Framing
from bridge.simulation.device import Device, Forwarded
from bridge.simulation.envelopes import Dcon, Envelope
from bridge.simulation.physics.choices import one_of
from bridge.simulation.physics.loader import Loader, Motion

DCON = Dcon()
BAUDRATES = {4: 2400, 5: 4800, 6: 9600, 7: 19200, 8: 38400, 9: 57600, 10: 115200}
OPERATIONS: dict[str, Motion] = {"2": "loading", "3": "unloading", "4": "oscillating"}
BUTTONS: dict[str, Motion] = {"load": "loading", "unload": "unloading", "oscillate": "oscillating"}
HEX = "([0-9A-F]{2})"


class Buz(Device):
    """Starts unloaded and idle, with the interlock released.

    firmware: 5 and later have the interlock; earlier versions have the inputs and outputs.
    channels: false for an early loader, such as the manual's v02, that refuses `@AA`.
    swapped_ends: bits 2 and 6 mean home, as in the wiring table, instead of the far end.
    trailing_space: whether the reply to `%` has a space after its address.
    preempts: whether a motion command replaces a load or unload under way, or is ignored.
    interlock_stops: whether engaging the interlock also ends a motion under way.
    keeps_operation: whether "loading" or "unloading" stays on beside its "finished" bit.
    stuck_switches: the names, from `signals`, of limit switches that are always on.
    stage_time, travel_time: seconds for a shutter or a stop, and for a loader at full speed.
    """

    interlock = Forwarded[bool]("loader")
    stalled = Forwarded[bool]("loader")  # the operation stays on, and nothing moves
    loaded = Forwarded[bool]("loader")
    unloaded = Forwarded[bool]("loader")
    speeds = Forwarded[tuple[int, int]]("loader")
    cycles = Forwarded[int]("loader")
    operator_pause = Forwarded[float | None]("loader")  # idle time before someone cycles it

    def __init__(
        self,
        address: int,
        clock: Clock,
        *,
        framing: Framing | None = None,
        turnaround: float = 0.02,
        firmware: int = 5,
        name: str = "BUZ_Cd_N01",
        swapped_ends: bool = False,
        trailing_space: bool = True,
        preempts: bool = False,
        interlock_stops: bool = False,
        channels: bool = True,
        keeps_operation: bool = False,
        stuck_switches: Sequence[str] = (),
        stage_time: float = 1.0,
        travel_time: float = 2.0,
    ) -> None:
        super().__init__(address, clock, framing or Framing(), turnaround)
        self.firmware = one_of("firmware", firmware, range(1, 10))
        self.name = name
        self.swapped_ends = swapped_ends
        self.trailing_space = trailing_space
        self.preempts = preempts
        self.interlock_stops = interlock_stops
        self.channels = channels
        self.keeps_operation = keeps_operation
        self.stuck_switches = stuck_switches
        self.inputs = 0  # four bits each
        self.outputs = 0
        self.motions = 0  # started by a command from the line
        self.releases = 0  # of an engaged interlock, by a status request
        self._loader = Loader(clock, stage_time, travel_time)

    @property
    def envelope(self) -> Envelope:
        return DCON

    @property
    def loader(self) -> Loader:
        self._loader.advance()
        return self._loader

    @property
    def manual(self) -> bool:
        return self.loader.manual

    @manual.setter
    def manual(self, manual: bool) -> None:
        if manual:
            self.loader.stop()
        self.loader.manual = manual

    @property
    def activity(self) -> str:
        loader = self.loader
        return "manual" if loader.manual else loader.motion or "idle"

    @property
    def signals(self) -> dict[str, bool]:
        """What is true of the machine, in the order of the 16 status bits of tables 7.1 and 7.2."""
        loader = self.loader
        at, kept = loader.positions, self.keeps_operation and loader.motion is None
        signals = {
            "stop_1_up": at["stop_1"] == 1,
            "stop_1_down": at["stop_1"] == 0,
            "loader_1_at_end": at["loader_1"] == 1,
            "loader_1_at_start": at["loader_1"] == 0,
            "stop_2_up": at["stop_2"] == 1,
            "stop_2_down": at["stop_2"] == 0,
            "loader_2_at_end": at["loader_2"] == 1,
            "loader_2_at_start": at["loader_2"] == 0,
            "shutter_open": at["shutter"] == 1,
            "shutter_closed": at["shutter"] == 0,
            "loaded": loader.loaded,
            "unloaded": loader.unloaded,
            "oscillating": loader.motion == "oscillating",
            "loading": loader.motion == "loading" or (kept and loader.loaded),
            "unloading": loader.motion == "unloading" or (kept and loader.unloaded),
            "manual": loader.manual,
        }
        return signals | {one_of("switch", name, signals): True for name in self.stuck_switches}

    def press(self, button: Literal["load", "unload", "oscillate", "stop"]) -> None:
        """A button on the panel. Stop also leaves manual mode."""
        if one_of("button", button, (*BUTTONS, "stop")) == "stop":
            self.loader.stop()
            self.manual = False
        else:
            self.loader.start(BUTTONS[button])

    def place(self, *, loaded: bool) -> None:
        """Put the machine at rest at the end of a load or an unload, in no time."""
        loader = self.loader
        loader.stop()
        loader.loaded, loader.unloaded = loaded, not loaded
        loader.positions.update(
            shutter=0, stop_1=0, stop_2=int(not loaded), loader_1=int(loaded), loader_2=int(loaded)
        )

    def _answer(self, frame: bytes) -> bytes:
        reply = self._obey(frame[:1].decode() + frame[3:-1].decode())
        return f"{reply or f'?{self.address:02X}'}\r".encode()

    def _obey(self, command: str) -> str | None:
        """From a request without its address to the reply, or None for a refusal."""
        has_interlock = self.firmware >= 5
        has_channels = self.channels and not has_interlock
        if command == "#2" or (has_interlock and command[:-1] == "#2"):
            if has_interlock:
                self._set_interlock(command == "#21")
            return self._status()
        if command.startswith("$"):
            return self._describe(command[1:])
        if found := re.fullmatch(f"#0([0-4]){HEX}{HEX}", command):
            self._operate(found[1], (int(found[2], 16), int(found[3], 16)))
            return ">"
        if found := re.fullmatch(f"%{HEX}00{HEX}00", command):
            return self._configure(int(found[1], 16), int(found[2], 16))
        if command == "@" and has_channels:
            return f">{self.inputs:X}{self.outputs:X}"
        if re.fullmatch("@[0-9A-F]", command) and has_channels:
            self.writes += 1
            if not self.manual:
                self.outputs = int(command[1], 16)
            return ">"
        return None

    def _describe(self, subject: str) -> str | None:
        speed = next((code for code, rate in BAUDRATES.items() if rate == self.framing.baudrate), 0)
        text = {"2": f"00{speed:02X}00", "M": self.name, "F": f"v{self.firmware:02}"}.get(subject)
        return text and f"!{self.address:02X}{text}"

    def _set_interlock(self, engaged: bool) -> None:
        loader = self.loader
        self.releases += loader.interlock and not engaged
        loader.interlock = engaged
        if engaged and self.interlock_stops:
            loader.stop()

    def _status(self) -> str:
        bits = list(self.signals.values())
        if self.swapped_ends:
            bits[2], bits[3], bits[6], bits[7] = bits[3], bits[2], bits[7], bits[6]
        word = sum(bit << index for index, bit in enumerate(bits))
        return f">{word & 0xFF:02X}{word >> 8:02X}"

    def _operate(self, operation: str, speeds: tuple[int, int]) -> None:
        if operation == "0":
            return
        self.writes += 1
        loader = self.loader
        loader.send_operator_away()
        if operation == "1":
            loader.stop()
            return
        motion = OPERATIONS[operation]
        free = self.preempts or loader.motion in (None, "oscillating")
        if free and motion != loader.motion:
            self.motions += loader.start(motion, speeds)

    def _configure(self, address: int, speed: int) -> str | None:
        self.writes += 1
        if speed not in BAUDRATES:
            return None
        self.address = address
        self.framing = replace(self.framing, baudrate=BAUDRATES[speed])
        return f"!{address:02X}{' ' * self.trailing_space}"
