"""Small, seeded changes to good input."""

import re

BYTES = [
    b"\0",
    b"\xff",
    b"\x7f\x80\0\0",
    b"\xff\xff\xff\xff",
    b"\xaa\xaa",
    b"\x124",
    b"\r",
    b"\x98",
]
WORDS = r"""
    0 -1 -0 1.5 1,250 1.250 1e99 1e999 0x 0xFFFFFFFF nan .inf true null ~ ٣ ² 𝟙 İ é
    [ ] { } [] {} [[]] , ; : - ? | > # % @ ` ' " \ &a *a <<: ! !! !env !!binary --- ...
    "\ud800" "\u0000" "\x85" "\u2028" "\U00110000" ../ ~nobody // :// [::1] :99999
    0001-01-01T00:00:00+23:59 9999-12-31T23:59:59-23:59 level volume table sep=; №
"""
OTHERS = ["", " ", "\t", "\n", "\n  ", "\xa0", "\x85", "\u2028", "\ufeff", "9" * 400, "9" * 5000]
TEXTS = [word.encode() for word in WORDS.split() + OTHERS]


def mutated(dice, data, tokens):
    for _ in range(dice.choice((1, 1, 1, 2, 2, 5))):
        start = dice.randint(0, len(data))
        end = min(len(data), start + dice.choice((0, 1, 1, 2, 4, 30)))
        if tokens is TEXTS and dice.random() < 0.6:
            words = [word.span() for word in re.finditer(rb'"[^"]*"|[^\s,;:{}\[\]]+', data)]
            start, end = dice.choice(words or [(start, end)])
        elsewhere = dice.randint(0, len(data))
        piece = dice.choice(
            (
                dice.choice(tokens),
                dice.choice(tokens),
                data[elsewhere : elsewhere + dice.randint(0, 40)],
                bytes(byte ^ 1 << dice.randrange(8) for byte in data[start:end][:1]),
            )
        )
        data = data[:start] + piece + data[end:]
    return data


def overwritten(dice, data):
    """Of the same length."""
    start = dice.randrange(len(data))
    piece = dice.choice(
        (dice.choice(BYTES) * dice.choice((1, 99)), dice.randbytes(dice.randint(1, 8)))
    )
    return (data[:start] + piece + data[start + len(piece) :])[: len(data)]
