"""How a value is laid out in registers. The arithmetic is that of Home Assistant's core Modbus."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass

from bridge.devices.codec import decoded
from bridge.protocols.modbus import to_bytes, to_words

NUMBER_TYPES = {
    "int16": struct.Struct(">h"),
    "uint16": struct.Struct(">H"),
    "int32": struct.Struct(">i"),
    "uint32": struct.Struct(">I"),
    "int64": struct.Struct(">q"),
    "uint64": struct.Struct(">Q"),
    "float16": struct.Struct(">e"),
    "float32": struct.Struct(">f"),
    "float64": struct.Struct(">d"),
}
FLOAT_ERRORS = {"float16": 1e-3, "float32": 1e-6}
STRING = "string"
DATA_TYPES = (*NUMBER_TYPES, STRING)
SWAPS = ("byte", "word", "word_byte")
SPELT_NAN = b"nan\0"  # what some devices put in the place of a number
LONGEST_TEXT = 250


def width(data_type: str) -> int:
    """How many registers a number takes."""
    return NUMBER_TYPES[data_type].size // 2


@dataclass(frozen=True)
class Format:
    data_type: str = "int16"
    swap: str | None = None
    scale: float = 1
    offset: float = 0
    precision: int | None = None  # None keeps every digit
    nan_value: int | None = None

    @property
    def floating(self) -> bool:
        return self.data_type.startswith("float")

    def text(self, words: Sequence[int]) -> str:
        data = to_bytes(self._swapped(words))
        try:
            data.partition(b"\0")[0].decode()
        except UnicodeDecodeError:
            return decoded(data, "cp1251")
        return decoded(data, "utf-8")

    def number(self, words: Sequence[int]) -> float | None:
        """Scaled and not yet rounded. None where the device marks it as missing."""
        data = to_bytes(self._swapped(words))
        (raw,) = NUMBER_TYPES[self.data_type].unpack(data)
        if data == SPELT_NAN or self.nan_value in (raw, -raw, int.from_bytes(data)):
            return None
        value: float = self.scale * raw + self.offset
        return value if math.isfinite(value) else None

    def saturated(self, words: Sequence[int]) -> bool:
        """Whether a long integer is 0xFFFF… or 0x7FFF…, as many devices mark a missing one."""
        first, *others = self._swapped(words)
        return not self.floating and first in (0x7FFF, 0xFFFF) and set(others) == {0xFFFF}

    def rounded(self, value: float) -> float:
        if self.precision is None:
            return value
        # Adding zero turns -0.0 into 0.0.
        return round(value, self.precision) + 0.0 if self.precision else round(value)

    def words(self, value: float) -> list[int]:
        """The nearest that the registers can hold. Raises ValueError if it is out of range."""
        raw = value if (self.scale, self.offset) == (1, 0) else (value - self.offset) / self.scale
        try:
            data = NUMBER_TYPES[self.data_type].pack(raw if self.floating else round(raw))
        except (struct.error, OverflowError):
            raise ValueError(f"{value:.16g} does not fit into {self.data_type}") from None
        return self._swapped(to_words(data))

    def holds(self, value: float) -> bool:
        """Whether the registers can take it without rounding, beyond that of a float."""
        held = self.number(self.words(value))
        tolerance = FLOAT_ERRORS.get(self.data_type, 1e-12)
        slack = abs(self.scale) * 1e-6
        return held is not None and math.isclose(held, value, rel_tol=tolerance, abs_tol=slack)

    def _swapped(self, words: Sequence[int]) -> list[int]:
        if self.swap in ("byte", "word_byte"):
            words = [word >> 8 | (word & 0xFF) << 8 for word in words]
        return list(reversed(words) if self.swap in ("word", "word_byte") else words)
