"""The units of a tank table, as its headings and titles spell them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    name: str
    spellings: str = ""  # a pattern; empty for a unit that the bridge does not know
    size: float | None = None  # in mm or in m³; None where it converts to no other


_METRES = r"met(er|re)s?|метр(ы|а|ов|ах)?|[mм]"
_LITRES = r"lit(er|re)s?|л[иі]тр\w*|ltrs?|lts?|[lл]"
_GALLONS = r"gal(lon)?s?"


def _cubic(length: str) -> str:
    return rf"({length}) ?\^?3|({length})\.? ?куб\w*|(cu|cubic|куб\w*)\.? ?({length})"


MILLIMETRE = Unit("mm", r"[mм]{2}|millimet(er|re)s?|м[иі]лл?[иі]метр\w*", 1)
CUBIC_METRE = Unit(
    "m³",
    rf"{_cubic(_METRES)}|кубометр\w*|куб(ы|ов|ах)|cbm|kl|kilolit(er|re)s?|тыс\w*\.? ?({_LITRES})",
    1,
)
PER_CENT = Unit("%", r"%|per ?cent|процент\w*")
LEVELS = (
    MILLIMETRE,
    Unit("cm", r"[cс][mм]s?|centimet(er|re)s?|(по)?сантиметр\w*", 10),
    Unit("dm", r"dm|дм|decimet(er|re)s?|дециметр\w*", 100),
    Unit("m", _METRES, 1000),
    Unit("in", r"in|inch(es)?|дюйм\w*", 25.4),
    Unit("ft", r"ft|feet|foot|фут(ы|ов|ах)?", 304.8),
)
VOLUMES = (
    CUBIC_METRE,
    Unit("hL", r"hl|гл|hectolit(er|re)s?|гектолитр\w*", 0.1),
    Unit("daL", r"dal|дал|de[ck]alit(er|re)s?|декалитр\w*", 0.01),
    Unit("L", _cubic(r"dm|дм|дециметр\w*") + "|" + _LITRES, 0.001),
    Unit("US-gal", rf"u\.?s\.?[ -]?{_GALLONS}|{_GALLONS} \(?us", 0.003785411784),
    Unit("UK-gal", rf"(uk|imp|imperial)\.?[ -]?{_GALLONS}", 0.00454609),
    Unit("bbl", r"bbls?|barrels?|баррел\w*", 0.158987294928),
    PER_CENT,
    Unit("t", r"[tт]|тн|tonnes?|тонн\w*"),
    Unit("kg", r"kg|кг|kilograms?|килограмм\w*"),
)
UNITS = {"level": LEVELS, "volume": VOLUMES}
WORDS = {
    "level": r"level|height|depth|dip|innage|sounding|уров(ень|ни)|высота|взлив|глубина|рівень",
    "volume": r"volume|vol|capacity|объ[её]м|об.[єе]м|вместимость|місткість",
}

# Plainly units, but with no one size, or none that a tank is gauged in.
UNCLEAR = {
    "level": Unit("", r"yards?|yd|km|км|%"),
    "volume": Unit(
        "", _cubic(r"[cс][mм]|ft|feet|in|фут\w*") + rf"|{_GALLONS}|галлон\w*|ml|мл|lbs?|tons?"
    ),
}
MULTIPLIER = r"тыс|сот(ни|нях|ен)|десят|thousand|hundred|tenth|[x×х*·] ?10|\b10+\b|\b0[.,]0*1\b"
# Where a heading keeps its unit: "Объём, л", "Volume (L)", "Уровень в сантиметрах".
UNIT_PLACE = re.compile(r"(?:[,(\[]|\b(?:in|в) ) *([^,()\[\]]+?)[ .)\]]*$")
NOT_A_UNIT = re.compile(
    rf"([hvн]|{'|'.join(WORDS.values())})$|the\b|tank|total|gross|net|at |при |всего"
    r"|резервуар|бак|[её]мкост|цистерн|танк"
)
# In a title these may as well be initials or words: "Иванов Л. М.", "см. паспорт", "in use".
AMBIGUOUS = re.compile(r".|in|см|дал|гл|foot")
INTRODUCED = re.compile(rf"\b(in|в|{'|'.join(WORDS.values())})[ ,:—–-]+$")
LISTED = re.compile(r"(^|[,;:(\[/] ?)\0\.?( ?[,;)\]/]| и | and |$)")
MEASURE = re.compile(r"\d ?\0|\0[ ;:=—–-]*\d")  # "25 м3" and "Диаметр, мм: 2760" name no column


def named(quantity: str, name: str) -> Unit:
    """The unit that is spelt so; one with no size if there is none."""
    text = _plain(name).rstrip(".")
    known = (unit for unit in UNITS[quantity] if re.fullmatch(unit.spellings, text))
    return next(known, Unit(text))


def in_heading(quantity: str, heading: str) -> Unit | None:
    text = _plain(heading)
    place = UNIT_PLACE.search(text)
    for unit, before, spelling, after in _mentions(text, (*UNITS[quantity], UNCLEAR[quantity])):
        if spelling == "in" and re.match(r" \w", after):
            continue  # "Level in tank"
        if re.search(MULTIPLIER, f"{before} {after}"):
            return Unit(place[1] if place else text)
        return unit if unit.name else Unit(spelling)
    return Unit(place[1]) if place and not NOT_A_UNIT.match(place[1]) else None


def in_title(quantity: str, title: str) -> set[Unit]:
    """The units that a title or a note gives for a column, as in "уровень в см, объём в л"."""
    text, found = _plain(title), set()
    units = (*VOLUMES, UNCLEAR["volume"], *LEVELS, UNCLEAR["level"])
    for unit, before, spelling, after in _mentions(text, units):
        around = f"{before}\0{after}"
        introduced = INTRODUCED.search(before) and (spelling != "in" or not re.match(r" \w", after))
        is_meant = introduced or LISTED.search(around) or not AMBIGUOUS.fullmatch(spelling)
        if (
            is_meant
            and not MEASURE.search(around)
            and unit in (*UNITS[quantity], UNCLEAR[quantity])
        ):
            if scaled := re.search(rf"({MULTIPLIER})\S* ?$", before):
                found.add(Unit(scaled[0] + spelling))
            else:
                found.add(unit if unit.name else Unit(spelling))
    stated = re.search(rf"\b({WORDS[quantity]}) (in|в) (?P<unit>[^\W\d]+)", text)
    if stated and not found and not NOT_A_UNIT.match(stated["unit"]):
        found.add(Unit(stated["unit"]))
    return found


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:300]).lower().replace("_", " ").strip()


def _mentions(text: str, units: tuple[Unit, ...]) -> Iterator[tuple[Unit, str, str, str]]:
    """Each unit, with the text before it, of it and after it. "куб. м" is not also "м"."""
    rest = text
    for unit in units:
        for found in re.finditer(rf"(?<![^\W\d])(?:{unit.spellings})(?![\w^])", rest):
            yield unit, text[: found.start()], found[0], text[found.end() :]
            rest = rest[: found.start()] + "\0" * len(found[0]) + rest[found.end() :]
