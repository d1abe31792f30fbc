"""Every request and reply of the five protocols, as the manuals give them."""

from typing import Any, NamedTuple

from bridge.model import RefusalError
from bridge.protocols import bar, dcon, elektropribor, kontakt1, modbus
from bridge.protocols.bar import RINGS, Bar
from bridge.protocols.dcon import Operation
from bridge.protocols.elektropribor import Elektropribor
from bridge.protocols.modbus import Registers
from bridge.protocols.request import Request

h = bytes.fromhex


class Refused(NamedTuple):
    code: int | None = None


class Case(NamedTuple):
    request: Request
    frame: bytes
    reply: bytes
    answer: Any


def answer_of(found):
    return Refused(found.answer.code) if isinstance(found.answer, RefusalError) else found.answer


# Table Е.7 of the УКТ-12 prints this exchange in decimal.
PRINTED = bytes([1, 3, 0, 1, 0, 1, 213, 202]), bytes([1, 3, 2, 0, 243, 248, 1])

MODBUS = {
    "read": Case(modbus.read(1, Registers(1)), *PRINTED, [243]),
    "read two": Case(
        modbus.read(5, Registers(0, 2)),
        h("05 03 0000 0002 C58F"),
        h("05 03 04 40E0 0000 ABC5"),
        [0x40E0, 0],
    ),
    "read the most": Case(
        modbus.read(247, Registers(15, 125)),
        h("F7 03 000F 007D A17E"),
        h("F7 03 FA") + h("0128") * 125 + h("E428"),
        [296] * 125,
    ),
    "read refused": Case(modbus.read(1, Registers(1)), PRINTED[0], h("01 83 02 C0F1"), Refused(2)),
    "write one": Case(
        modbus.write_one(4, 1834, 10), h("04 06 072A 000A 2924"), h("04 06 072A 000A 2924"), None
    ),
    "write one refused": Case(
        modbus.write_one(5, 1006, 9), h("05 06 03EE 0009 2839"), h("05 86 03 43A0"), Refused(3)
    ),
    "write many": Case(
        modbus.write_many(1, 429, [5200, 1]),
        h("01 10 01AD 0002 04 1450 0001 F1FF"),
        h("01 10 01AD 0002 D1D5"),
        None,
    ),
    "write many refused": Case(
        modbus.write_many(1, 429, [1]),
        h("01 10 01AD 0001 02 0001 6EED"),
        h("01 90 04 4DC3"),
        Refused(4),
    ),
    "identify": Case(
        modbus.identify(4),
        h("04 2B 0E 01 00 BC77"),
        h("04 2B 0E 01 01 00 00 03 00 09 CACECDD2C0CAD22D31")
        + h("01 08")
        + b"16-12004"
        + h("02 0D")
        + b"Soft-3 Hard-2"
        + h("0C2C"),
        {0: "КОНТАКТ-1".encode("cp1251"), 1: b"16-12004", 2: b"Soft-3 Hard-2"},
    ),
    "identify refused": Case(
        modbus.identify(4), h("04 2B 0E 01 00 BC77"), h("04 AB 01 8EF1"), Refused(1)
    ),
}

