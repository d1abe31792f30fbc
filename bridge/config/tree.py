"""YAML as mappings of text, each with its line. The schema, not YAML, decides what a scalar means,
so `012` is not octal and `no` is not false."""

import os
import re
from collections.abc import Iterator
from typing import Any

import yaml

DEEPEST = 16
TOO_DEEP = "it is nested more than {} deep"
MOST_NODES = 100_000  # with every alias expanded
MOST_PROBLEMS = 50
LONGEST_PROBLEM = 400
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Text(str):
    line: int


class Section(dict[Text, Any]):
    line = 1

    def without_anchors(self) -> "Section":
        """At the top of a file, keys that start with x- or a dot only hold anchors."""
        rest = Section({key: self[key] for key in self if not key.startswith(("x-", "."))})
        rest.line = self.line
        return rest


Node = Text | Section | list[Any] | None


class UnreadableError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


class Problems:
    """What is wrong with a file, each thing once, in the order of its lines."""

    def __init__(self) -> None:
        self._found: dict[tuple[int, str], None] = {}
        self.count = 0

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return iter(sorted(self._found, key=lambda problem: problem[0]))

    def add(self, line: int, message: str) -> None:
        self.count += 1
        if self.count > MOST_PROBLEMS:
            raise UnreadableError(line, "there are more problems; fix these first")
        self._note(line, message)

    def end(self, error: UnreadableError) -> None:
        """Note the problem at which reading stopped."""
        self._note(error.line, str(error))

    def _note(self, line: int, message: str) -> None:
        shown = "".join(c if c.isprintable() else "?" for c in message[:LONGEST_PROBLEM])
        self._found[line, shown] = None

    def twice(self, key: str, first: int, second: int) -> None:
        self.add(second, f"`{key[:50]}` appears twice, on lines {first} and {second}")

    def on(self, line: int) -> bool:
        return any(found == line for found, _ in self._found)


def text(value: str, line: int) -> Text:
    node = Text(value)
    node.line = line
    return node


def parse(source: str, problems: Problems, builder: "type[Builder] | None" = None) -> Node:
    """Raises UnreadableError where it cannot go on, and notes in `problems` where it can."""
    builder = builder or Builder
    # A page copied from a browser or a word processor is indented with no-break spaces.
    source = re.sub(r"(?m)^[ \xa0]+|(?<=:)\xa0+", lambda space: " " * len(space[0]), source)
    try:
        return builder(yaml.parse(source, LOADER), problems).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        for number, content in enumerate(source.split("\n")[:line], 1):
            if re.match(r" *\t\s*[^\s#]", content):
                raise UnreadableError(number, "it is indented with a tab; use spaces") from None
        if "nesting" in str(error.problem):  # the scanner reads ahead, and has a limit of its own
            raise UnreadableError(line, TOO_DEEP.format(builder.deepest)) from None
        if error.context_mark and "quoted scalar" in str(error.context):
            raise UnreadableError(
                error.context_mark.line + 1,
                "the quotes do not close, or hold a backslash; use a pair of single quotes",
            ) from None
        if error.context_mark and "simple key" in str(error.context):
            line = error.context_mark.line + 1
        # The message leaves out the line itself, which may hold a password.
        raise UnreadableError(
            line,
            f"this is not valid YAML ({error.problem}); check the indentation, and put text"
            " with a colon or a sign at its start in quotes",
        ) from None
    except yaml.YAMLError:
        odd = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", source)
        line = source.count("\n", 0, odd.start()) + 1 if odd else 1
        raise UnreadableError(line, "it holds a control character; remove it") from None


class Builder:
    """A subclass can read the YAML of another program, with its tags and its rules."""

    deepest = DEEPEST

    def __init__(self, events: Iterator[Any], problems: Problems) -> None:
        self._events, self._problems = events, problems
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._nodes = 0

    def document(self) -> Node:
        root: Node = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), 0)
                if root is not None and node is not None:
                    raise UnreadableError(_line(event), "a second document starts here; remove ---")
                root = root if node is None else node
        return root

    def _node(self, event: Any, depth: int) -> Node:
        if depth > self.deepest:
            raise UnreadableError(_line(event), TOO_DEEP.format(self.deepest))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise UnreadableError(
                    _line(event), "this alias has no anchor above it; quote text that starts with *"
                )
            node, size = self._anchors[event.anchor]
            self._count(size, event)
            return node
        before = self._nodes
        self._count(1, event)
        if isinstance(event, yaml.ScalarEvent):
            node = self.scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = [self._node(item, depth + 1) for item in self._until(yaml.SequenceEndEvent)]
        else:
            node = self._section(event, depth)
        if event.anchor:
            self._anchors[event.anchor] = node, self._nodes - before
        return node

    def _count(self, nodes: int, event: Any) -> None:
        self._nodes += nodes
        if self._nodes > MOST_NODES:
            message = f"with its aliases expanded, it has more than {MOST_NODES} values"
            raise UnreadableError(_line(event), message)

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    def scalar(self, event: Any) -> Text | None:
        line = _line(event)
        if event.tag == "!env":
            if event.value not in os.environ:
                self._problems.add(line, f"the environment variable {event.value} is not set")
                return None
            return text(os.environ[event.value], line)
        if event.tag and event.tag != "tag:yaml.org,2002:str":
            message = "the only tag is !env; put text that starts with ! in quotes"
            self._problems.add(line, message)
        return text(event.value, line) if event.value or event.style else None

    def repeated(self, section: Section, first: Text, key: Text, value: Node) -> None:
        self._problems.twice(key, first.line, key.line)

    def _section(self, start: Any, depth: int) -> Section:
        section, merged, keys = Section(), Section(), dict[str, Text]()
        section.line = _line(start)
        for event in self._until(yaml.MappingEndEvent):
            key, value = self._node(event, depth + 1), self._node(next(self._events), depth + 1)
            if not isinstance(key, Text):
                self._problems.add(_line(event), "put text that starts with { or [ in quotes")
            elif key == "<<":
                for source in reversed(value if isinstance(value, list) else [value]):
                    if isinstance(source, Section):
                        merged.update(source)
                    else:
                        self._problems.add(key.line, "<< takes an alias of a mapping")
            else:
                if (first := keys.get(key.casefold())) is None:
                    section[key] = value
                else:
                    self.repeated(section, first, key, value)
                keys[key.casefold()] = key
        section.update({key: value for key, value in merged.items() if key.casefold() not in keys})
        return section


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
