"""Reads the payload of a set or a command."""

import json
import math
from typing import Any

from bridge.model import Json
from bridge.orders.order import Bare, Order

LARGEST = 64 * 1024
DEEPEST = 8
LONGEST_ID = 128
LONGEST_NAME = 64


def read_order(action: str, part: str | None, name: str, data: bytes) -> Order:
    """Never raises: a bad payload gives an order with a defect."""
    part, name = part and part[:LONGEST_NAME], name[:LONGEST_NAME]
    arguments: Json = {}
    try:
        arguments = _arguments(action, data)
        request_id = _checked_id(arguments.pop("id", None))
    except ValueError as error:
        return Order(action, part, name, arguments, defect=str(error))
    return Order(action, part, name, arguments, request_id)


def _arguments(action: str, data: bytes) -> Json:
    if len(data) > LARGEST:
        raise ValueError(f"the payload has {len(data)} bytes, and the limit is {LARGEST}")
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError("the payload is not UTF-8") from None
    lead = text.lstrip()[:1]
    if action == "set" and lead != "{":
        if not lead:
            raise ValueError('the payload is empty; send a value, or {"value": ""} for no text')
        return {"value": _document(text) if lead == '"' else Bare(text)}
    arguments = _document(text) if lead else {}
    if not isinstance(arguments, dict):
        raise ValueError("send nothing, or a JSON object of arguments")
    return arguments


def _document(text: str) -> Any:
    too_deep = ValueError(f"the payload is nested more than {DEEPEST} deep")
    try:
        document = json.loads(
            text, parse_constant=_finite, parse_float=_finite, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise ValueError(f"the payload is not JSON: {error}") from None
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _ in range(DEEPEST + 1):
        containers = (item for item in level if isinstance(item, dict | list))
        level = [
            x for item in containers for x in (item.values() if isinstance(item, dict) else item)
        ]
    if level:
        raise too_deep
    return document


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"the payload holds {text[:20]}, which is no finite number")
    return number


def _object(pairs: list[tuple[str, Any]]) -> Json:
    if len(members := dict(pairs)) != len(pairs):
        raise ValueError("the payload names one member twice")
    return members


def _checked_id(value: object) -> str | int | None:
    if value == "":  # from a template with nothing to fill in; it must not make orders alike
        return None
    if value is None or (isinstance(value, str) and len(value) <= LONGEST_ID):
        return value
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**63:
        return value
    raise ValueError(f"id takes a whole number, or text of up to {LONGEST_ID} characters")
