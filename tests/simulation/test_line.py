import asyncio
import inspect
from itertools import pairwise

import pytest

from bridge.model import Framing
from bridge.simulation.bar import Bar
from bridge.simulation.buz import Buz
from bridge.simulation.clock import run, wall_clock
from bridge.simulation.faults import Faults
from bridge.simulation.line import VirtualLine
from bridge.simulation.ukt12 import Ukt12, full_cables
from bridge.simulation.up8514 import Up8514
from tests.simulation.bench import (
    E81,
    KONTAKT_ECHO,
    KONTAKT_ECHOED,
    N81,
    NINTH,
    POSITION_7,
    READ_POSITION,
    Master,
)

READ_120 = bytes.fromhex("04 03 00 0f 00 78 75 be")
READ_BRIGHTNESS = bytes.fromhex("05 00 43 20 30")
READ_ADDRESS = bytes.fromhex("05 03 03 ea 00 01 a4 3e")
ADDRESS_5 = bytes.fromhex("05 03 02 00 05 89 87")


def virtual(test):
    """Run an async test on virtual time."""

    def wrapper(*arguments, **named):
        run(test(*arguments, **named))

    wrapper.__signature__ = inspect.signature(test)
    return wrapper


async def tap_line(faults=None, **options):
    line = VirtualLine([Up8514(5, wall_clock(), **options)], faults)
    return line, await Master.on(line)


@virtual
async def test_a_reply_comes_after_both_frames_and_the_turnaround():
    line = VirtualLine([Ukt12(4, wall_clock(), cables=full_cables(), turnaround=0.02)])
    master = await Master.on(line)
    assert len(await master.ask(READ_120, E81)) == 245
    assert master.times == [pytest.approx((8 + 245) * 11 / 9600 + 0.02)]
    assert line.wire_time == pytest.approx((8 + 245) * 11 / 9600)
    assert line.exchanges == 1


@virtual
async def test_the_transcript_keeps_the_latest_frames():
    line = VirtualLine([Up8514(5, wall_clock())], transcript_limit=2)
    master = await Master.on(line)
    await master.ask(READ_ADDRESS)
    await master.ask(READ_POSITION)
    assert [record[:4] for record in line.transcript] == [
        (5, "request", READ_POSITION, N81),
        (pytest.approx(5 + 8 / 960 + 0.005), "reply", POSITION_7, N81),
    ]


@virtual
async def test_a_chunked_reply_comes_as_it_crosses_the_wire():
    master = await Master.on(VirtualLine([Up8514(5, wall_clock())], chunk=1))
    assert await master.ask(READ_POSITION) == POSITION_7
    assert [b - a for a, b in pairwise(master.times)] == pytest.approx([1 / 960] * 8)


@pytest.mark.parametrize("wrong", [N81, E81, Framing(19200, NINTH.parity)])
@virtual
async def test_a_device_hears_only_its_own_framing(wrong):
    line = VirtualLine([Ukt12(4, wall_clock(), protocol="kontakt1")])
    master = await Master.on(line)
    assert await master.ask(KONTAKT_ECHO, wrong) == b""
    assert await master.ask(KONTAKT_ECHO, NINTH) == KONTAKT_ECHOED
    assert line.misframed == 1


@virtual
async def test_a_new_baud_rate_is_acknowledged_at_the_old_one():
    master = await Master.on(VirtualLine([Buz(1, wall_clock())]))
    assert await master.ask(b"%0101000700\r") == b"!01 \r"
    assert await master.ask(b"$01F\r") == b""
    assert await master.ask(b"$01F\r", Framing(19200)) == b"!01v05\r"


@pytest.mark.parametrize(("share", "violations"), [(0.99, 1), (1.0, 0)])
@pytest.mark.parametrize(
    ("protocol", "frame", "gap"),
    [("modbus", READ_POSITION, 3.5 / 960), ("elektropribor", READ_BRIGHTNESS, 0.025)],
)
@virtual
async def test_a_request_needs_its_gap_after_any_traffic(protocol, frame, gap, share, violations):
    line, master = await tap_line(protocol=protocol)
    await master.ask(b"$09M\r", listen=5 / 960 + gap * share)
    assert bool(await master.ask(frame)) == (not violations)
    assert line.gap_violations == violations


@virtual
async def test_sending_over_a_reply_spoils_both():
    line, master = await tap_line()
    await master.ask(READ_POSITION, listen=0.0175)
    heard = await master.ask(READ_ADDRESS)
    assert heard[:4] == POSITION_7[:4]
    assert len(heard) == 9
    assert heard != POSITION_7
    assert (line.collisions, list(line.devices[0].heard)) == (1, [READ_POSITION])


@virtual
async def test_two_devices_on_one_address_garble_where_they_differ():
    line, master = await tap_line()
    line.devices.append(Up8514(5, wall_clock(), position=8))
    heard = await master.ask(READ_POSITION)
    assert (heard[:3], len(heard), line.collisions) == (POSITION_7[:3], 9, 1)
    assert heard[3] not in (0x40, 0x41)


