"""Writes what a scan has found as a configuration."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

import yaml

from bridge.model import Link, Value
from bridge.protocols.catalog import clash
from bridge.scan.search import Find

HEAD = """\
# Written by `rs485-bridge scan`. A device's id goes into its topics, so choose it before the
# first run. Its `name` can change at any time.
mqtt:
  server: mqtt://localhost:1883
"""
MQTT_5 = "  version: 5  # under 3.1.1, clearing a command's topic could move the loader\n"
WIDTH = 92


def where(link: Link, sets_framing: bool) -> str:
    framing = f", {link.framing}" if sets_framing else ""
    return f"address {link.address} ({link.protocol}{framing})"


def title(find: Find) -> str:
    return find.model.everything.identity.model


def configuration(
    port: str, finds: Sequence[Find], remarks: Sequence[str], **line_keys: str
) -> str:
    """Of two devices that would answer the same frames, the second is commented out."""
    rows = [*_yaml({"port": port, **line_keys}), "devices:"]
    taken: dict[str, Link] = {}
    for find in sorted(finds, key=lambda find: find.link.address):
        name = f"{find.model.key}_{find.link.address}"
        name += f"_{find.link.protocol}" if name in taken else ""
        entry = [f"{name}:", *_indented([*_yaml(_keys(find)), *_comment(find.traits.remark)])]
        if other := next((key for key, link in taken.items() if clash(link, find.link)), None):
            advice = f"This one answers the same frames as {other}: give it another address."
            entry = [*_comment(advice), *(f"# {row}" for row in entry)]
        else:
            taken[name] = find.link
        rows += _indented(entry)
    rows += [row for remark in remarks for row in _comment(remark)]
    moves = any(command.motion for find in finds for command in find.model.everything.commands)
    head = (
        HEAD + (MQTT_5 if moves and line_keys.get("mode") != "listen" else "") + "lines:\n  main:\n"
    )
    return head + "".join(f"    {row}\n" for row in rows)


def _keys(find: Find) -> dict[str, Value]:
    link, factory = find.link, find.model.link(find.link.address, find.link.protocol).framing
    keys: dict[str, Value] = {
        "model": find.model.key,
        "address": link.address,
        "name": f"{title(find)} at {link.address}",
    }
    if len(find.model.addresses) > 1:
        keys["protocol"] = link.protocol
    if link.framing.baudrate != factory.baudrate:
        keys["baudrate"] = link.framing.baudrate
    if link.framing.parity != factory.parity:
        keys["parity"] = link.framing.parity.value
    return keys | dict(find.traits.options)


def _yaml(keys: Mapping[str, Value]) -> list[str]:
    return yaml.safe_dump(keys, allow_unicode=True, sort_keys=False, width=9999).splitlines()


def _comment(text: str) -> list[str]:
    return [f"# {row}" for row in textwrap.wrap(text, WIDTH)]


def _indented(rows: list[str]) -> Iterator[str]:
    return (f"  {row}" for row in rows)
