"""Eight simulated devices whose values jump at random, and a record of what was true when."""

from collections import defaultdict, deque

from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514

TANKS = (1, 2, 7)
KEPT = 400  # changes of each key


class Plant:
    """Two devices of a kind hold different values, so that a swapped reply shows."""

    def __init__(self, clock, dice, slowdown):
        self._clock, self._dice = clock, dice
        self.past = defaultdict(lambda: defaultdict(lambda: deque(maxlen=KEPT)))
        """By state topic and key: since when, and the value."""
        tanks = Buk01(1, clock, slowest=0.5)
        for n in TANKS:
            tanks.add_tank(n, f"T{n}", temperatures=[0] * 3, table=[(0, 0), (9000, 100 * n)])
        cables = {n: [0] * 4 for n in (1, 2, 9)}
        history = {"minute": 3, "hourly": 5, "monthly": 1, "events": 2}
        self.devices = {
            "tanks": (tanks, {"interval": 10, "temperature_interval": 60 * slowdown}),
            "intake": (Bar(2, clock, checksum=255, history=history), {"interval": 10}),
            "loader_5": (Buz(3, clock), {"interval": 4}),
            "loader_3": (Buz(7, clock, firmware=3, name="BUZ_Cd_N02"), {"interval": 10}),
            "silo_m": (Ukt12(4, clock, cables=cables, largest_read=60), {"interval": 40}),
            "silo_k": (Ukt12(8, clock, cables=cables, protocol="kontakt1"), {"interval": 40}),
            "tap_m": (Up8514(5, clock), {"interval": 5}),
            "tap_e": (Up8514(6, clock, protocol="elektropribor"), {"interval": 10}),
        }
        for _, keys in self.devices.values():
            keys["interval"] *= slowdown
        self.change()

    def change(self):
        changers = {Buk01: self._tanks, Bar: self._meter, Buz: self._loader}
        changers |= {Ukt12: self._silo, Up8514: self._tap}
        now = self._clock()
        for name, (device, _) in self.devices.items():
            for part, values in changers[type(device)](device):
                past = self.past[f"{name}/{part}" if part else name]
                for key, value in values.items():
                    if not past[key] or past[key][-1][1] != value:
                        past[key].append((now, value))

    def _rarely(self):
        return self._dice.random() < 0.02

    def _tanks(self, controller):
        for n in TANKS:
            tank = controller.tanks[n]
            tank.level = self._dice.randrange(4 * 9000) / 4
            tank.status = "no_data" if self._rarely() else "ok"
            tank.temperatures = [self._dice.randrange(-300, 900) / 10 for _ in range(3)]
            if self._rarely():
                tank.set_setpoint(self._dice.randint(1, 4), self._dice.randrange(9000))
            good = tank.status == "ok"
            values = {"status": tank.status, "name": tank.name, "temperature": tank.temperature}
            values |= {"level": tank.level, "volume": tank.volume} if good else {}
            values |= {} if good else {"level": None, "volume": None}
            values |= numbered("temperature", tank.temperatures) | numbered("alarm", tank.alarms)
            values |= numbered("setpoint", [tank.setpoint(k).level for k in range(1, 5)])
            yield f"tank_{n}", values
        yield None, {"tanks": len(TANKS)}

    def _meter(self, meter):
        meter.flow = self._dice.randrange(1, 2000) / 16
        meter.volume += self._dice.randrange(3)
        values = {"flow": meter.flow, "volume": meter.volume, "description": meter.description}
        irka = meter.parameters._asdict()
        yield None, values | {"meter_name": irka.pop("name")} | irka

    def _loader(self, loader):
        mechanism = self._dice.choice(list(loader.loader.positions))
        loader.loader.positions[mechanism] = self._dice.choice((0, 0.5, 1))
        loader.loaded, loader.manual = self._dice.random() < 0.5, self._rarely()
        loader.inputs, loader.outputs = self._dice.randrange(16), self._dice.randrange(16)
        values = {
            key.replace("at_start", "home").replace("at_end", "end"): value
            for key, value in loader.signals.items()
        }
        for kind, bits in (("input", loader.inputs), ("output", loader.outputs)):
            values |= numbered(kind, [bool(bits >> k & 1) for k in range(4)])
        yield None, values | {"activity": loader.activity}

    def _silo(self, unit):
        for n, sensors in unit.cables.items():
            sensors[:] = [
                None if self._rarely() else self._dice.randrange(-200, 500) / 16 for _ in sensors
            ]
            good = [degrees for degrees in sensors if degrees is not None]
            extremes = {"minimum": min(good, default=None), "maximum": max(good, default=None)}
            yield f"cable_{n}", numbered("temperature", sensors) | extremes
        yield None, {"cables": len(unit.cables), "error": "none"}

    def _tap(self, indicator):
        indicator.position = None if self._rarely() else self._dice.randint(1, 19)
        keys = ["position", "serial_number", "year"]
        if indicator.protocol == "modbus":
            keys += ["low_limit", "high_limit", "brightness", "positions"]
            if self._rarely():
                indicator.low_limit = self._dice.randint(5, 12)
        yield None, {key: getattr(indicator, key) for key in keys}


def numbered(key, values):
    return {f"{key}_{k}": value for k, value in enumerate(values, 1)}
