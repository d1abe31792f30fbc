"""The targets for what another master sends: on a line that is overheard, and to a shared one."""

import asyncio

from bridge.listening.exchange import Outcome
from bridge.listening.image import Image
from bridge.listening.sniffer import Sniffer
from bridge.listening.writes import Writes
from bridge.simulation.clock import wall_clock
from bridge.simulation.envelopes import ENVELOPES, Dcon
from bridge.simulation.modbus import MODBUS
from bridge.simulation.plant import demo_plant
from tests.fuzz.mutations import BYTES, mutated
from tests.listening.test_sniffer import FIVE_PROTOCOLS
from tests.protocols.frames import CASES
from tests.share.clients import Client, frame, shared_site

REQUESTS = [
    bytes.fromhex(text)
    for text in (
        *("03 0000 0002", "04 0000 0001", "01 0000 0010", "02 0000 0001", "11", "2b 0e 01 00"),
        *("05 0001 ff00", "06 0406 0011", "0f 0000 0009 02 ff01", "10 0404 0001 02 0003"),
        "16 0406 00ff 0011",
        "10 0404 0005 0a 2330333032383038300d",  # which spells an order to the loader
    )
]


def _pieces(dice, data):
    cuts = sorted(dice.randint(0, len(data)) for _ in range(dice.choice((0, 1, 5))))
    return [data[start:end] for start, end in zip([0, *cuts], [*cuts, len(data)], strict=True)]


def _exchanges(pieces):
    sniffer = Sniffer()
    return [heard for piece in pieces for heard in sniffer.feed(piece, 0)] + sniffer.tick(60)


def _intact(data):
    return any(
        data in (envelope.seal(data[:-1]), envelope.seal(data[:-2]))
        for envelope in ENVELOPES
        if not isinstance(envelope, Dcon)
    )


def overheard(run):
    """A reply is intact and follows its request, and how the bytes are cut makes no difference."""
    good = [*FIVE_PROTOCOLS, *((case.frame, case.reply) for case in CASES.values())]
    for _ in run:
        frames = [each for pair in run.dice.choices(good, k=4) for each in pair]
        if run.dice.random() < 0.5:  # any content under a good checksum
            index = run.dice.randrange(len(frames))
            frames[index] = MODBUS.seal(mutated(run.dice, frames[index][:-2], BYTES))
        traffic = mutated(run.dice, b"".join(frames), BYTES)
        with run.trying(traffic):
            exchanges = _exchanges([traffic])
            assert _exchanges(_pieces(run.dice, traffic)) == exchanges
            for heard in exchanges:
                asked = heard.asked
                if heard.outcome in (Outcome.ANSWERED, Outcome.REFUSED):
                    assert heard.reply in traffic.partition(asked.frame)[2]
                    assert asked.protocol == "dcon" or _intact(heard.reply)
                if asked.question.write:
                    Writes().event(heard)
                else:
                    Image(asked.protocol).take(heard, 0, noisy=False)


async def clients(run):
    """Nothing is written but to the unit that `writes` lists, and the next client is served."""
    plant = demo_plant(wall_clock())
    devices = {name: (device, {"interval": 600}) for name, device in plant.items()}
    async with shared_site({"writes": [5], "max_age": 1}, **devices) as site:
        for _ in run:
            request, unit = run.dice.choice(REQUESTS), run.dice.choice((0, 1, 2, 3, 5, 5, 35, 255))
            if run.dice.random() < 0.5:
                data = frame(1, unit, mutated(run.dice, request, BYTES))
            else:
                data = mutated(run.dice, frame(1, unit, request) * 2, BYTES)
            with run.trying(data):
                client = Client(site)
                for piece in _pieces(run.dice, data):
                    if not client.closed:
                        client.connection.data_received(piece)
                await asyncio.sleep(run.dice.choice((0, 1)))
                if not client.closed:
                    client.abort()
                assert not any(device.writes for name, device in plant.items() if name != "tap")
                assert not site.daemon.failure.done()
                other = Client(site)
                assert (await other.ask(5, REQUESTS[0]))[0] & 0x7F == 3
                other.abort()
            site.messages.clear()
