"""The unit over Kontakt-1 (appendix Д)."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bridge.devices.items import ImpossibleError
from bridge.devices.ukt12.codes import DEVICE_TYPE, NOT_CONNECTED, SENSOR_ERROR
from bridge.devices.ukt12.dialect import (
    Dialect,
    InputFaults,
    Layout,
    Temperatures,
    is_blank,
    layout_from,
    marked_inputs,
    not_all_ones,
)
from bridge.devices.ukt12.points import IDENTITY
from bridge.line.wire import Wire
from bridge.model import Identity, Link, WrongModelError
from bridge.protocols import kontakt1, modbus
from bridge.protocols.request import Request

# Command 181 (2.3) gives one word for each of these. A mask has one bit for each input.
PARAMETERS = {
    "absent": 0,  # a mask; 0 means that a cable is present
    "absent_before": 2,  # the same, as of the last auto-configuration
    "changed_passport": 4,  # a mask
    "data_short": 6,  # a mask
    "cables": 8,
    "error": 10,
    "power_short": 12,  # a mask
}
# Command 165 (2.4) gives one byte for each input.
SENSOR_COUNTS, INPUT_ERRORS = 10, 60


class OverKontakt1(Dialect):
    def probes(self, link: Link) -> Sequence[Request[Any]]:
        cable_count = kontakt1.inputs(link.address, PARAMETERS["cables"])
        return kontakt1.echo(link.address), kontakt1.signature(link.address), cable_count

    async def identity(self, wire: Wire) -> Identity:
        signature = await wire.ask(kontakt1.signature(wire.link.address))
        kind, high, low, hardware, firmware = signature
        if set(signature) in ({0}, {0xFF}):
            raise ImpossibleError("its signature is blank")
        if kind != DEVICE_TYPE:
            raise WrongModelError(f"its type is {kind}")
        return replace(
            IDENTITY,
            serial_number=str(high << 8 | low),
            firmware=str(firmware),
            hardware=str(hardware),
        )

    async def layout(self, wire: Wire) -> Layout:
        absent = not_all_ones(await _parameter(wire, "absent"))
        return layout_from(absent, await _by_input(wire, SENSOR_COUNTS))

    async def temperatures(self, wire: Wire, cable: int, sensors: int) -> Temperatures:
        data = await wire.ask(kontakt1.temperatures(wire.link.address, cable))
        error = data[-1]
        if error == NOT_CONNECTED:  # that is about this request, and is not the unit's error
            return Temperatures.of(cable, [SENSOR_ERROR] * sensors, blank=False)
        words = modbus.to_words(data[: 2 * sensors])
        blank = is_blank(words)
        return Temperatures.of(cable, words, blank, None if blank else error)

    async def error(self, wire: Wire) -> int:
        return not_all_ones(await _parameter(wire, "error"))

    def input_faults(self) -> Mapping[str, Callable[[Wire], Awaitable[InputFaults]]]:
        return {
            "the shorted data lines": partial(_mask, name="data_short"),
            "the changed passports": partial(_mask, name="changed_passport"),
            "the shorted power lines": partial(_mask, name="power_short"),
            "the inputs' errors": _input_errors,
        }

    async def raw_inputs(self, wire: Wire) -> dict[str, int]:
        return {name: await _parameter(wire, name) for name in PARAMETERS}

    def configure(self, link: Link, step: int) -> Request[Any]:
        return kontakt1.configure(link.address, step)

    def set_address(self, link: Link, serial: int, address: int) -> Request[Any]:
        return kontakt1.set_address(link.address, DEVICE_TYPE, serial, address)


async def _mask(wire: Wire, name: str) -> InputFaults:
    return {name: marked_inputs(await _parameter(wire, name))}


async def _input_errors(wire: Wire) -> InputFaults:
    errors = await _by_input(wire, INPUT_ERRORS)
    if set(errors) == {0xFF}:
        raise ImpossibleError("it answers with all ones")
    return {"errors": errors}


async def _parameter(wire: Wire, name: str) -> int:
    return int.from_bytes(await wire.ask(kontakt1.inputs(wire.link.address, PARAMETERS[name])))


async def _by_input(wire: Wire, parameter: int) -> bytes:
    return await wire.ask(kontakt1.cables(wire.link.address, parameter))
