import re
from contextlib import suppress

import pytest

from bridge.devices.catalog import MODELS
from bridge.line.port import PortKind
from bridge.model import NoReplyError, RefusalError
from bridge.protocols.catalog import could_write
from bridge.protocols.request import Request
from bridge.scan.plan import RECOGNISABLE, Scope, plan
from bridge.simulation.bar import Bar
from bridge.simulation.buk01 import Buk01
from bridge.simulation.buz import Buz
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514


def clock():
    return 1_768_478_400.0


def every_simulator():
    return [
        Buk01(1, clock),
        Ukt12(1, clock),
        Ukt12(1, clock, protocol="kontakt1"),
        Up8514(1, clock),
        Up8514(1, clock, protocol="elektropribor"),
        Up8514(1, clock, protocol="elektropribor", crc_order="high_first"),
        Bar(1, clock, checksum=255),
        Bar(1, clock, checksum=256),
        Buz(1, clock),
        Buz(1, clock, firmware=3),
    ]


ADDRESS_IN = {
    "Modbus": lambda frame: frame[0],
    "Kontakt1": lambda frame: frame[0],
    "Elektropribor": lambda frame: frame[0] | frame[1] << 8,
    "BarBinary": lambda frame: frame[1] or 1,  # it cannot have address 0
    "Dcon": lambda frame: int(frame[1:3], 16) if re.match(b".[0-9A-F]{2}", frame) else 1,
}


def writes_counted(frames):
    """Each frame goes to each simulator, set to whatever address it would read in that frame."""
    simulators = every_simulator()
    loader = simulators[-2]
    loader.interlock = True
    for simulator in simulators:
        address_in = ADDRESS_IN[type(simulator.envelope).__name__]
        for frame in frames:
            simulator.address = address_in(frame)
            simulator.hear(frame)
    return sum(simulator.writes for simulator in simulators) + loader.releases


def test_no_probe_at_any_address_is_a_write_to_any_model():
    probes = {
        method.probe(address).frame
        for model in MODELS.values()
        for method in model.ways
        for address in model.addresses[method.protocol]
    }
    sent = [frame for frame in probes if not could_write(frame)]
    assert len(sent) > 60_000
    assert writes_counted(sent) == 0


def test_a_plan_withholds_nothing_below_256_and_a_write_above():
    planned = plan(Scope(addresses=[*range(256), 0x0601], baudrates=[9600], kind=PortKind.RAW))
    assert {(link.protocol, link.address) for link in planned.withheld} == {("elektropribor", 1537)}
    assert max(probe.link.address for probe in planned.probes) == 255


def test_the_simulators_do_count_a_withheld_probe():
    # Elektropribor's identity request to address 0601h is function 6 to Modbus device 1.
    frame = bytes.fromhex("01 06 44 23 93")
    assert could_write(frame)
    assert writes_counted([frame]) > 0


async def test_no_follow_up_question_is_a_write_or_is_withheld():
    frames = set()

    async def recognise(method, simulator):
        async def ask(request: Request):
            frames.add(request.frame)
            found = request.find(simulator.hear(request.frame) or b"")
            if found is None or isinstance(found.answer, RefusalError):
                raise found.answer if found else NoReplyError()
            return found.answer

        with suppress(NoReplyError, RefusalError):
            return await method.recognise(ask, simulator.address)

    simulators = every_simulator()
    for model in map(MODELS.get, RECOGNISABLE):
        own = [each for each in simulators if type(each).__name__.lower() == model.key]
        for protocol, addresses in model.addresses.items():
            for address in addresses[:256]:
                traits = []
                for simulator in own:
                    simulator.address = address
                    mine = (method for method in model.ways if method.protocol == protocol)
                    traits += [await recognise(method, simulator) for method in mine]
                assert any(traits), (model.key, protocol, address)
    assert not any(map(could_write, frames))
    assert writes_counted(frames) == 0


@pytest.mark.parametrize(
    "frame",
    [
        bytes.fromhex("01 03 00 00 00 01 84 0a"),  # Modbus register 0: Elektropribor's new address
        bytes.fromhex("01 03 03 ea 00 01 a5 ba"),  # register 1002: its brightness
        bytes.fromhex("01 10 03 aa 55 53 9f"),  # Kontakt-1's echo: Modbus function 16
        b"#012\r",
        b"%0B\x00\x97",  # the address of БАР 48: the start of an order to loader 0Bh
        b"+\x01J\x00v",
    ],
)
def test_a_frame_that_another_protocol_writes_with_is_known(frame):
    assert could_write(frame)
