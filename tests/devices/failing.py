"""How a model tells test_failing_reads.py what to try: `CASES` in its folder's failing.py."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Case:
    """Values are named `key` or `part/key`, and patterns must match the whole name."""

    name: str
    simulator: Callable
    """Makes a device without faults, whose values stand still, and with some alarms on."""
    reads: Mapping[str, tuple[bytes, str]]
    """By a name: the first bytes of a request, and the pattern of the values that depend on it."""
    alarms: tuple[str, ...]
    """Those that are on in the healthy device."""
    keys: Mapping = field(default_factory=dict)  # of its configuration
    limits: Mapping = field(default_factory=dict)  # settings that the bridge keeps, set at first
    settle: float = 30  # seconds in which every read is made, and a lasting loss is noticed
    drifting: str = ""  # the pattern of the values that change by themselves
    believable: Callable[[str, object], bool] = lambda name, value: False
    """Whether a value that came from all zeros or all ones may as well be a true one."""
