"""Home Assistant's YAML as text that knows its file, its line and its tag."""

from pathlib import Path
from typing import Any

from bridge.config import tree
from bridge.config.tree import Node, Problems, Section, Text
from bridge.textfile import read_text


class Scalar(Text):
    path: Path
    tag = ""
    quoted = False
    secret = False  # it comes from secrets.yaml, so no message may show it
    unknown = False  # it stands for a secret or a variable that was not looked up
    replaces: int | None = None  # as a key: the line of an earlier one of the same name

    def with_text(self, text: str, **facts: bool) -> "Scalar":
        """Other text, in the same place."""
        other = Scalar(text)
        vars(other).update(vars(self), tag="", **facts)
        return other


class FileError(Exception):
    """Its text names the file, the line if there is one, and the cause."""


def parse(path: Path) -> Node:
    class Builder(_Builder):
        file = path

    try:
        return tree.parse(read_text(path), _Unheeded(), Builder)
    except ValueError as error:
        raise FileError(f"{path}: {error}") from None
    except tree.UnreadableError as error:
        raise FileError(f"{path}:{error.line}: {error}") from None


def first_key(section: Section) -> Scalar:
    """The place of a section that is not empty. Keys merged from an anchor come last."""
    key = next(iter(section))
    assert isinstance(key, Scalar)
    return key


class _Unheeded(Problems):
    """Most of such a file is about other things, and is not for the bridge to judge."""

    def add(self, line: int, message: str) -> None:
        pass


class _Builder(tree.Builder):
    file: Path
    deepest = 64  # automations nest deeply

    def scalar(self, event: Any) -> Text | None:
        if not (event.value or event.style or event.tag):
            return None
        node = Scalar(event.value)
        node.path, node.line, node.quoted = self.file, event.start_mark.line + 1, bool(event.style)
        node.tag = event.tag if (event.tag or "").startswith("!") else ""
        return node

    def repeated(self, section: Section, first: Text, key: Text, value: Node) -> None:
        """Home Assistant takes the last one."""
        assert isinstance(key, Scalar)
        key.replaces = first.line
        section.pop(first, None)
        section[key] = value
