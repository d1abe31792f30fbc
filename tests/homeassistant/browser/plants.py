"""The plants behind the demo and the pictures, each with a day behind it."""

import asyncio
import json
import math
import time
from pathlib import Path
from typing import Any

from bridge.simulation.buk01 import Buk01
from bridge.simulation.described import Modbus
from bridge.simulation.plant import demo_plant
from bridge.simulation.ukt12 import Ukt12
from tests.homeassistant.harness import ROOT

Plant = dict[str, Any]

# Its names and keys are a user's own, and some are those of the instruments.
PUMP_STATION = {
    "name": "Pump station",
    "interval": 0.5,
    "sensors": [
        {"name": "Pressure", "address": 0, "scale": 0.1, "unit_of_measurement": "bar"},
        {"name": "<b>Ток {{ 1 }}", "key": "position", "address": 1, "unit_of_measurement": "A"},
    ],
    "binary_sensors": [{"name": "Dry run", "key": "leak_alarm", "address": 2, "alarm": True}],
    "switches": [
        {"name": f"Pump {n + 1}", "address": n, "write_type": "coil", "verify": {}} for n in (0, 1)
    ],
}


def pump_station() -> Modbus:
    return Modbus(8, time.time, holding={0: 42, 1: 17}, coils={0: 1, 1: 0, 2: 0})


async def remember_yesterday(
    folder: Path, silo: str, cables: dict[int, list[float | None]]
) -> None:
    """Fills a site's data folder with a day of these temperatures, and of the changer `tap`."""
    module = f"{__package__}.yesterday"
    process = await asyncio.create_subprocess_exec(
        ROOT / ".venv/bin/python", "-m", module, folder, silo, json.dumps(cables), cwd=ROOT
    )
    try:
        if await asyncio.wait_for(process.wait(), 120):
            raise RuntimeError(f"{module} has failed")
    finally:
        if process.returncode is None:
            process.kill()


def before_the_hot_spot(silo: Ukt12) -> dict[int, list[float | None]]:
    return {
        number: [
            degrees and min(degrees, 17) - 0.4 * math.sin(number + sensor / 3)
            for sensor, degrees in enumerate(silo.temperatures(number))
        ]
        for number in silo.cables
    }


async def demo(folder: Path) -> Plant:
    plant = demo_plant(time.time)
    plant["loader"].operator_pause = None  # here the visitor is its only operator
    await remember_yesterday(folder, "silo_1", before_the_hot_spot(plant["silo_1"]))
    return plant


async def extremes(folder: Path) -> Plant:
    """1 tank and 32, 1 cable and 12, 99 taps, and every fault that changes a drawing."""
    plant = demo_plant(time.time)
    one, many = Buk01(6, time.time), Buk01(1, time.time, turnaround=0.01)
    one.add_tank(1, "<b>К", level=65000).set_setpoint(1, 65535, "rising")
    for number in range(1, 33):
        height = 3000 + 1500 * (number % 7)
        tank = many.add_tank(
            number,
            f"РВС-{number}",
            level=height * (number * 37 % 100) / 100,
            temperatures=[number - 10.5] if number % 5 else [],
            table=[(0, 0), (height, height / 15)] if number != 4 else [],
        )
        tank.rate = (number % 3 - 1) / 10
        for setpoint, share in enumerate((0.95, 0.92, 0.1, 0.08), 1):
            tank.set_setpoint(setpoint, int(height * share), "rising" if share > 0.5 else "falling")
    many.tanks[6].status = "no_data"

    def grain(cable: int, sensor: int) -> float:
        spot = math.exp(-((cable - 8) ** 2 + (sensor - 17) ** 2 / 3) / 3)
        return -12 + 24 * math.sin(sensor / 11) + 30 * spot

    cables = {n: [grain(n, k) for k in range(30)] for n in range(1, 13)}
    plant["silo_1"] = Ukt12(4, time.time, cables=cables)
    plant["silo_1"].set_temperature(3, 5, None)
    plant["tap"].positions, plant["tap"].high_limit = 99, 90
    await remember_yesterday(folder, "silo_1", before_the_hot_spot(plant["silo_1"]))
    lone = Ukt12(7, time.time, cables={1: [grain(1, k) for k in range(9)]})
    return plant | {"tanks": many, "one_tank": one, "one_cable": lone}


async def elevator(folder: Path) -> tuple[Plant, dict[str, dict[str, Any]]]:
    """12 full units and their options. Unit 7 has a hot spot, and unit 2 serves several silos."""

    def grain(unit: int, cable: int, sensor: int) -> float:
        spot = 26 * math.exp(-((cable - 8) ** 2 + (sensor - 17) ** 2 / 3) / 3) if unit == 7 else 0
        return 4 + unit * 5 % 12 + 5 * math.sin(sensor / 11) + math.sin(cable) + spot

    plant: Plant = {}
    options: dict[str, dict[str, Any]] = {}
    for unit in range(1, 13):
        cables = {n: [grain(unit, n, k) for k in range(30)] for n in range(1, 13)}
        plant[f"silo_{unit}"] = Ukt12(4, time.time, cables=cables)
        options[f"silo_{unit}"] = {"name": f"Silo {unit}", "interval": 15, "sensors": "none"}
    options["silo_2"]["name"] = "East block"
    options["silo_2"]["silos"] = {
        "wheat": {"name": "Wheat", "cables": [1, 2, 3, 4]},
        "sunflower": {"name": "Подсолнечник", "cables": [5, 6, 7, 8, 9]},
    }
    await remember_yesterday(folder, "silo_7", before_the_hot_spot(plant["silo_7"]))
    return plant, options
