"""What the configuration says about one device."""

from dataclasses import dataclass, field
from datetime import tzinfo
from typing import TYPE_CHECKING, NamedTuple

from bridge.model import Access, Link, Values

if TYPE_CHECKING:
    from bridge.devices.modbus.entries import Entry


class RegisterMap(NamedTuple):
    """What a `model: modbus` device holds."""

    entries: "tuple[Entry, ...]" = ()
    manufacturer: str | None = None
    product: str | None = None


@dataclass(frozen=True)
class SiloSettings:
    id: str
    name: str
    cables: tuple[int, ...]


@dataclass(frozen=True)
class DeviceSettings:
    id: str
    model: str
    name: str
    line: str
    link: Link
    interval: float
    timeout: float | None
    access: Access
    timezone: tzinfo
    options: Values
    sets_framing: bool = True  # False behind a gateway with fixed serial settings
    port: str = ""
    listening: bool = False  # its line has another master, and the bridge sends nothing
    enabled: bool = True
    former_id: str | None = None
    silos: tuple[SiloSettings, ...] = ()
    register_map: RegisterMap = field(default_factory=RegisterMap)
    places: dict[str, str] = field(default_factory=dict, compare=False)
    """The file and line of each key, and under "" those of the device."""

    def place(self, key: str) -> str:
        return self.places.get(key) or self.places.get("", "the configuration")