@pytest.mark.parametrize(("fault", "whole"), [("echo", True), ("echo_pieces", False)])
@virtual
async def test_the_adapter_can_echo(fault, whole):
    _, master = await tap_line(Faults.parse(fault))
    assert await master.ask(READ_POSITION) == READ_POSITION + POSITION_7
    assert (master.pieces[0] == READ_POSITION) == whole


@virtual
async def test_noise_surrounds_an_intact_reply():
    _, master = await tap_line(Faults(noise=1))
    sides = {tuple((await master.ask(READ_POSITION)).split(POSITION_7)) for _ in range(60)}
    assert {(b"\0", b""), (b"", b"\xff")} <= sides
    assert all(set(before + after) <= {0, 255} for before, after in sides)


@virtual
async def test_fragments_are_35_ms_apart():
    line = VirtualLine([Ukt12(4, wall_clock(), cables=full_cables())])
    master = await Master.on(line)
    whole = await master.ask(READ_120, E81)
    line.faults.fragments = 1
    assert await master.ask(READ_120, E81) == whole
    assert [b - a for a, b in pairwise(master.times)] == pytest.approx([0.035] * 8)


@virtual
async def test_a_late_reply_still_precedes_the_same_devices_next():
    line, master = await tap_line()
    line.next_reply(delay=1)
    assert await master.ask(READ_POSITION, listen=0.5) == b""
    assert await master.ask(READ_ADDRESS) == POSITION_7 + ADDRESS_5
    assert line.collisions == 0


@virtual
async def test_a_scripted_fault_waits_for_its_request_and_happens_once():
    line, master = await tap_line()
    line.next_reply(to=READ_ADDRESS[:4], drop=True)
    line.drop_next_request(lambda frame: frame == READ_ADDRESS)
    frames = [READ_POSITION, *[READ_ADDRESS] * 3]
    assert [await master.ask(frame) for frame in frames] == [POSITION_7, b"", b"", ADDRESS_5]
    assert (len(line.devices[0].heard), line.scripted) == (3, 0)


@virtual
async def test_one_bit_can_be_flipped():
    line, master = await tap_line()
    line.next_reply(flip=24)
    assert await master.ask(READ_POSITION) == POSITION_7.replace(b"\x40", b"\x41")


@pytest.mark.parametrize(
    ("model", "frame", "reply"),
    [
        (Up8514, READ_POSITION, bytes.fromhex("06 03 04 40 e0 00 01 59 05")),
        (Bar, bytes.fromhex("25 05 42 00 6c"), bytes.fromhex("21 06 42 01 04 6e")),
        (Buz, b"$05F\r", b"!85v05\r"),
    ],
)
@virtual
async def test_a_foreign_reply_is_well_formed(model, frame, reply):
    master = await Master.on(VirtualLine([model(5, wall_clock())], Faults(foreign=1)))
    assert await master.ask(frame) == reply


@virtual
async def test_babble_fills_the_wire_until_it_is_switched_off():
    line, master = await tap_line(Faults(babble=True))
    heard = await master.ask(READ_POSITION, listen=10)
    assert len(heard) == pytest.approx(9600, abs=32)
    assert POSITION_7 not in heard
    line.faults.babble = False
    await master.ask(READ_POSITION)
    assert await master.ask(READ_POSITION) == POSITION_7


@virtual
async def test_another_masters_requests_are_heard_by_all():
    line, master = await tap_line(Faults(other_master=1))
    heard = await master.ask(READ_POSITION, listen=20)
    assert 15 < heard.count(bytes.fromhex("f6 03 00 00 00 02 d1 4c")) < 25
    line.faults.other_master = 0
    line.inject(READ_ADDRESS, N81)
    await asyncio.sleep(1)
    assert master.pieces[-2:] == [READ_ADDRESS, ADDRESS_5]


def test_the_same_seed_gives_the_same_faults():
    async def replies(seed):
        text = f"seed={seed},late=.2,flip=.2,lost_reply=.2,lost_request=.1,flip_request=.1"
        _, master = await tap_line(Faults.parse(text))
        return [(await master.ask(READ_POSITION), master.times) for _ in range(50)]

    assert run(replies(1)) == run(replies(1)) != run(replies(2))


@virtual
async def test_an_unplugged_port_is_lost_and_missing_until_plugged_in():
    line, master = await tap_line()
    line.unplug()
    assert master.losses == ["the adapter was unplugged"]
    with pytest.raises(OSError, match="Input/output"):
        await master.ask(READ_POSITION)
    with pytest.raises(FileNotFoundError):
        await Master.on(line)
    master.port.close()
    line.plug_in()
    assert await (await Master.on(line)).ask(READ_POSITION) == POSITION_7
    assert (line.opens, len(line.ports)) == (2, 1)


@virtual
async def test_a_hung_port_says_nothing_and_a_new_one_works():
    line, master = await tap_line()
    line.hang()
    assert (await master.ask(READ_POSITION), master.losses) == (b"", [])
    assert await (await Master.on(line)).ask(READ_POSITION) == POSITION_7