KONTAKT1 = {
    "temperatures": Case(
        kontakt1.temperatures(8, 12),
        h("08 01 02 0C 52E1"),
        h("08 01 3E 0128 FF5E") + h("AAAA") * 28 + h("00 D84C"),
        h("0128 FF5E") + h("AAAA") * 28 + h("00"),
    ),
    "inputs": Case(
        kontakt1.inputs(8, 0), h("08 B5 02 00 12C2"), h("08 B5 03 0FFC 167C"), h("0FFC")
    ),
    "cables": Case(
        kontakt1.cables(8, 10),
        h("08 A5 04 00 0A 0C 4ADF"),
        h("08 A5 0D 1E 10") + h("00") * 10 + h("82B9"),
        h("1E 10") + bytes(10),
    ),
    "signature": Case(
        kontakt1.signature(8),
        h("08 20 01 2802"),
        h("08 20 06 10 2EE4 02 03 A9B4"),
        h("10 2EE4 02 03"),
    ),
    "set address": Case(
        kontakt1.set_address(8, 16, 12004, 9),
        h("08 25 05 10 2EE4 09 B63A"),
        h("09 20 06 10 2EE4 02 03 6878"),
        h("10 2EE4 02 03"),
    ),
    "echo": Case(kontakt1.echo(8), h("08 10 03 AA 55 8F9E"), h("08 10 03 55 AA 8E2E"), h("55 AA")),
    "configure, as printed": Case(
        kontakt1.configure(8, 10), h("08 B1 03 00 0A 92FA"), h("08 B1 02 00 AA C342"), h("00 AA")
    ),
    "configure, size 3": Case(
        kontakt1.configure(8, 20), h("08 B1 03 00 14 12F2"), h("08 B1 03 00 AA 9282"), h("00 AA")
    ),
    "configure, one byte": Case(
        kontakt1.configure(8, 50), h("08 B1 03 00 32 9328"), h("08 B1 02 AA D37C"), h("AA")
    ),
    "refused": Case(
        kontakt1.configure(8, 70), h("08 B1 03 00 46 930F"), h("08 FA 02 02 A2D4"), Refused(2)
    ),
}

INDICATOR = Elektropribor(0x0106)
ELEKTROPRIBOR = {
    "reading": Case(
        INDICATOR.reading(), h("0601 40 01 A16C"), h("0601 40 0000E040 00 EE17"), h("0000E040 00")
    ),
    "reading, CRC high byte first": Case(
        Elektropribor(6, high_first=True).reading(),
        h("0600 40 01 ACF0"),
        h("0600 40 0000E040 00 D7FE"),
        h("0000E040 00"),
    ),
    "identity": Case(
        INDICATOR.identity(), h("0601 44 9062"), h("0601 44 D204 15 01 3B37"), h("D204 15 01")
    ),
    "read brightness": Case(
        INDICATOR.read(elektropribor.BRIGHTNESS), h("0601 43 D1A0"), h("0601 43 02 E19D"), h("02")
    ),
    "read R0": Case(
        INDICATOR.read(elektropribor.CALIBRATION[0]),
        h("0601 51 51AD"),
        h("0601 51 05 ACFF"),
        h("05"),
    ),
    "read ΔR": Case(
        INDICATOR.read(elektropribor.CALIBRATION[1]),
        h("0601 52 11AC"),
        h("0601 52 0B 2DCB"),
        h("0B"),
    ),
    "read ΔX": Case(
        INDICATOR.read(elektropribor.CALIBRATION[2]),
        h("0601 53 D06C"),
        h("0601 53 63 2DB5"),
        h("63"),
    ),
    "read note": Case(
        INDICATOR.read(elektropribor.NOTE),
        h("0601 45 51A2"),
        h("0601 45 5431") + h("00") * 62 + h("93D7"),
        b"T1" + bytes(62),
    ),
    "set address": Case(
        INDICATOR.write(elektropribor.SET_ADDRESS, h("0900")),
        h("0601 00 0900 ABAC"),
        h("0900 00 00 03B8"),
        None,
    ),
    "set address refused": Case(
        INDICATOR.write(elektropribor.SET_ADDRESS, h("0900")),
        h("0601 00 0900 ABAC"),
        h("0601 00 01 90AC"),
        Refused(1),
    ),
    "set baud rate": Case(
        INDICATOR.write(elektropribor.SET_BAUDRATE, h("03")),
        h("0601 02 03 100D"),
        h("0601 02 00 500C"),
        None,
    ),
    "set brightness 0": Case(
        INDICATOR.write(elektropribor.BRIGHTNESS, h("00")),
        h("0601 03 00 519C"),
        h("0601 03 00 519C"),
        None,
    ),
    "set R0": Case(
        INDICATOR.write(elektropribor.CALIBRATION[0], h("05")),
        h("0601 11 05 9D3F"),
        h("0601 11 00 5D3C"),
        None,
    ),
    "set ΔR": Case(
        INDICATOR.write(elektropribor.CALIBRATION[1], h("0B")),
        h("0601 12 0B 1C0B"),
        h("0601 12 00 5DCC"),
        None,
    ),
    "set ΔX refused": Case(
        INDICATOR.write(elektropribor.CALIBRATION[2], h("64")),
        h("0601 13 64 5DB7"),
        h("0601 13 02 DD9D"),
        Refused(2),
    ),
    "set note": Case(
        INDICATOR.write(elektropribor.NOTE, b"T1" + bytes(62)),
        h("0601 05 5431") + h("00") * 62 + h("A21B"),
        h("0601 05 00 523C"),
        None,
    ),
}

