"""What the 16 bits of a loader's status say."""

import re

from bridge.devices.buz import points
from bridge.model import RefusalError, Values

KEYS = [point.key for point in points.STATUS_BITS]
OTHER_END = {"end": "home", "home": "end"}
SWAPPED_KEYS = [re.sub("(end|home)$", lambda end: OTHER_END[end[0]], key) for key in KEYS]
MOTIONS = ("loading", "unloading", "oscillating")
GOALS = {"loading": "loaded", "unloading": "unloaded"}  # oscillation runs until it is stopped
SWITCHES = KEYS[:10]
# The loaders' own two switches are left out: the manual's example has both of loader 2 on.
OPPOSITES = {
    "the shutter": ("shutter_open", "shutter_closed"),
    "barrier 1": ("stop_1_up", "stop_1_down"),
    "barrier 2": ("stop_2_up", "stop_2_down"),
}


def decode(bits: int, swap_ends: bool) -> dict[str, bool]:
    if bits == 0xFFFF:
        raise RefusalError("every bit of its status is set, which no loader can be in")
    keys = SWAPPED_KEYS if swap_ends else KEYS
    return {key: bool(bits >> bit & 1) for bit, key in enumerate(keys)}


def has_finished(signals: Values, motion: str) -> bool:
    return motion in GOALS and bool(signals[GOALS[motion]])


def motion_in(signals: Values) -> str | None:
    """A loader may keep an operation's bit on beside the one that says it has finished."""
    return next((m for m in MOTIONS if signals[m] and not has_finished(signals, m)), None)


def activity(signals: Values) -> str:
    return "manual" if signals["manual"] else motion_in(signals) or "idle"


def any_switch_on(signals: Values) -> bool:
    """Its parts move in turn, so while its switches have power one of them is on."""
    return any(signals[key] for key in SWITCHES)
