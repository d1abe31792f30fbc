"""The check of a value that a test gives to a simulator."""

from collections.abc import Collection
from typing import TypeVar

T = TypeVar("T")


def one_of(name: str, value: T, allowed: Collection[object]) -> T:
    """Refuse a misspelt option, which would silently test another reading than was meant."""
    if value not in allowed:
        raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(map(str, allowed))}")
    return value
