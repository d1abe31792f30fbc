"""A model as a whole: what the configuration, `check`, `scan` and the docs know of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module

from bridge.devices.driver import Driver
from bridge.devices.faults import with_faults
from bridge.devices.recognition import ScanMethod
from bridge.devices.settings import DeviceSettings
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.devices.workload import Workload
from bridge.line.line import Line
from bridge.model import Description, Framing, Link, Parity, Point

DriverFactory = Callable[[State, Line, History], Driver]


def imported_on_use(module: str, name: str) -> DriverFactory:
    """Stands for a driver's class, so that only the plants which have the model load its code."""

    def build(state: State, line: Line, history: History) -> Driver:
        driver: Driver = getattr(import_module(module), name)(state, line, history)
        return driver

    return build


@dataclass(frozen=True)
class Model:
    key: str
    driver: DriverFactory
    everything: Description  # every point and command that it can have, with one part of each kind
    addresses: Mapping[str, range]  # by protocol; the first is the default
    baudrates: Sequence[int]  # that it can be set to
    interval: float
    workload: Callable[[DeviceSettings], Workload]
    ways: Sequence[ScanMethod]  # in which `scan` can find it
    parities: Mapping[str, Parity] = field(default_factory=dict)  # by protocol, unless none
    options: Sequence[Point] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "everything", with_faults(self.everything))

    def link(self, address: int, protocol: str | None = None) -> Link:
        """The factory settings."""
        protocol = protocol or next(iter(self.addresses))
        return Link(protocol, address, Framing(parity=self.parities.get(protocol, Parity.NONE)))
