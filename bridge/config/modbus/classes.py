"""Home Assistant's device classes and their units. Discovery refuses an entity that mixes them."""

import re
import unicodedata

_ENERGY = "Wh kWh MWh GWh TWh mWh J kJ MJ GJ cal kcal Mcal Gcal thm"
_PRESSURE = "Pa hPa kPa mPa bar mbar cbar atm psi mmHg inHg inH₂O"
_VOLUME = "L m³ mL ft³ gal CCF MCF fl.\xa0oz."
_SPEED = "m/s km/h m/min mm/s ft/s in/s mph kn Beaufort"
_RAIN = "mm/h mm/d in/h in/d"
_DUST = "μg/m³"
_UNITS = {
    "absolute_humidity": "g/m³ mg/m³",
    "apparent_power": "VA kVA mVA",
    "aqi": "",
    "area": "m² cm² mm² km² ha in² ft² yd² mi² ac",
    "atmospheric_pressure": _PRESSURE,
    "battery": "%",
    "blood_glucose_concentration": "mg/dL mmol/L",
    "carbon_dioxide": "ppm",
    "carbon_monoxide": "ppm ppb mg/m³ μg/m³",
    "conductivity": "S/cm mS/cm μS/cm",
    "current": "A mA μA",
    "data_rate": "bit/s kbit/s Mbit/s Gbit/s B/s kB/s MB/s GB/s KiB/s MiB/s GiB/s",
    "data_size": "bit kbit Mbit Gbit B kB MB GB TB PB EB ZB YB KiB MiB GiB TiB PiB EiB ZiB YiB",
    "distance": "m mm cm km in ft yd mi nmi",
    "duration": "s min h d ms μs",
    "energy": _ENERGY,
    "energy_distance": "Wh/km kWh/100km km/kWh mi/kWh",
    "energy_storage": _ENERGY,
    "frequency": "Hz kHz MHz GHz mHz",
    "gas": "m³ L ft³ CCF MCF",
    "humidity": "%",
    "illuminance": "lx",
    "irradiance": "W/m² BTU/(h⋅ft²)",
    "moisture": "%",
    "nitrogen_dioxide": "μg/m³ ppm ppb",
    "nitrogen_monoxide": "μg/m³ ppb",
    "nitrous_oxide": _DUST,
    "ozone": "μg/m³ ppm ppb",
    "ph": "",
    "pm1": _DUST,
    "pm10": _DUST,
    "pm25": _DUST,
    "pm4": _DUST,
    "power": "W kW MW GW TW mW",
    "power_factor": "%",
    "precipitation": "mm cm in",
    "precipitation_intensity": _RAIN,
    "pressure": _PRESSURE,
    "radon": "Bq/m³ pCi/L",
    "reactive_energy": "varh kvarh",
    "reactive_power": "var kvar mvar",
    "signal_strength": "dB dBm",
    "sound_pressure": "dB dBA",
    "speed": f"{_SPEED} {_RAIN}",
    "sulphur_dioxide": "μg/m³ ppb",
    "temperature": "°C °F K",
    "temperature_delta": "°C °F K",
    "volatile_organic_compounds": "μg/m³ mg/m³",
    "volatile_organic_compounds_parts": "ppm ppb",
    "voltage": "V mV kV MV μV",
    "volume": _VOLUME,
    "volume_flow_rate": "m³/h m³/min m³/s L/h L/min L/s mL/s ft³/min gal/min gal/h gal/d",
    "volume_storage": _VOLUME,
    "water": "m³ L gal ft³ CCF MCF",
    "weight": "kg g mg μg oz lb st",
    "wind_direction": "°",
    "wind_speed": _SPEED,
}
UNITS = {
    name: [unit.replace("\xa0", " ") for unit in units.split(" ") if unit]
    for name, units in _UNITS.items()
}
NUMERIC = (*UNITS, "monetary")  # that takes any currency
BINARY = (
    *("battery", "battery_charging", "carbon_monoxide", "cold", "connectivity", "door"),
    *("garage_door", "gas", "glass_break", "heat", "light", "lock", "moisture", "motion"),
    *("moving", "occupancy", "opening", "plug", "power", "presence", "problem", "running"),
    *("safety", "smoke", "sound", "tamper", "update", "vibration", "window"),
)
SWITCH = ("outlet", "switch")
STATE = ("measurement", "measurement_angle", "total", "total_increasing")

# The longer ones come first, as each is replaced wherever it stands.
RUSSIAN = {
    "кал": "cal",
    "бар": "bar",
    "вар": "var",
    "мин": "min",
    "Вт": "W",
    "Гц": "Hz",
    "Па": "Pa",
    "В": "V",
    "А": "A",
    "С": "C",
    "Г": "G",
    "М": "M",
    "к": "k",
    "м": "m",
    "л": "L",
    "ч": "h",
    "с": "s",
    "г": "g",
}


def unit_of(device_class: str, typed: str) -> str | None:
    """The class's own spelling of a unit such as `kwh`, `m3` or `кВт·ч`, if it has that unit."""
    if device_class not in UNITS:
        return typed
    for russian, latin in RUSSIAN.items():
        typed = typed.replace(russian, latin)
    return next((unit for unit in UNITS[device_class] if _plain(unit) == _plain(typed)), None)


def _plain(unit: str) -> str:
    """Without signs or case, except that of the first letter in mW and MW."""
    plain = re.sub(r"[\s°·⋅*.]", "", unicodedata.normalize("NFKC", re.sub("[º˚]", "", unit)))
    return f"mega {plain[1:].lower()}" if re.match("M[A-Za-z]", plain) else plain.lower()
