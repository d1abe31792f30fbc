"""Which loader it is that answers. No status is asked for until that is known."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from bridge.devices.buz import points
from bridge.line.wire import Wire
from bridge.model import Identity, NoReplyError, RefusalError
from bridge.protocols import dcon

WITH_CHANNELS, FIRST_WITH_INTERLOCK = 3, 5


@dataclass(frozen=True)
class Nameplate:
    identity: Identity
    version: int  # 0 where the bridge only listens, and has not heard it

    @property
    def has_interlock(self) -> bool:
        return self.version >= FIRST_WITH_INTERLOCK

    @property
    def has_channels(self) -> bool:
        return 0 < self.version < FIRST_WITH_INTERLOCK


async def read_nameplate(wire: Wire, configured: int, named: bool) -> Nameplate:
    """`configured` is the `firmware` option, or 0. `named` says that it has given its name before.

    Taking a v5 for a v3 would release its interlock, so the higher of two versions counts.
    """
    firmware = await _firmware(wire, configured)
    name = await _name(wire)
    if name is None and named:
        with suppress(RefusalError):  # raises if it has only fallen silent
            await wire.ask(wire.job.station.probes(wire.link)[0])
        name = await _name(wire)
    return Nameplate(_identity(firmware, name), max(_number(firmware), configured, 1))


async def overhear_nameplate(wire: Wire, configured: int) -> Nameplate:
    """As much of it as the plant's master asks for."""
    address = wire.link.address
    firmware = await wire.optional(dcon.firmware(address))
    identity = _identity(firmware, await wire.optional(dcon.name(address)))
    version = max(_number(firmware), configured)
    if not version and await wire.optional(dcon.channels(address)) is not None:
        version = WITH_CHANNELS
    return Nameplate(identity, version)


def _number(firmware: str | None) -> int:
    return int(re.findall(r"\d+", firmware)[0]) if firmware else 0


def _identity(firmware: str | None, name: str | None) -> Identity:
    serial = re.fullmatch(r"(.+)_N(\w+)", name or "")
    return replace(
        points.IDENTITY,
        serial_number=serial[2] if serial else None,
        firmware=firmware,
        hardware=serial[1] if serial else name,
    )


async def _firmware(wire: Wire, configured: int) -> str | None:
    request = dcon.firmware(wire.link.address)
    if not configured:
        return await wire.agreed(request, None)
    if first := await wire.optional(request):
        with suppress(NoReplyError, RefusalError):
            return await wire.agreed(request, first)
    return first


async def _name(wire: Wire) -> str | None:
    request = dcon.name(wire.link.address)
    first = await wire.optional(request)
    return await wire.agreed(request, first) if first else None
