"""What an import has left out or changed, by file and line."""

from pathlib import Path

from bridge.importing.scalars import Scalar

LONGEST = 400


class Notes:
    def __init__(self) -> None:
        self._lines: dict[Path, dict[str, set[int]]] = {}

    def add(self, where: Scalar, message: str) -> None:
        self._lines.setdefault(where.path, {}).setdefault(message[:LONGEST], set()).add(where.line)

    def report(self) -> list[str]:
        """One line for each thing, in the order of the files."""
        report = []
        for path, messages in self._lines.items():
            for (first, *others), message in sorted((sorted(n), m) for m, n in messages.items()):
                lines = "lines" if len(others) > 1 else "line"
                also = f" (also on {lines} {', '.join(map(str, others))})" if others else ""
                report.append(f"{path}:{first}: {message}{also}")
        return ["".join(c if c.isprintable() else "?" for c in line) for line in report]