METER = Bar(2, 256)
DATE = h("0F 01 1A 0C 00")
STATISTICS = DATE * 2 + h("0100 0200")
BAR = {
    "description": Case(
        METER.read(bar.DESCRIPTION),
        h("25 02 41 00 68"),
        h("21 02 41 07") + b"Intake" + h("00 C7"),
        b"Intake\0",
    ),
    "address": Case(METER.read(bar.ADDRESS), h("25 02 42 00 69"), h("21 02 42 01 02 68"), h("02")),
    "baud rate": Case(
        METER.read(bar.BAUDRATE), h("25 02 43 00 6A"), h("21 02 43 01 03 6A"), h("03")
    ),
    "modem": Case(
        METER.read(bar.MODEM), h("25 02 44 00 6B"), h("21 02 44 04") + b"ATZ" + h("00 5A"), b"ATZ\0"
    ),
    "clock": Case(
        METER.read(bar.CLOCK),
        h("25 02 45 00 6C"),
        h("21 02 45 06 0F011A0C001E C2"),
        h("0F011A0C001E"),
    ),
    "page": Case(
        METER.read(bar.PAGE, 258),
        h("25 02 46 02 0201 72"),
        h("21 02 46 08") + h("5A") * 264 + h("41"),
        h("5A") * 264,
    ),
    "parameters": Case(
        METER.read(bar.PARAMETERS),
        h("25 02 54 00 7B"),
        h("21 02 54 26") + h("11") * 38 + h("23"),
        h("11") * 38,
    ),
    "flow": Case(
        METER.read(bar.FLOW), h("25 02 55 00 7C"), h("21 02 55 04 00004841 05"), h("00004841")
    ),
    "volume": Case(
        METER.read(bar.VOLUME), h("25 02 56 00 7D"), h("21 02 56 04 229E0000 3D"), h("229E0000")
    ),
    "volume, modulo 255": Case(
        Bar(200, 255).read(bar.VOLUME),
        h("25 C8 56 00 44"),
        h("21 C8 56 04 229E0000 05"),
        h("229E0000"),
    ),
    "minute statistics": Case(
        METER.read(RINGS["minute"].statistics),
        h("25 02 48 00 6F"),
        h("21 02 48 0E") + STATISTICS + h("E8"),
        STATISTICS,
    ),
    "hourly statistics": Case(
        METER.read(RINGS["hourly"].statistics),
        h("25 02 4C 00 73"),
        h("21 02 4C 0E") + STATISTICS + h("EC"),
        STATISTICS,
    ),
    "monthly statistics": Case(
        METER.read(RINGS["monthly"].statistics),
        h("25 02 4F 00 76"),
        h("21 02 4F 0E") + STATISTICS + h("EF"),
        STATISTICS,
    ),
    "event statistics": Case(
        METER.read(RINGS["events"].statistics),
        h("25 02 52 00 79"),
        h("21 02 52 0E") + STATISTICS + h("F2"),
        STATISTICS,
    ),
    "minute record": Case(
        METER.read(RINGS["minute"].record, 1),
        h("25 02 47 02 0100 71"),
        h("21 02 47 F5") + DATE + h("00004841") * 60 + h("B1"),
        DATE + h("00004841") * 60,
    ),
    "hourly record": Case(
        METER.read(RINGS["hourly"].record, 300),
        h("25 02 4B 02 2C01 A1"),
        h("21 02 4B 7C") + h("07") * 124 + h("4E"),
        h("07") * 124,
    ),
    "hourly record with its own check": Case(
        METER.read(RINGS["hourly"].record, 0),
        h("25 02 4B 02 0000 74"),
        h("21 02 4B 7D") + h("07") * 125 + h("56"),
        h("07") * 125,
    ),
    "monthly record": Case(
        METER.read(RINGS["monthly"].record, 0),
        h("25 02 4E 02 0000 77"),
        h("21 02 4E 3E") + h("07") * 62 + h("61"),
        h("07") * 62,
    ),
    "event": Case(
        METER.read(RINGS["events"].record, 0),
        h("25 02 51 02 0000 7A"),
        h("21 02 51 0D") + h("07") * 13 + h("DC"),
        h("07") * 13,
    ),
    "damaged record": Case(
        METER.read(RINGS["events"].record, 0),
        h("25 02 51 02 0000 7A"),
        h("3F 02 51 00 92"),
        Refused(),
    ),
}

