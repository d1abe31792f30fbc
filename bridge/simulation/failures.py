"""What can go wrong in an instrument of `plant.py`, by name, and at set times."""

import asyncio
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any, Self

from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.device import SPOILS, Device, parse_spoil
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514

SILENT = "silent"
FORM = re.compile(r"([^:@]+):([^:@]+)(:[^@]*)?(?:@([0-9]{1,9})(?:-([0-9]{1,9}))?)?")


@contextmanager
def _changed(part: object, name: str, value: object) -> Iterator[None]:
    before = getattr(part, name)
    setattr(part, name, value)
    yield
    setattr(part, name, before)


@contextmanager
def _lost_link(meter: Bar) -> Iterator[None]:
    meter.lose_link()
    yield
    meter.restore_link()


@contextmanager
def _wrong_count(count: int, meter: Bar) -> Iterator[None]:
    meter.misread_volume(count, math.inf)
    yield
    meter.misread_volume(0, 0)


@contextmanager
def _slow_clock(meter: Bar) -> Iterator[None]:
    meter.time -= timedelta(hours=1)
    yield
    meter.time += timedelta(hours=1)


@contextmanager
def _dead_sensor(unit: Ukt12) -> Iterator[None]:
    degrees = unit.cables[1][0]
    unit.set_temperature(1, 1, None)
    yield
    unit.set_temperature(1, 1, degrees)


@contextmanager
def _lost_cable(unit: Ukt12) -> Iterator[None]:
    sensors = unit.cables[2]
    unit.remove_cable(2, configured=False)
    yield
    unit.add_cable(2, sensors)


@contextmanager
def _unmeasured(unit: Ukt12) -> Iterator[None]:
    unit.power_up(85, math.inf)
    yield
    unit.power_up(85, 0)


@contextmanager
def _no_position(indicator: Up8514) -> Iterator[None]:
    tap = indicator.changer.tap
    indicator.position = None
    yield
    indicator.position = tap


OF_MODELS: dict[type[Device], dict[str, Callable[[Any], AbstractContextManager[None]]]] = {
    Buk01: {
        "gauge": lambda unit: _changed(unit.tanks[1], "status", "error"),
        "probe": lambda unit: _changed(unit.tanks[1], "probe_status", "error"),
        "volume": lambda unit: _changed(unit.tanks[2], "volume_error", True),
    },
    Bar: {
        "link": _lost_link,
        "count": partial(_wrong_count, 0),
        "overflow": partial(_wrong_count, 2**31 - 1),
        "clock": _slow_clock,
    },
    Buz: {
        "stall": lambda loader: _changed(loader, "stalled", True),
        "switch": lambda loader: _changed(
            loader, "stuck_switches", ["shutter_open", "shutter_closed"]
        ),
    },
    Ukt12: {
        "sensor": _dead_sensor,
        "cable": _lost_cable,
        "power_up": _unmeasured,
        "short": lambda unit: _changed(unit, "data_shorts", {3}),
    },
    Up8514: {"sensor": _no_position},
}


@dataclass(frozen=True)
class Failure:
    device: str
    name: str
    request: bytes = b""  # for one of the `SPOILS`, the first bytes of the requests that it hits
    start: float = 0.0
    end: float = math.inf

    @classmethod
    def parse(cls, text: str) -> Self:
        """From text such as `tanks:gauge@60-120` or `tap:refused:0503`."""
        if not (found := FORM.fullmatch(text)):
            raise ValueError(f"write it as DEVICE:FAULT, or DEVICE:FAULT@60-120, not {text!r}")
        start, end = float(found[4] or 0), float(found[5] or math.inf)
        if end <= start:
            raise ValueError(f"{text!r} ends before it begins")
        request = parse_spoil(text.partition("@")[0])[1] if found[3] else b""
        return cls(found[1], found[2], request, start, end)


def check(failures: Sequence[Failure], devices: Mapping[str, Device]) -> None:
    """Raises ValueError unless each can happen."""
    for index, failure in enumerate(failures):
        if failure.device not in devices:
            raise ValueError(
                f"there is no device {failure.device!r}; there are: {', '.join(devices)}"
            )
        names = (*OF_MODELS.get(type(devices[failure.device]), ()), SILENT, *SPOILS)
        if failure.name not in names:
            raise ValueError(
                f"{failure.device} has no fault {failure.name!r}; it has: {', '.join(names)}"
            )
        if any(_overlap(failure, other) for other in failures[:index]):
            raise ValueError(f"the times of {failure.device}:{failure.name} overlap")


def _overlap(one: Failure, other: Failure) -> bool:
    same = (one.device, one.name, one.request) == (other.device, other.name, other.request)
    return same and one.start <= other.end and other.start <= one.end


async def play(
    failures: Sequence[Failure], devices: Mapping[str, Device], tell: Callable[[str], None]
) -> None:
    """Begin and end each at its time, counted from now."""
    spoiling: list[Failure] = []

    def spoil_anew(name: str) -> None:
        devices[name].mend()
        for failure in spoiling:
            if failure.device == name:
                devices[name].spoil(failure.request, failure.name)

    @contextmanager
    def spoiled(failure: Failure) -> Iterator[None]:
        spoiling.append(failure)
        spoil_anew(failure.device)
        yield
        spoiling.remove(failure)
        spoil_anew(failure.device)

    async def one(failure: Failure) -> None:
        device = devices[failure.device]
        await asyncio.sleep(failure.start)
        fault: AbstractContextManager[None]
        if failure.name in SPOILS:
            fault = spoiled(failure)
        elif failure.name == SILENT:
            fault = _changed(device, "alive", False)
        else:
            fault = OF_MODELS[type(device)][failure.name](device)
        with fault:
            tell(f"{failure.device}: the fault `{failure.name}` begins")
            await asyncio.sleep(min(failure.end - failure.start, 1e9))
        tell(f"{failure.device}: the fault `{failure.name}` ends")

    await asyncio.gather(*map(one, failures))
