"""Reads a small text file, however its editor saved it."""

import codecs
import re
from pathlib import Path

LARGEST = 1 << 20

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Any bytes decode as cp1251. Another code page shows as odd signs, or as Cyrillic in Latin words.
NOT_CP1251 = re.compile(r"[^\x00-\x7f\xa0А-яЁёІіЇїЄєҐґЎў№°«»–—…„“”’]|[A-Za-z][А-я]|[А-я][A-Za-z]")


def read_text(path: Path) -> str:
    """With plain line ends and no byte order mark. Raises ValueError, without the file's name."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST + 1)
    except OSError as error:
        raise ValueError(f"cannot read it: {error.strerror}") from None
    if len(data) > LARGEST:
        raise ValueError("it is larger than the limit of 1 MiB")
    try:
        text = data.decode(encoding := _encoding(data))
    except UnicodeDecodeError:
        raise ValueError("it is not text in UTF-8, UTF-16 or cp1251; save it as UTF-8") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("it is not a text file; save it as plain text in UTF-8")
    if encoding == "cp1251" and (odd := NOT_CP1251.search(text)):
        line = text.count("\n", 0, odd.start()) + 1
        raise ValueError(f"its encoding is unclear, as on line {line}; save it as UTF-8")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1251"
    return "utf-8"
