"""The `silos` of one УКТ-12."""

from bridge.config import schema
from bridge.config.reader import Reader, line_of
from bridge.config.tree import Section
from bridge.devices.settings import SiloSettings


def read_silos(reader: Reader, section: Section | None) -> tuple[SiloSettings, ...]:
    silos, owners = [], dict[int, str]()
    for name, keys in reader.named(section, "silo", scope=f"on line {section and section.line}"):
        values = reader.read(keys, schema.SILO, ["cables"], name.line)
        cables = tuple(sorted(set(values.get("cables", ()))))
        if "cables" in values and not cables:
            reader.complain(line_of(keys, "cables"), "`cables` takes at least one cable, 1 to 12")
        for cable in cables:
            if (owner := owners.setdefault(cable, name)) != name:
                reader.complain(line_of(keys, "cables"), f"cable {cable} is already in `{owner}`")
        silos.append(SiloSettings(str(name), values.get("name") or str(name), cables))
    return tuple(silos)