DCON = {
    "configuration": Case(dcon.baud_code(1), b"$012\r", b"!01000600\r", 6),
    "name": Case(dcon.name(1), b"$01M\r", b"!01BUZ_Cd_N01\r", "BUZ_Cd_N01"),
    "firmware": Case(dcon.firmware(1), b"$01F\r", b"!01v02\r", "v02"),
    "new address": Case(dcon.configure(1, 2, 9600), b"%0102000600\r", b"!02 \r", ""),
    "new baud rate": Case(dcon.configure(1, 1, 19200), b"%0101000700\r", b"!01\r", ""),
    "load": Case(dcon.operate(1, Operation.LOAD, 0x25, 0xD3), b"#010225D3\r", b">\r", ""),
    "unload": Case(dcon.operate(1, Operation.UNLOAD, 1, 255), b"#010301FF\r", b">\r", ""),
    "oscillate": Case(dcon.operate(1, Operation.OSCILLATE, 0x25, 0x77), b"#01042577\r", b">\r", ""),
    "stop": Case(dcon.operate(0xAB, Operation.STOP), b"#AB010000\r", b"> \r", ""),
    "status": Case(dcon.status(1, interlock=False), b"#012\r", b">C421\r", 0x21C4),
    "status, interlock": Case(dcon.status(1, interlock=True), b"#0121\r", b">C421\r", 0x21C4),
    "channels": Case(dcon.channels(1), b"@01\r", b">4E\r", 0x4E),
    "outputs": Case(dcon.set_outputs(1, 15), b"@01F\r", b">\r", ""),
    "refused": Case(dcon.channels(1), b"@01\r", b"?01\r", Refused()),
}

UNANSWERED = {
    "modbus broadcast": (
        modbus.write_many(0, 377, [9, 12004]),
        h("00 10 0179 0002 04 0009 2EE4 F064"),
    ),
    "elektropribor group": (INDICATOR.group_brightness(1), h("FFFF 03 01 C130")),
    "bar description": (METER.write(bar.DESCRIPTION, b"A\0"), h("2B 02 41 02 4100 B1")),
    "bar address": (METER.write(bar.ADDRESS, h("09")), h("2B 02 42 01 09 79")),
    "bar baud rate": (METER.write(bar.BAUDRATE, h("05")), h("2B 02 43 01 05 76")),
    "bar modem": (METER.write(bar.MODEM, b"Z\0"), h("2B 02 44 02 5A00 CD")),
    "bar clock": (METER.write(bar.CLOCK, h("1F0C63173B3B")), h("2B 02 45 06 1F0C63173B3B 93")),
    "bar clock, modulo 255": (
        Bar(2, 255).write(bar.CLOCK, h("1F0C63173B3B")),
        h("2B 02 45 06 1F0C63173B3B 94"),
    ),
    "bar minute reset": (METER.write(RINGS["minute"].reset), h("2B 02 4A 00 77")),
    "bar hourly reset": (METER.write(RINGS["hourly"].reset), h("2B 02 4D 00 7A")),
    "bar monthly reset": (METER.write(RINGS["monthly"].reset), h("2B 02 50 00 7D")),
    "bar journal reset": (METER.write(RINGS["events"].reset), h("2B 02 53 00 80")),
}


def _named(**protocols):
    return {f"{p} {name}": case for p, cases in protocols.items() for name, case in cases.items()}


CHECKSUMMED = _named(modbus=MODBUS, kontakt1=KONTAKT1, elektropribor=ELEKTROPRIBOR, bar=BAR)
CASES = CHECKSUMMED | _named(dcon=DCON)
