"""The command that reads any registers of a Modbus device, to find out what it holds."""

from dataclasses import replace

from bridge.devices.modbus.formats import DATA_TYPES, STRING, SWAPS, Format, width
from bridge.devices.modbus.spans import ADDRESSES, TABLES, Span
from bridge.devices.points import choice, required, whole
from bridge.line.wire import Wire
from bridge.model import (
    Access,
    Code,
    Command,
    CommandError,
    Json,
    NoReplyError,
    RefusalError,
    Value,
)
from bridge.protocols.modbus import LARGEST_READ

ATTEMPTS = 2  # fewer than it takes for a device to be taken for dead
MANUAL_NUMBERS = {30001: "input", 40001: "holding"}

READ_REGISTERS = Command(
    "read_registers",
    "Read registers",
    Access.READ,
    (
        required(whole("address", "Address", 0, ADDRESSES - 1)),
        whole("count", "Count", 1, LARGEST_READ),
        replace(choice("input_type", "Table", TABLES), default="holding"),
        choice("data_type", "Data type", DATA_TYPES),
        choice("swap", "Swap", SWAPS),
    ),
)


async def read_registers(wire: Wire, arguments: Json) -> Json:
    table, data_type = TABLES[arguments["input_type"]], arguments["data_type"]
    each = 1 if data_type in (None, STRING) else width(data_type)
    span = Span(table, arguments["address"], arguments["count"] or each)
    if span.end > ADDRESSES:
        raise CommandError(Code.INVALID, f"the last address is {ADDRESSES - 1}; lower the count")
    if data_type and table.bits:
        raise CommandError(Code.INVALID, "coils and discrete inputs have no data_type")
    if arguments["swap"] and not data_type:
        raise CommandError(Code.INVALID, "swap needs a data_type, such as float32")
    if span.length % each:
        raise CommandError(Code.INVALID, f"{data_type} takes a count that is a multiple of {each}")
    try:
        words = await wire.ask(span.read(wire.link.address), ATTEMPTS)
    except NoReplyError as error:
        raise CommandError(Code.OFFLINE, f"no answer to the read of {span}: {error}") from None
    except RefusalError as error:
        raise RefusalError(f"{error}{_numbering_hint(span.start)}", error.code) from None
    result = {"address": span.start, "input_type": arguments["input_type"], "registers": words}
    if not table.bits:
        result["hex"] = " ".join(f"{word:04X}" for word in words)
    if data_type:
        result["values"] = _values(Format(data_type, arguments["swap"]), words, each)
    return result


def _numbering_hint(address: int) -> str:
    """Many manuals put a table's digit before a register's number, and count from 1."""
    for first, table in MANUAL_NUMBERS.items():
        if first <= address < first + 9999:
            meant = f"address={address - first} input_type={table}"
            return f"; a manual's register {address} usually means {meant}"
    return ""


def _values(layout: Format, words: list[int], each: int) -> list[Value]:
    if layout.data_type == STRING:
        return [layout.text(words)]
    return [layout.number(words[start : start + each]) for start in range(0, len(words), each)]
