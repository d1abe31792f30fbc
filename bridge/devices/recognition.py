"""How `scan` finds a model. Each model's package has a recognition.py with its `SCAN_METHODS`."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from bridge.model import Parity, Values
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request, T

ANY_PARITY = (Parity.EVEN, Parity.NONE, Parity.ODD)
MODBUS_TURNAROUND = 0.5  # of the slowest model, which answers whether it is looked for or not


class Ask(Protocol):
    async def __call__(self, request: Request[T]) -> T:
        """Raises NoReplyError or RefusalError."""


@dataclass(frozen=True)
class Traits:
    """What a recognised device needs in the configuration, besides its link."""

    options: Values = field(default_factory=dict)
    remark: str = ""


Recognise = Callable[[Ask, int], Awaitable[Traits | None]]
"""Questions the device at an address. None, or an ExchangeError, means another model."""


@dataclass(frozen=True)
class ScanMethod:
    """One way in which a model can be reached."""

    protocol: str
    probe: Callable[[int], Request[Any]]  # any answer to it, even a refusal, shows a device
    recognise: Recognise
    turnaround: float  # the longest that it takes over the probe
    parities: tuple[Parity, ...] = ()  # to try besides the factory's
    rare: bool = False


def over_modbus(recognise: Recognise) -> ScanMethod:
    return ScanMethod("modbus", _modbus_probe, recognise, MODBUS_TURNAROUND, ANY_PARITY)


def _modbus_probe(address: int) -> Request[list[int]]:
    """One probe for all Modbus models.

    To an Elektropribor device a register's high byte is a command, and 1 is none. The reply is
    longer than the request, so a late one cannot hide behind the next probe.
    """
    return modbus.read(address, Registers(0x0100, count=8))


def Way(protocol: str, knock: Callable[[int], Request[Any]], *rest: Any, **keys: Any) -> ScanMethod:  # noqa: N802
    """The name and the arguments that models were first written with."""
    return ScanMethod(protocol, knock, *rest, **keys)
