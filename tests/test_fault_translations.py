"""The cards translate the bridge's faults by their English words, which must stay in step."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TRANSLATIONS = (ROOT / "cards/src/locale/faults.ts").read_text(encoding="utf-8")


def wording(node):
    """A string of the source, with `{}` for each value that is put into it."""
    if isinstance(node, ast.JoinedStr):
        return "".join(wording(piece) or "{}" for piece in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


@pytest.fixture(scope="module")
def strings():
    """Whole strings, so that a comment or a longer phrase does not count."""
    trees = (ast.parse(path.read_bytes()) for path in (ROOT / "bridge").rglob("*.py"))
    return {text for tree in trees for node in ast.walk(tree) if (text := wording(node))}


def test_the_bridge_has_every_phrase_that_the_cards_translate(strings):
    phrases = re.findall(r'\[\s*"([^"]+)",\s*"[^"]+",?\s*\]', TRANSLATIONS)

    assert {"missing", "the clock"} <= set(phrases)
    assert [phrase for phrase in phrases if phrase not in strings] == []


def test_the_bridge_has_every_pattern_that_the_cards_translate(strings):
    patterns = re.findall(r"\.replace\(\s*/\^(.+?)[:$]?/,", TRANSLATIONS)
    phrases = [re.sub(r"\(.+?\)", "{}", pattern) for pattern in patterns]
    # A phrase may follow its place, or the phrases before it.
    endings = {re.sub(r"^\{\}(; )?", "", text) for text in strings}

    assert len(phrases) == TRANSLATIONS.count(".replace(") > 0
    assert [phrase for phrase in phrases if phrase not in endings] == []
