"""The id under which Home Assistant first knew each device.

A device's uid is made from it. So a device that is renamed with `former_id` keeps its uid, and with
that its entities and statistics, and nothing in Home Assistant has to be migrated.
"""

from collections.abc import Collection
from itertools import count

from bridge.devices.settings import DeviceSettings
from bridge.devices.storage import Memory

KEY = "original_ids"


class OriginalIds:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    def of(self, device: str) -> str:
        original: str = self._memory.get(KEY, {}).get(device, device)
        return original

    def update(self, devices: Collection[DeviceSettings]) -> dict[str, str]:
        """Take in the configured devices. Returns the new id of each that is newly renamed."""
        known: dict[str, str] = dict(self._memory.get(KEY, {}))
        renamed = {}
        for device in devices:
            former = device.former_id
            if former and (former in known or device.id not in known):
                known[device.id] = known.pop(former, former)
                renamed[former] = device.id

        originals = {device.id: known[device.id] for device in devices if device.id in known}
        taken = set(originals.values())
        for device in devices:
            if device.id not in originals:
                originals[device.id] = _unused(device.id, taken)
                taken.add(originals[device.id])
        # A renamed device that is left out for a while finds its uid again.
        absent = {id_: first for id_, first in known.items() if first != id_ and first not in taken}
        self._memory.put(KEY, absent | originals)
        return renamed


def _unused(device: str, taken: set[str]) -> str:
    """A new device may be given the id that a renamed one began with."""
    if device not in taken:
        return device
    return next(name for n in count(2) if (name := f"{device}_{n}") not in taken)
