"""Puts together a description that came in pieces, as it was too large for the broker."""

import hashlib

from .contract import MAX_PAYLOAD, MalformedError, decode, required

type Payload = str | bytes | bytearray


class Pieces:
    def __init__(self) -> None:
        self._pieces: dict[str, bytes] = {}
        self._count, self._digest = 0, ""

    def take(self, name: str, payload: Payload) -> bytes | None:
        """Takes what came on `description/NAME`. Returns the whole text once it is all there."""
        if not payload or isinstance(payload, str):
            self._pieces.pop(name, None)
            return None
        if name == "pieces":
            index = decode(payload)
            self._count, self._digest = (
                required(index, "count", int),
                required(index, "sha256", str),
            )
        else:
            self._pieces[name] = bytes(payload)
        if sum(map(len, self._pieces.values())) > MAX_PAYLOAD:
            self._pieces.clear()
            raise MalformedError(f"its pieces are over {MAX_PAYLOAD} bytes long")
        if len(self._pieces) < self._count:
            return None
        text = b"".join(self._pieces.get(str(n), b"") for n in range(1, self._count + 1))
        # Until the last piece of a new description has come, some belong to the one before.
        if hashlib.sha256(text).hexdigest() != self._digest:
            return None
        self._pieces.clear()
        return text
