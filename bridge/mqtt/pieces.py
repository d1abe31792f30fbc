"""Cuts what is too large for the broker's packets into pieces that fit."""

import hashlib
import json
from collections.abc import Sequence
from itertools import count

from bridge.model import Json
from bridge.mqtt.session import Message, payload

HEADROOM = 32  # for the number in a piece's topic, and for a longer length in its packet
SMALLEST = 256  # bytes of a description in one piece


def description_pieces(topic: str, description: Json, largest: int) -> list[Message]:
    """Slices of its text on `topic`/1, /2 and so on, and then their count on `topic`/pieces."""
    text = json.dumps(description, separators=(",", ":")).encode()  # ASCII can be cut anywhere
    room = max(largest - Message(topic).size - HEADROOM, SMALLEST)
    slices = [text[start : start + room] for start in range(0, len(text), room)]
    index = {"count": len(slices), "sha256": hashlib.sha256(text).hexdigest()}
    return [
        *(Message(f"{topic}/{n}", piece, retain=True) for n, piece in enumerate(slices, 1)),
        Message(f"{topic}/pieces", payload(index), retain=True),
    ]


def distribute(components: Json, before: Sequence[Sequence[str]], room: int) -> list[Json]:
    """The components of each piece of a discovery config, in `room` bytes of JSON for each.

    `before` has the keys that each piece held. Home Assistant ties an entity to its topic, so a
    component stays in its piece for as long as it fits.
    """
    sizes = {key: len(payload({key: component})) for key, component in components.items()}
    # A component that has gone is named once more, to remove it.
    left = [
        room - sum(len(payload(removal([key]))) for key in keys if key not in components)
        for keys in before
    ]
    places = {}
    for piece, keys in enumerate(before):
        for key in keys:
            if key in sizes and sizes[key] <= left[piece]:
                places[key] = piece
                left[piece] -= sizes[key]
    for key, size in sizes.items():
        if key not in places:
            places[key] = next(n for n in count() if n == len(left) or size <= left[n])
            if places[key] == len(left):
                left.append(room)
            left[places[key]] -= size

    pieces: list[Json] = [{} for _ in left or [room]]
    for key, component in components.items():
        pieces[places[key]][key] = component
    return pieces


def removal(keys: Sequence[str]) -> Json:
    """Home Assistant removes a component that has its platform alone."""
    return {key: {"platform": key.split("-")[0]} for key in keys}
