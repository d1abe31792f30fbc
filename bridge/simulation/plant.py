"""Devices with a life of their own, for the demo and for trying a configuration."""

import math
from datetime import UTC, tzinfo
from typing import Any

from bridge.devices.settings import DeviceSettings
from bridge.model import Clock, Framing
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.described import Modbus
from bridge.simulation.device import Device
from bridge.simulation.physics.choices import one_of
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514

OWN_PROTOCOLS = {"buk01": "modbus", "bar": "bar", "buz": "dcon"}
MODELS = (*OWN_PROTOCOLS, "ukt12", "up8514")
SIMULATED_OPTIONS = ("variant", "firmware", "checksum", "crc_order")

TANKS = (  # input, name, height in mm, capacity in m³, share full, mm/s, °C
    (1, "Дизель", 6000, 300, 0.78, 12, 14.0),
    (2, "Бензин", 6000, 200, 0.55, -8, 11.5),
    (5, "Мазут", 9000, 750, 0.40, 5, 62.0),
    (12, "Вода", 3000, 50, 0.30, -15, 8.0),
)
SENSORS_BY_INPUT = {1: 18, 2: 16, 3: 16, 4: 14, 5: 14, 6: 12}


def simulated(
    model: str,
    address: int,
    clock: Clock,
    *,
    protocol: str | None = None,
    framing: Framing | None = None,
    timezone: tzinfo = UTC,
    **options: Any,
) -> Device:
    """A lively stand-in for a configured device.

    `options` go to the simulator's constructor. None and `auto` leave an option at its default.
    """
    one_of("model", model, MODELS)
    options = {name: value for name, value in options.items() if value not in (None, "auto")}
    options["framing"] = framing
    if protocol and protocol != OWN_PROTOCOLS.get(model):
        options["protocol"] = protocol
    match model:
        case "buk01":
            return _tank_farm(address, clock, options)
        case "bar":
            return _intake(address, clock, options | {"timezone": timezone})
        case "buz":
            return _loader(address, clock, options)
        case "ukt12":
            return _silo(address, clock, options)
    return _tap_changer(address, clock, options)


def stand_in(settings: DeviceSettings, clock: Clock) -> Device:
    """The simulator for a device of a configuration."""
    link = settings.link
    if settings.model == "modbus":
        # It needs pymodbus, and the other simulators also run where that is not installed.
        from bridge.simulation.described_values import enliven

        return enliven(Modbus(link.address, clock, link.framing), settings.register_map.entries)
    given = {key: value for key, value in settings.options.items() if key in SIMULATED_OPTIONS}
    options: dict[str, Any] = {
        key: int(str(value)) if str(value).isdigit() else value for key, value in given.items()
    }
    return simulated(
        settings.model,
        link.address,
        clock,
        protocol=link.protocol,
        framing=link.framing,
        timezone=settings.timezone,
        **options,
    )


def demo_plant(clock: Clock, timezone: tzinfo = UTC) -> dict[str, Device]:
    loader = _loader(3, clock, {"preempts": True})
    loader.operator_pause = 6.0
    return {
        "tanks": simulated("buk01", 1, clock),
        "intake": simulated("bar", 2, clock, timezone=timezone),
        "loader": loader,
        "silo_1": simulated("ukt12", 4, clock),
        "tap": simulated("up8514", 5, clock, variant=2),
    }


def _tank_farm(address: int, clock: Clock, options: dict[str, Any]) -> Buk01:
    controller = Buk01(address, clock, **options)
    for number, name, height, capacity, share, rate, degrees in TANKS:
        tank = controller.add_tank(
            number,
            name,
            level=height * share,
            temperatures=[round(degrees + 0.4 * sensor, 1) for sensor in range(4)],
            table=[(height * row // 10, _lying_cylinder(row / 10) * capacity) for row in range(11)],
        )
        tank.set_setpoint(1, height * 80 // 100, "rising", 100)
        tank.set_setpoint(2, height * 20 // 100, "falling", 100)
        tank.set_setpoint(3, height * 95 // 100, "rising", 50)
        tank.cycle(height * 0.15, height * 0.85, rate)
    return controller


def _lying_cylinder(depth: float) -> float:
    """The share of its volume below that share of its height."""
    angle = 2 * math.acos(1 - 2 * depth)
    return (angle - math.sin(angle)) / math.tau


def _intake(address: int, clock: Clock, options: dict[str, Any]) -> Bar:
    usual: dict[str, Any] = {
        "counting": True,
        "volume": 240_482,
        "clock_error": 4.0,
        "drift": 0.5,
        "history": {"minute": 26, "hourly": 91, "monthly": 2, "events": 6},
        "capacity": {"hourly": 120},
    }
    return Bar(address, clock, **usual | options)


def _loader(address: int, clock: Clock, options: dict[str, Any]) -> Buz:
    if "firmware" in options:
        options["firmware"] = int(str(options["firmware"]).removeprefix("v"))
    return Buz(address, clock, **options)


def _silo(address: int, clock: Clock, options: dict[str, Any]) -> Ukt12:
    unit = Ukt12(address, clock, **options)
    if "cables" not in options:
        for cable, count in SENSORS_BY_INPUT.items():
            depths = (math.sin(math.pi * (sensor + 0.5) / count) for sensor in range(count))
            unit.add_cable(cable, [9 + 0.4 * cable + 6 * depth for depth in depths])
        unit.set_temperature(3, 9, 24.0)
        unit.heat(3, 9, per_hour=60, limit=42)
        unit.heat(3, 8, per_hour=30, limit=31)
        unit.heat(3, 10, per_hour=30, limit=33)
        unit.set_temperature(5, 4, None)
    unit.silo.ripple = 0.15
    return unit


def _tap_changer(address: int, clock: Clock, options: dict[str, Any]) -> Up8514:
    indicator = Up8514(address, clock, **options)
    tap = indicator.changer.tap
    indicator.changer.swing(max(tap - 2, 1), tap + 4, period=12.0, wait=6.0)
    return indicator
