"""The Modbus units that clients can reach on a line, and what they may do to each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bridge.devices.driver import Driver
from bridge.line.station import Station
from bridge.model import Framing, Link, Parity, RefusalError
from bridge.protocols import modbus
from bridge.protocols.catalog import PROTOCOLS
from bridge.protocols.modbus import Registers, Table
from bridge.protocols.request import Request
from bridge.share.pdu import Pdu, Refusal

ALLOWANCE = 0.5  # for a unit that is not in the configuration
MOST_FRAMINGS = 3
EVERY_UNIT = 255  # the broadcast address of the other protocols that share Modbus's CRC
LOADER_ORDER = re.compile(rb"[#%@][0-9A-Fa-f]{2}[ -~]{0,8}\r")


def _probes(link: Link) -> Sequence[Request[Any]]:
    """An exception serves as well as a value."""
    return [
        modbus.read(link.address, Registers(0), table) for table in (Table.HOLDING, Table.INPUT)
    ]


class Units:
    def __init__(self, drivers: Sequence[Driver], writes: Sequence[int]) -> None:
        self._drivers, self._writes = drivers, writes
        self._unconfigured: dict[int, list[Station]] = {}

    def driver(self, unit: int) -> Driver | None:
        own = (d for d in self._drivers if (d.link.protocol, d.link.address) == ("modbus", unit))
        return max(own, key=lambda driver: driver.settings.enabled, default=None)

    def stations(self, unit: int) -> list[Station]:
        """Where to ask for it. A unit that is not configured may have any framing of the line."""
        if driver := self.driver(unit):
            return [driver.station]
        if unit not in self._unconfigured:
            self._unconfigured[unit] = [
                Station(
                    f"unit {unit}", Link("modbus", unit, framing), lambda *_: ALLOWANCE, _probes
                )
                for framing in self._framings()
            ]
        stations = self._unconfigured[unit]
        latest = max(stations, key=lambda station: station.last_answer)
        return stations if latest.dead or latest.last_answer < 0 else [latest]

    def admit(self, pdu: Pdu) -> None:
        """Raises RefusalError, with the exception code for the client."""
        driver = self.driver(pdu.unit)
        if pdu.unit == modbus.BROADCAST:
            raise RefusalError("unit 0 is a broadcast", Refusal.NO_PATH)
        if driver and not driver.settings.enabled:
            raise RefusalError(f"{driver.settings.id} has `enabled: false`", Refusal.NO_PATH)
        if pdu.write:
            self._admit_write(pdu, driver)
        self._spare_other_protocols(pdu.request().frame)

    def _admit_write(self, pdu: Pdu, driver: Driver | None) -> None:
        if pdu.unit not in self._writes:
            raise RefusalError(f"`writes` does not list unit {pdu.unit}", Refusal.ILLEGAL_FUNCTION)
        if driver is None or pdu.table is None:
            return
        needed, settings = driver.write_access(pdu.table, pdu.span), driver.settings
        if needed > settings.access:
            message = f"it needs `access: {needed}`, and {settings.id} has `{settings.access}`"
            raise RefusalError(message, Refusal.ILLEGAL_FUNCTION)
        if driver.occupied:
            raise RefusalError(f"{driver.occupied} is under way", Refusal.BUSY)

    def _spare_other_protocols(self, frame: bytes) -> None:
        if LOADER_ORDER.search(frame):  # there may be a loader that is not configured
            raise RefusalError("its bytes spell an order to a loader", Refusal.ILLEGAL_VALUE)
        for driver in self._drivers:
            link, name = driver.link, driver.settings.id
            protocol = PROTOCOLS.get(link.protocol)
            if protocol is None or link.protocol == "modbus":
                continue
            if protocol.crc_framed:
                if frame[0] in (link.address % 256, EVERY_UNIT):
                    message = f"{name} hears that address, and does not speak Modbus"
                    raise RefusalError(message, Refusal.NO_PATH)
            elif protocol.could_write(frame):
                raise RefusalError(f"its bytes spell an order to {name}", Refusal.ILLEGAL_VALUE)

    def _framings(self) -> list[Framing]:
        """Those of the line's Modbus devices first, then Modbus's two usual ones."""
        links = [driver.link for driver in self._drivers]
        known = [link.framing for link in links if link.protocol == "modbus"]
        usual = [replace(links[0].framing, parity=parity) for parity in (Parity.NONE, Parity.EVEN)]
        most = MOST_FRAMINGS if self._drivers[0].settings.sets_framing else 1
        return list(dict.fromkeys([*known, *usual]))[:most]
