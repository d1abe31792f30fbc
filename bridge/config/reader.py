"""Reads the sections of one file against their keys, and collects the problems by line."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import voluptuous as vol

from bridge.config import fields
from bridge.config.schema import Keys
from bridge.config.tree import Problems, Section, Text
from bridge.mqtt.topics import BRIDGE
from bridge.values import quoted

ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,47}")
MOST_NAMED = 255  # lines, and devices on one line


class Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.problems = Problems()
        self.complain = self.problems.add
        self.included: dict[Path, tuple[Reader, Any]] = {}  # other files, and what each gave
        self._owners: dict[tuple[str, str], Text] = {}

    def report(self) -> list[str]:
        """A line for each problem, with those of the files that this one names."""
        own = [f"{self.path}:{line}: {message}" for line, message in self.problems]
        return own + [line for reader, _ in self.included.values() for line in reader.report()]

    def read(
        self, section: Section, keys: Keys, required: Sequence[str] = (), line: int = 1
    ) -> dict[str, Any]:
        """The values that are valid. The others become problems."""
        values: dict[str, Any] = {}
        spellings, given = _spellings(tuple(keys)), dict[str, int]()
        for typed, node in section.items():
            key = spellings.get(fields.squeezed(typed))
            if key is None:
                self.complain(typed.line, _unknown(typed, keys))
            elif key in given:
                self.problems.twice(key, given[key], typed.line)
            elif node is not None:
                given[key] = typed.line
                try:
                    values[key] = keys[key](node)
                except vol.Invalid as error:
                    self.complain(typed.line, f"`{key}` {error.msg}")
            elif key in ("name", "username", "password") and not self.problems.on(typed.line):
                message = f"`{key}` is empty; remove it, or quote text that starts with # or &"
                self.complain(typed.line, message)
        for key in required:
            if key not in given:
                self.complain(line, f"`{key}` is missing")
        return values

    def named(
        self, section: Section | None, what: str, scope: str = ""
    ) -> Iterator[tuple[Text, Section]]:
        """The entries of a section by their ids, which must differ within one `scope`."""
        if section is not None and not 0 < len(section) <= MOST_NAMED:
            self.complain(section.line, f"give from 1 to {MOST_NAMED} {what}s here")
            return
        for name, node in (section or Section()).items():
            shown = quoted(str(name))
            if not ID.fullmatch(name) or (what == "device" and name.lower() == BRIDGE):
                self.complain(
                    name.line,
                    f"{shown} cannot be a {what}'s id, which goes into topics: use up to 48 Latin"
                    " letters, digits, _ and -, other than `bridge`. A device's `name` takes any"
                    " text",
                )
            else:
                self.require_unique(f"{what} id", scope + re.sub("[-_]+", "_", name.lower()), name)
            if isinstance(node, Section):
                yield name, node
            else:
                self.complain(name.line, f"{what} {shown} takes indented keys and values")

    def require_unique(self, what: str, value: str, owner: Text) -> None:
        if (first := self._owners.get((what, value))) is not None:
            message = f"`{owner}` has the same {what} as `{first}` on line {first.line}"
            self.complain(owner.line, message)
        self._owners.setdefault((what, value), owner)

    def resolved(self, path: str) -> Path:
        return self.path.parent.absolute() / os.path.expanduser(path)  # noqa: PTH111


def typed_key(section: Section, key: str) -> Text | None:
    """The key as the file spells it."""
    return next(
        (typed for typed in section if fields.squeezed(typed) == fields.squeezed(key)), None
    )


def line_of(section: Section, key: str) -> int:
    return (typed_key(section, key) or section).line


@cache
def _spellings(keys: tuple[str, ...]) -> dict[str, str]:
    return {fields.squeezed(key): key for key in keys}


def _unknown(typed: str, keys: Keys) -> str:
    # What follows a known key may be its value, and that may be a password.
    first, *rest = re.split(r"[:=\s]", typed, maxsplit=1)
    if rest and (":" in typed or first.lower() in keys):
        return f"put a colon and a space after {quoted(first)}"
    return f"there is no key {quoted(str(typed))} here; {fields.nearest(typed, keys)}"
