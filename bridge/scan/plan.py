"""Which knocks a scan makes, the likeliest first."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from bridge.devices.catalog import MODELS
from bridge.devices.model import Model
from bridge.devices.recognition import Way
from bridge.model import Framing, Link, Parity
from bridge.protocols.request import Request
from bridge.scan.guard import could_write

FACTORY_BAUDRATE = Framing().baudrate
ONE_BYTE = range(256)
BLOCK = 16  # addresses that are tried in one way, before the next way
LIKELY = range(BLOCK + 1)
PACE = 0.11  # seconds from one knock to the next, beyond the wire; a loader answers within 0.1


@dataclass(frozen=True)
class Scope:
    """Where nothing is named, other baud rates are tried at the likely addresses only."""

    models: Collection[str] = tuple(MODELS)
    addresses: Collection[int] | None = None
    baudrates: Collection[int] | None = None
    sets_framing: bool = True  # False behind a gateway, whose rate is the only one in `baudrates`


@dataclass
class Knock:
    link: Link
    request: Request[Any]
    rarity: float
    suspects: list[tuple[Model, Way]] = field(default_factory=list)

    @property
    def wire_time(self) -> float:
        return self.link.framing.seconds(len(self.request.frame) + self.request.reply_size)

    @property
    def turnaround(self) -> float:
        return max(way.turnaround for _, way in self.suspects)

    def follows(self, other: "Knock") -> bool:
        """Whether it may go out while a slow device could still answer the other."""
        return (self.link.protocol, self.link.framing) == (other.link.protocol, other.link.framing)


@dataclass(frozen=True)
class Plan:
    knocks: list[Knock]
    withheld: list[Link]  # where the knock is another protocol's write


def plan(scope: Scope) -> Plan:
    knocks: dict[tuple[Link, bytes], Knock] = {}
    turns: dict[tuple[str, Framing], int] = {}
    for model in (MODELS[key] for key in scope.models):
        for way in model.ways:
            for link, rarity in _links(scope, model, way):
                request = way.knock(link.address)
                knock = knocks.setdefault((link, request.frame), Knock(link, request, rarity))
                knock.rarity = min(knock.rarity, rarity)
                knock.suspects.append((model, way))
                turns.setdefault((link.protocol, link.framing), len(turns))

    def order(knock: Knock) -> tuple[float, int, int, int]:
        link = knock.link
        block = max(link.address - 1, 0) // BLOCK
        return knock.rarity, block, turns[link.protocol, link.framing], link.address

    planned = Plan([], [])
    for knock in sorted(knocks.values(), key=order):
        if could_write(knock.request.frame):
            planned.withheld.append(knock.link)
        else:
            planned.knocks.append(knock)
    return planned


def _links(scope: Scope, model: Model, way: Way) -> Iterator[tuple[Link, float]]:
    factory = model.link(0, way.protocol).framing.parity
    if scope.sets_framing:
        baudrates = scope.baudrates or sorted(model.baudrates, key=_distance)
        parities = dict.fromkeys((factory, *way.parities))
    else:
        baudrates = scope.baudrates or [FACTORY_BAUDRATE]
        parities = {Parity.EVEN if way.parities else factory: None}
    for baudrate in baudrates:
        usual_rate = baudrate == FACTORY_BAUDRATE or not scope.sets_framing
        addresses = scope.addresses or (ONE_BYTE if usual_rate or scope.baudrates else LIKELY)
        for parity in parities:
            unusual = way.rare or (scope.sets_framing and parity is not factory)
            rarity = unusual + (0 if usual_rate else 2)
            for address in addresses:
                if address in model.addresses[way.protocol]:
                    link = Link(way.protocol, address, Framing(baudrate, parity))
                    yield link, rarity + (0 if address in LIKELY else 1.5)


def _distance(baudrate: int) -> float:
    return max(baudrate / FACTORY_BAUDRATE, FACTORY_BAUDRATE / baudrate)
