"""Gives each entry of a device a key of its own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import chain, count

from bridge.config.modbus.drafts import Draft
from bridge.devices.modbus.model import MODEL
from bridge.devices.raw import READ_REGISTERS

# A state has its `time`, and the journal's entity is `events`. `send` takes a command for a key.
RESERVED = {
    "time",
    "events",
    READ_REGISTERS.key,
    *MODEL.everything.by_key,
    *(command.key for command in MODEL.everything.commands),
}
LONGEST_MADE = 36  # leaves room for an address
LATIN = str.maketrans(
    dict(zip("абвгдеёзийклмнопрстуфыэіґў", "abvgdeeziyklmnoprstufyeigu", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "yu", "я": "ya"}
    | {"є": "ye", "ї": "yi", "ъ": "", "ь": "", "ß": "ss", "ł": "l", "ø": "o"}
)


def slug(name: str) -> str:
    """`Напряжение L1` gives `napryazhenie_l1`. It is empty for a name with no known letters."""
    latin = unicodedata.normalize("NFC", name).lower().translate(LATIN)
    letters = (c for c in unicodedata.normalize("NFKD", latin) if not unicodedata.combining(c))
    return "_".join(re.findall("[a-z0-9]+", "".join(letters).lower()))[:LONGEST_MADE].rstrip("_")


def assign_keys(drafts: Sequence[Draft]) -> list[str]:
    """Entries that would share a key all get their address added.

    Numbering them instead would hand one switch's key to another when the file is reordered.
    """
    owners: dict[str, Draft] = {}
    keys: dict[int, str] = {}
    for index, draft in enumerate(drafts):
        if "key" in draft.values:
            keys[index] = draft.values["key"]
            for key in _claims(draft, keys[index]):
                _claim(key, draft, owners)
    made = {i: slug(draft.values["name"]) for i, draft in enumerate(drafts) if i not in keys}
    taken = RESERVED | owners.keys()
    wanted = Counter(key for i, name in made.items() for key in _claims(drafts[i], name))
    for index, name in made.items():
        if name and all(wanted[k] == 1 and k not in taken for k in _claims(drafts[index], name)):
            keys[index] = name
    taken |= {key for index, name in keys.items() for key in _claims(drafts[index], name)}
    for index in sorted(made.keys() - keys.keys(), key=lambda index: _order(drafts[index])):
        draft = drafts[index]
        stem = f"{made[index] or 'value'}_{draft.values['address']}"
        names = chain([stem], (f"{stem}_{n}" for n in count(2)))
        keys[index] = next(name for name in names if taken.isdisjoint(_claims(draft, name)))
        taken.update(_claims(draft, keys[index]))
    return [keys[index] for index in range(len(drafts))]


def _claims(draft: Draft, key: str) -> tuple[str, ...]:
    has_own_alarm = draft.values.get("alarm") and draft.kind != "binary_sensors"
    return (key, f"{key}_alarm") if has_own_alarm else (key,)


def _claim(key: str, draft: Draft, owners: dict[str, Draft]) -> None:
    if key in RESERVED:
        draft.complain("key", f"the bridge itself uses the key `{key}`; choose another")
    elif (first := owners.setdefault(key, draft)) is not draft:
        file = "" if first.reader is draft.reader else f" of {first.reader.path}"
        draft.complain(
            "key", f"the entry on line {first.section.line}{file} has the key `{key}` too"
        )


def _order(draft: Draft) -> tuple[str, str, int]:
    """Tells apart entries of one name and address, wherever they stand in the file."""
    table = draft.values.get("input_type") or draft.values["write_type"]
    return draft.kind, table, draft.values.get("bit", 0)
