"""Names the model of an overheard unit. Over Modbus that is mostly a guess, from what is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from bridge.devices.catalog import MODELS
from bridge.devices.codec import single
from bridge.devices.recognition import Traits
from bridge.model import Link, Parity
from bridge.protocols import modbus
from bridge.protocols.modbus import Registers, Table, signed
from bridge.protocols.protocol import has_crc
from bridge.scan.listen import Unit
from bridge.scan.search import Find

BY_PROTOCOL = {"bar": "bar", "dcon": "buz", "kontakt1": "ukt12", "elektropribor": "up8514"}
GUESS = "The model is only a guess, from what the master reads: check it on the label."
UNKNOWN = "It fits none of the instruments. The master reads {}: describe its values here."
UKT12_IDENTITY = b"16-"  # its type, at the start of its product code
MOST_LISTED = 20
FEWEST_WORDS = 12  # fewer small numbers could be any device's

Words = Mapping[int, int]  # the holding registers that the master reads


def find_of(unit: Unit) -> Find:
    key, traits = _guess(unit) if unit.protocol == "modbus" else _by_protocol(unit)
    factory = MODELS[key].link(unit.address, unit.protocol).framing
    parity = unit.parity or factory.parity
    if unit.parity is None and unit.parity_bit and parity is Parity.NONE:
        parity = Parity.EVEN  # for listening, it serves as well as odd
    framing = replace(factory, baudrate=unit.baudrate, parity=parity)
    return Find(MODELS[key], Link(unit.protocol, unit.address, framing), traits)


def _by_protocol(unit: Unit) -> tuple[str, Traits]:
    key, frames = BY_PROTOCOL[unit.protocol], [asked.frame for asked in unit.reads]
    if key == "buz" and not any(frame[:1] + frame[3:4] == b"#2" for frame in frames):
        return key, Traits(remark=GUESS)  # other makers' modules answer the other questions too
    if key == "up8514" and not all(has_crc(frame, len(frame)) for frame in frames):
        return key, Traits({"crc_order": "high_first"})
    return key, Traits()


def _guess(unit: Unit) -> tuple[str, Traits]:
    blocks: list[tuple[Table, Registers]] = []
    words: dict[int, int] = {}
    for asked, reply in unit.reads.items():
        if isinstance(subject := asked.question.subject, tuple):
            table, block = subject
            blocks.append(subject)
            values = modbus.reply_values(reply, table, block.count)
            words.update(zip(block.numbers, values, strict=True))
        elif UKT12_IDENTITY in reply:
            return "ukt12", Traits()
    if words and all(table is Table.HOLDING for table, _ in blocks):
        for key, fits in FITS.items():
            if fits(words):
                return key, Traits(remark=GUESS)
    blocks.sort(key=lambda each: (each[0], each[1].start))
    listed = ", ".join(_in_words(*each) for each in blocks[:MOST_LISTED])
    return "modbus", Traits(remark=UNKNOWN.format(listed or "nothing of it"))


def _in_words(table: Table, block: Registers) -> str:
    last = f"…{block.numbers[-1]}" if block.count > 1 else ""
    return f"{table.name.lower()} {block.start}{last}"


def _fits_up8514(words: Words) -> bool:
    """Its position is a tap or half-way to one, in any byte order. Settings lie from 1000 on."""
    if not all(number < 2 or 1000 <= number < 1132 or number == 2040 for number in words):
        return False
    if not {0, 1} <= words.keys():
        return False
    data = modbus.to_bytes([words[0], words[1]])
    values = (single(d, order) for d in (data, data[2:] + data[:2]) for order in "<>")
    return any(value and 2 * value in range(2, 200) for value in values)


def _fits_ukt12(words: Words) -> bool:
    """Counts of sensors in 3…14, and then sixteenths of a degree or the mark of a failure."""

    def plausible(number: int, word: int) -> bool:
        if 3 <= number < 15:
            return word <= 30 or word in (0xFF, 0xFFFF, 0xAAAA)
        if 15 <= number < 375:
            return word == 0xAAAA or -55 * 16 <= signed(word) <= 125 * 16
        return number < 379 or 1834 <= number < 1848

    some = any(word for number, word in words.items() if 15 <= number < 375)
    return some and len(words) >= FEWEST_WORDS and all(map(plausible, words, words.values()))


def _fits_buk01(words: Words) -> bool:
    """Floats in 4…67 that are levels in millimetres, or a probe's count of sensors."""
    pairs = ((words[n], words[n + 1]) for n in range(4, 68, 2) if {n, n + 1} <= words.keys())
    levels = [level for pair in pairs if (level := single(modbus.to_bytes(pair), ">"))]
    counts = [words[n] for n in range(3514, 4570, 33) if words.get(n)]
    plausible = (
        all(0.01 <= abs(level) <= 100_000 for level in levels) and max(counts, default=0) <= 32
    )
    return bool(levels or counts) and plausible and max(words) < 4762


FITS: dict[str, Callable[[Words], bool]] = {
    "up8514": _fits_up8514,
    "ukt12": _fits_ukt12,
    "buk01": _fits_buk01,
}
