"""Follows `!include` and `!secret`, for only those parts of a file that are asked for."""

import re
from collections.abc import Iterator
from pathlib import Path

from bridge.config.tree import Node, Section
from bridge.importing.notes import Notes
from bridge.importing.scalars import FileError, Scalar, parse

MOST_INCLUDES = 2000
DEEPEST_INCLUDE = 16
FOLDERS_UP = 4  # in which to look for secrets.yaml
CONFIDENTIAL = re.compile(r"pass|pwd|pw\b|token|key|secret|auth|cred|pin\b|psk", re.IGNORECASE)
FREE_TEXT = ("name", "unit_of_measurement", "unique_id")  # any secret would pass for these

Fields = dict[str, tuple[Scalar, Node]]  # by its name in lower case: a key, and its value


class Source:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._files: dict[Path, Node] = {}
        self._includes = 0

    def load(self, path: Path) -> Node:
        """Raises FileError."""
        if path not in self._files:
            self._files[path] = parse(path)
        return self._files[path]

    def fields(self, node: Node) -> Fields:
        """The keys of a mapping; none for anything else."""
        found = self.opened(node)
        pairs = found.items() if isinstance(found, Section) else ()
        return {
            key.strip().lower(): (key, value) for key, value in pairs if isinstance(key, Scalar)
        }

    def sections(self, node: Node, depth: int = 0) -> Iterator[Section]:
        """The mappings of a list. One mapping stands for a list of one."""
        match self.opened(node):
            case Section() as section if section:
                yield section
            case list() as items if depth < DEEPEST_INCLUDE:
                for item in items:
                    yield from self.sections(item, depth + 1)
            case Scalar() as stray:
                self._notes.add(stray, "left out: keys and values were expected here")

    def opened(self, node: Node) -> Node:
        """With the files in its place, if it is an include."""
        for _ in range(DEEPEST_INCLUDE):
            if not (isinstance(node, Scalar) and node.tag.startswith("!include")):
                return node
            node = self._include(node)
        if isinstance(node, Scalar):
            self._notes.add(node, "left out: the files include each other")
        return None

    def value(self, name: str, node: Node) -> Node:
        """With the secrets looked up. What must not or cannot be looked up is `unknown`."""
        if isinstance(node, list):
            return [self.value(name, item) for item in node]
        if not (isinstance(node, Scalar) and node.tag):
            return node
        label = node.partition(" ")[0]
        if node.tag != "!secret":
            why = f"{node.tag} is not looked up"
        elif name in FREE_TEXT or CONFIDENTIAL.search(label):
            why = f"the secret `{label}` may be a password or a token, so it is not looked up"
        elif (secret := self._secret(node)) is None:
            why = f"no secrets.yaml has the secret `{label}`"
        elif "@" in secret:
            why = f"the secret `{label}` may hold a login, so it is not printed"
        else:
            return node.with_text(secret, secret=True, quoted=secret.quoted)
        self._notes.add(node, f"{why}; fill in <{label}>")
        return node.with_text(f"<{label}>", unknown=True)

    def _include(self, node: Scalar) -> Node:
        path = node.path.parent / node
        if node.tag == "!include":
            return self._read(path, node)
        if not path.is_dir():
            self._notes.add(node, f"left out: there is no folder {path}")
            return None
        files = (file for file in sorted(path.rglob("*.yaml")) if file.name != "secrets.yaml")
        contents = {
            file: self._read(file, node)
            for file in files
            if not any(part.startswith(".") for part in file.relative_to(path).parts)
        }
        if node.tag.endswith("_list"):
            return list(contents.values())
        merged = Section()
        for file, content in contents.items():
            if node.tag == "!include_dir_named":
                merged[node.with_text(str(file))] = content
            elif isinstance(content, Section):
                merged.update(content)
        return merged

    def _read(self, path: Path, include: Scalar) -> Node:
        self._includes += 1
        if self._includes > MOST_INCLUDES:
            raise FileError(f"{include.path}:{include.line}: more than {MOST_INCLUDES} includes")
        try:
            return self.load(path)
        except FileError as error:
            self._notes.add(include, f"left out: {error}")
            return None

    def _secret(self, node: Scalar) -> Scalar | None:
        for folder in node.path.resolve().parents[:FOLDERS_UP]:
            if (file := folder / "secrets.yaml").is_file():
                try:
                    secrets = self.load(file)
                except FileError:
                    self._files[file] = secrets = None
                    self._notes.add(node, f"{file} cannot be read as YAML")
                secret = secrets.get(node) if isinstance(secrets, Section) else None
                if isinstance(secret, Scalar):
                    return secret
            if (folder / "configuration.yaml").exists():
                break
        return None
