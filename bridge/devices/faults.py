"""What is wrong with a device, and which of that the user has accepted, also across restarts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from bridge.devices.points import alarm, text
from bridge.devices.storage import Memory
from bridge.model import Category, Command, Description, Part

LONGEST_SUMMARY = 255  # the longest state that Home Assistant takes
MOST_NAMED_SENSORS = 3  # of one part; more than that are only counted
PRESENCE = "presence"  # the name of a lost part's fault

FAULT_ALARM = alarm("fault_alarm", "Fault")
FAULTS = text("faults", "Faults", LONGEST_SUMMARY)
# Its button starts disabled, as "press all buttons" must not end an alarm that is being held.
ACCEPT_FAULTS = Command(
    "accept_faults", "Accept faults", category=Category.CONFIG, local=True, enabled=False
)


def with_faults(description: Description) -> Description:
    """The description with what every device has."""
    points = [point for point in (FAULT_ALARM, FAULTS) if point.key not in description.by_key]
    return replace(
        description,
        points=(*description.points, *points),
        commands=tuple(dict.fromkeys((*description.commands, ACCEPT_FAULTS))),
        events=tuple(dict.fromkeys((*description.events, "alarm_on", "alarm_off"))),
    )


class Fault(NamedTuple):
    part: str | None
    name: str
    text: str  # empty for a sensor, whose name is the key of its point
    accepted: bool = False


class Faults:
    def __init__(self, memory: Memory, changed: Callable[[], None]) -> None:
        self._memory, self._changed = memory, changed
        stored = (Fault(*fields) for fields in memory.get("faults", ()))
        self._faults = {(fault.part, fault.name): fault for fault in stored}

    def report(self, part: str | None, name: str, text: str | None) -> None:
        """Say what is wrong with the thing of this name, or None once it is right again.

        A fault that was accepted counts again if it ends and returns, or if its text changes.
        """
        known = self._faults.get((part, name))
        if text == (known.text if known else None):
            return
        if text is None:
            del self._faults[part, name]
        else:
            self._faults[part, name] = Fault(part, name, text)
        self._store()

    def stands(self, part: str | None, name: str) -> bool:
        """Whether it has been reported and has not ended, be it accepted or not."""
        return (part, name) in self._faults

    def names(self, part: str | None) -> list[str]:
        return [name for owner, name in self._faults if owner == part]

    def accept(self) -> None:
        self._faults = {key: fault._replace(accepted=True) for key, fault in self._faults.items()}
        self._store()

    def keep_described(self, description: Description) -> None:
        """Drop the faults of parts and sensors that the device is no longer meant to have."""
        points = {None: description.by_key} | {part.key: part.by_key for part in description.parts}
        kept = {
            key: fault
            for key, fault in self._faults.items()
            if fault.part in points and (fault.text or fault.name in points[fault.part])
        }
        if len(kept) < len(self._faults):
            self._faults = kept
            self._store()

    def summary(self, description: Description) -> str:
        """The faults that have not been accepted, in words; empty if there are none."""
        by_part: dict[str | None, list[Fault]] = {}
        for fault in self._faults.values():
            if not fault.accepted:
                by_part.setdefault(fault.part, []).append(fault)
        parts = {part.key: part for part in description.parts}
        return _joined(list(_phrases(by_part, description, parts)))

    def _store(self) -> None:
        self._memory.put("faults", list(self._faults.values()) or None)
        self._changed()


def _phrases(
    by_part: Mapping[str | None, list[Fault]], description: Description, parts: Mapping[str, Part]
) -> Iterator[str]:
    for key, all_faults in by_part.items():
        part = parts.get(key or "")
        prefix = f"{part.name if part else key}: " if key else ""
        points = (part or description).by_key
        faults = [fault for fault in all_faults if fault.name == PRESENCE] or all_faults
        yield from (prefix + fault.text for fault in faults if fault.text)
        keys = [fault.name for fault in faults if not fault.text]
        names = [points[key].name if key in points else key for key in keys]
        if len(names) > MOST_NAMED_SENSORS:
            yield f"{prefix}no reading from {len(names)} sensors"
        elif names:
            yield f"{prefix}no reading of {', '.join(names)}"


def _joined(phrases: list[str]) -> str:
    whole = "; ".join(phrases)
    if len(whole) <= LONGEST_SUMMARY or len(phrases) == 1:
        return whole[:LONGEST_SUMMARY]
    room = LONGEST_SUMMARY - len(f"; and {len(phrases)} more")
    summary, shown = phrases[0][:room], 1
    while len(longer := f"{summary}; {phrases[shown]}") <= room:
        summary, shown = longer, shown + 1
    return f"{summary}; and {len(phrases) - shown} more"
