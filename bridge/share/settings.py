"""What the configuration says about sharing one line."""

from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network


@dataclass(frozen=True)
class ShareSettings:
    host: str = "127.0.0.1"
    port: int = 5020
    allow: tuple[IPv4Network | IPv6Network, ...] = ()  # empty only with a loopback host
    max_age: float = 0.0  # seconds for which a reply may be reused
    writes: tuple[int, ...] = ()  # the units that clients may write to

    @property
    def bind(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"
