"""Which probes a scan makes, the likeliest first."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from bridge.devices.catalog import MODELS
from bridge.devices.model import Model
from bridge.devices.recognition import ScanMethod
from bridge.line.port import PortKind
from bridge.model import Framing, Link, Parity
from bridge.protocols.catalog import could_write
from bridge.protocols.request import Request

RECOGNISABLE = tuple(key for key, model in MODELS.items() if model.ways)
FACTORY_BAUDRATE = Framing().baudrate
ONE_BYTE = range(256)
BLOCK = 16  # addresses that are tried in one method, before the next way
LIKELY = range(BLOCK + 1)
PACE = 0.11  # seconds from one probe to the next, beyond the wire; a loader answers within 0.1


@dataclass(frozen=True)
class Scope:
    """Where nothing is named, other baud rates are tried at the likely addresses only."""

    models: Collection[str] = RECOGNISABLE
    addresses: Collection[int] | None = None
    baudrates: Collection[int] | None = None
    kind: PortKind = PortKind.LOCAL  # where a gateway sets the rate, `baudrates` holds that one


@dataclass
class Probe:
    link: Link
    request: Request[Any]
    rarity: float
    suspects: list[tuple[Model, ScanMethod]] = field(default_factory=list)

    @property
    def wire_time(self) -> float:
        return self.link.framing.seconds(len(self.request.frame) + self.request.reply_size)

    @property
    def turnaround(self) -> float:
        return max(method.turnaround for _, method in self.suspects)

    def follows(self, other: "Probe") -> bool:
        """Whether it may go out while a slow device could still answer the other."""
        return (self.link.protocol, self.link.framing) == (other.link.protocol, other.link.framing)


@dataclass(frozen=True)
class Plan:
    probes: list[Probe]
    withheld: list[Link]  # where the probe is another protocol's write


def plan(scope: Scope) -> Plan:
    probes: dict[tuple[Link, bytes], Probe] = {}
    turns: dict[tuple[str, Framing], int] = {}
    for model in (MODELS[key] for key in scope.models):
        for method in (each for each in model.ways if scope.kind.carries(each.protocol)):
            for link, rarity in _links(scope, model, method):
                request = method.probe(link.address)
                probe = probes.setdefault((link, request.frame), Probe(link, request, rarity))
                probe.rarity = min(probe.rarity, rarity)
                probe.suspects.append((model, method))
                turns.setdefault((link.protocol, link.framing), len(turns))

    def order(probe: Probe) -> tuple[float, int, int, int]:
        link = probe.link
        block = max(link.address - 1, 0) // BLOCK
        return probe.rarity, block, turns[link.protocol, link.framing], link.address

    planned = Plan([], [])
    for probe in sorted(probes.values(), key=order):
        if could_write(probe.request.frame):
            planned.withheld.append(probe.link)
        else:
            planned.probes.append(probe)
    return planned


def _links(scope: Scope, model: Model, method: ScanMethod) -> Iterator[tuple[Link, float]]:
    factory = model.link(0, method.protocol).framing.parity
    if scope.kind.sets_framing:
        baudrates = scope.baudrates or sorted(model.baudrates, key=_distance)
        parities = dict.fromkeys((factory, *method.parities))
    else:
        baudrates = scope.baudrates or [FACTORY_BAUDRATE]
        parities = {Parity.EVEN if method.parities else factory: None}
    for baudrate in baudrates:
        usual_rate = baudrate == FACTORY_BAUDRATE or not scope.kind.sets_framing
        addresses = scope.addresses or (ONE_BYTE if usual_rate or scope.baudrates else LIKELY)
        for parity in parities:
            unusual = method.rare or (scope.kind.sets_framing and parity is not factory)
            rarity = unusual + (0 if usual_rate else 2)
            for address in addresses:
                if address in model.addresses[method.protocol]:
                    link = Link(method.protocol, address, Framing(baudrate, parity))
                    yield link, rarity + (0 if address in LIKELY else 1.5)


def _distance(baudrate: int) -> float:
    return max(baudrate / FACTORY_BAUDRATE, FACTORY_BAUDRATE / baudrate)
