"""Gives an address to a unit that is known only by its serial number (9.1, and 2.6 of Д)."""

import asyncio
from collections.abc import Iterable, Sequence
from contextlib import suppress

from bridge.devices.ukt12.points import PARITIES
from bridge.devices.ukt12.reader import DIALECTS
from bridge.devices.ukt12.recognition import SCAN_METHODS
from bridge.devices.ukt12.workload import spacing
from bridge.line.line import Line
from bridge.line.station import Station
from bridge.line.turns import Job, Priority
from bridge.line.wire import Wire
from bridge.model import Framing, Link, NoReplyError, PortError, RefusalError, WrongModelError
from bridge.protocols import modbus

BROADCASTS = {"modbus": modbus.BROADCAST, "kontakt1": 255}
WAYS = {way.protocol: way for way in SCAN_METHODS}
SETTLE = 0.5  # seconds for the unit to store its address
ATTEMPTS = 2


class Addressing:
    """Its methods raise PortError if the port cannot be used."""

    def __init__(self, line: Line, serial: int, address: int) -> None:
        self._line, self._serial, self._address = line, serial, address

    async def occupant(self, protocols: Sequence[str]) -> tuple[str, str | None] | None:
        """The protocol of what answers at the address, and its serial number if it is a УКТ-12."""
        for protocol in protocols:
            wire = self._wire(protocol, self._address)
            if await _answers(wire, ATTEMPTS):
                with suppress(NoReplyError, RefusalError, WrongModelError):
                    return protocol, (await DIALECTS[protocol]().identity(wire)).serial_number
                return protocol, None
        return None

    async def strangers(self, addresses: Iterable[int]) -> list[int]:
        """Where Modbus devices answer that are not a УКТ-12, and so would obey its broadcast."""
        found = []
        for address in addresses:
            wire = self._wire("modbus", address)
            if await _answers(wire, 1) and not await _is_thermometer(wire):
                found.append(address)
        return found

    async def assign(self, protocol: str) -> None:
        wire = self._wire(protocol, BROADCASTS[protocol])
        with suppress(RefusalError):
            await wire.tell(
                DIALECTS[protocol]().set_address(wire.link, self._serial, self._address)
            )
        await asyncio.sleep(SETTLE)

    def _wire(self, protocol: str, address: int) -> Wire:
        link, way = Link(protocol, address, Framing(parity=PARITIES[protocol])), WAYS[protocol]
        station = Station(
            f"address {address}",
            link,
            lambda *_: way.turnaround,
            lambda _: (),  # nothing is asked whose reply could pass for that to another request
            spacing=spacing,
        )
        return Wire(self._line, Job(station, Priority.COMMAND))


async def _answers(wire: Wire, attempts: int) -> bool:
    try:
        await wire.ask(WAYS[wire.link.protocol].probe(wire.link.address), attempts)
    except PortError:
        raise
    except NoReplyError:
        return False
    except RefusalError:
        pass
    return True


async def _is_thermometer(wire: Wire) -> bool:
    with suppress(NoReplyError, RefusalError):
        return await WAYS["modbus"].recognise(wire.ask, wire.link.address) is not None
    return False
